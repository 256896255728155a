namespace NwDroEngine.Weighting;

/// <summary>The weighted Kaplan-Meier estimate, by redistribution to the right.</summary>
internal static class KaplanMeier
{
    /// <summary>
    /// Sweeps the points upwards, and passes each censored point's weight to the points above it, in proportion to theirs. A point
    /// counts as lying above its censoring value, so it passes nothing to an exact point that ties with it.
    /// </summary>
    /// <returns>The weight that no exact point lies above. It stays on the highest point, as the least that it can be.</returns>
    public static double Redistribute(ReadOnlySpan<double> points, ReadOnlySpan<bool> censored, Span<double> weights)
    {
        var order = new int[points.Length];
        var keys = new double[points.Length];
        int count = 0;
        for (int i = 0; i < points.Length; i++)
        {
            (order[count], keys[count]) = (i, points[i]);
            count += weights[i] > 0 ? 1 : 0;
        }

        Array.Sort(keys, order, 0, count);

        // Summed from the top, since subtracting from the total would lose a light tail to rounding.
        var above = new double[count + 1];
        for (int k = count - 1; k >= 0; k--)
        {
            above[k] = above[k + 1] + weights[order[k]];
        }

        // The invariant: the points from `first` up share the weight `surviving`, in their original proportions.
        double surviving = above[0], unseen = 0;
        for (int first = 0, end; first < count; first = end)
        {
            double exact = 0, lowerLimits = 0;
            for (end = first; end < count && keys[end] == keys[first]; end++)
            {
                int i = order[end];
                double share = surviving * (weights[i] / above[first]);
                (exact, lowerLimits) = censored[i] ? (exact, lowerLimits + share) : (exact + share, lowerLimits);
            }

            for (int k = first; k < end; k++)
            {
                weights[order[k]] = censored[order[k]] && end < count ? 0 : surviving * (weights[order[k]] / above[first]);
            }

            (surviving, unseen) = (surviving * (above[end] / above[first]) + lowerLimits, lowerLimits);
        }

        return unseen;
    }
}
