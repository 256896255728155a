namespace NwDroEngine.Weighting;

/// <summary>A smaller sample that stands in for a long one.</summary>
internal static class Resampling
{
    /// <summary>The row met at each of some even steps of the cumulative weight. The weights sum to 1.</summary>
    public static int[] Rows(ReadOnlySpan<double> weights, int steps)
    {
        var rows = new int[steps];
        double reached = weights[0];
        for (int step = 0, row = 0; step < steps; step++)
        {
            while (reached < (step + 0.5) / steps && row < weights.Length - 1)
            {
                reached += weights[++row];
            }

            rows[step] = row;
        }

        return rows;
    }

    /// <summary>The sample of those <see cref="Rows"/>, each weighing as often as it is met.</summary>
    /// <param name="sample">The long sample.</param>
    /// <param name="steps">The number of steps.</param>
    /// <param name="points">Room for that many points, which the result goes on using; a new array by default.</param>
    public static WeightedSample Systematic(WeightedSample sample, int steps, double[]? points = null)
    {
        int d = sample.Dimension, kept = 0, last = -1;
        points ??= new double[steps * d];
        var shares = new double[steps];
        foreach (int row in Rows(sample.Weights, steps))
        {
            if (row != last)
            {
                sample.Point(last = row).CopyTo(points.AsSpan(kept++ * d));
            }

            shares[kept - 1] += 1.0 / steps;
        }

        return WeightedSample.Wrap(points, 0, d, kept == steps ? shares : shares[..kept]);
    }
}
