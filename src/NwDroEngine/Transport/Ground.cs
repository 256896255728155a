namespace NwDroEngine.Transport;

/// <summary>The distance between two outcomes.</summary>
internal static class Ground
{
    public static double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to, GroundNorm norm)
    {
        double distance = 0;
        for (int k = 0; k < from.Length; k++)
        {
            double step = Math.Abs(from[k] - to[k]);
            distance = norm switch
            {
                GroundNorm.L1 => distance + step,
                GroundNorm.L2 => double.Hypot(distance, step),
                _ => Math.Max(distance, step),
            };
        }

        return distance;
    }
}
