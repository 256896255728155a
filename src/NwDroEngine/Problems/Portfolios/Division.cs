using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>How a <see cref="SampleScreen"/> divided a window's rows.</summary>
/// <param name="Open">The rows that it left open, in order.</param>
/// <param name="InTail">Those that it closed in the tail, in order.</param>
/// <param name="Band">How far from the threshold a loss could lie and be open.</param>
internal sealed record Division(int[] Open, int[] InTail, double Band)
{
    /// <summary>
    /// The division of a window of the same length that lies some rows further on. A new row is open unless an allocation leaves it below
    /// the band around a threshold.
    /// </summary>
    public Division MovedTo(WeightedSample sample, int step, double[] shares, double threshold)
    {
        List<int> added = [];
        for (int row = sample.Count - step; row < sample.Count; row++)
        {
            if (!(-Sums.OfProducts(shares, sample.Point(row)) < threshold - Band))
            {
                added.Add(row);
            }
        }

        return step == 0 ? this : new(Moved(Open, step, added), Moved(InTail, step, []), Band);
    }

    private static int[] Moved(int[] rows, int step, List<int> added)
    {
        int dropped = 0;
        while (dropped < rows.Length && rows[dropped] < step)
        {
            dropped++;
        }

        var moved = new int[rows.Length - dropped + added.Count];
        for (int k = dropped; k < rows.Length; k++)
        {
            moved[k - dropped] = rows[k] - step;
        }

        added.CopyTo(moved, rows.Length - dropped);
        return moved;
    }
}
