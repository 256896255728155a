namespace NwDroEngine.Weighting;

/// <summary>A smaller sample that stands in for a long one.</summary>
internal static class Resampling
{
    /// <summary>The rows met at some even steps of the cumulative weight, each weighing as often as it is met.</summary>
    /// <param name="sample">The long sample.</param>
    /// <param name="steps">The number of steps.</param>
    /// <param name="points">Room for that many points, which the result goes on using; a new array by default.</param>
    public static WeightedSample Systematic(WeightedSample sample, int steps, double[]? points = null)
    {
        int d = sample.Dimension, kept = 0;
        points ??= new double[steps * d];
        var shares = new double[steps];
        ReadOnlySpan<double> weights = sample.Weights;
        double reached = weights[0];
        for (int step = 0, i = 0, last = -1; step < steps; step++, last = i)
        {
            while (reached * steps < step + 0.5 && i + 1 < weights.Length)
            {
                reached += weights[++i];
            }

            if (i != last)
            {
                sample.Point(i).CopyTo(points.AsSpan(kept++ * d));
            }

            shares[kept - 1] += 1.0 / steps;
        }

        return WeightedSample.Wrap(points, 0, d, kept == steps ? shares : shares[..kept]);
    }
}
