namespace NwDroEngine.Transport;

/// <summary>The distance between two outcomes.</summary>
internal static class Ground
{
    public static double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to, GroundNorm norm)
    {
        if (norm == GroundNorm.L2)
        {
            double squares = 0;
            for (int k = 0; k < from.Length; k++)
            {
                squares += (from[k] - to[k]) * (from[k] - to[k]);
            }

            // Only a sum that may have overflowed or lost terms to underflow needs the slow, scaled form below.
            if (squares is > 1e-280 and <= double.MaxValue)
            {
                return Math.Sqrt(squares);
            }
        }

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
