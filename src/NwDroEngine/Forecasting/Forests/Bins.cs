namespace NwDroEngine.Forecasting;

/// <summary>Puts one feature's values in at most 64 bins, so that a split is a set of bins and fits one machine word.</summary>
/// <param name="isLabel">Whether the values are codes of labels, which have no order.</param>
/// <param name="edges">
/// Ascending. For numbers, the cuts between bins. For labels, the codes that have a bin each; all others share the last bin.
/// </param>
internal sealed class Bins(bool isLabel, double[] edges)
{
    public const int Most = 64;

    /// <summary>Enough rows to place the cuts.</summary>
    private const int CutRows = 4096;

    /// <summary>Values closer than this share of the range are not cut apart, so that no row's bin turns on rounding.</summary>
    private const double Resolution = 1e-9;

    public bool IsLabel => isLabel;

    public ReadOnlySpan<double> Edges => edges;

    /// <summary>Whether the values that it was made from fill more than one bin.</summary>
    public bool Varies => edges.Length > (isLabel ? 1 : 0);

    /// <summary>A bin for each value if there are few, and otherwise bins of about equal counts.</summary>
    public static Bins OfNumbers(ReadOnlySpan<double> column)
    {
        var sorted = new double[Math.Min(column.Length, CutRows)];
        var random = new Tuning.SeededRandom(0);
        for (int i = 0; i < sorted.Length; i++)
        {
            sorted[i] = column[sorted.Length == column.Length ? i : random.Below(column.Length)];
        }

        Array.Sort(sorted);
        double least = Resolution * (sorted[^1] - sorted[0]);
        int steps = 0;
        for (int i = 1; i < sorted.Length; i++)
        {
            steps += sorted[i] - sorted[i - 1] > least ? 1 : 0;
        }

        // A cut falls once the bin holds its share of the rows that are left, so a common value wastes no bins.
        var cuts = new List<double>();
        for (int i = 1, start = 0; i < sorted.Length && cuts.Count < Most - 1; i++)
        {
            if (sorted[i] - sorted[i - 1] > least && (steps < Most || (i - start) * (Most - cuts.Count) >= sorted.Length - start))
            {
                // Just short of midway, where a later value on the same grid would turn on rounding.
                cuts.Add(sorted[i - 1] + 0.4999973 * (sorted[i] - sorted[i - 1]));
                start = i;
            }
        }

        return new Bins(false, [.. cuts]);
    }

    /// <summary>A bin for each of the commonest labels.</summary>
    public static Bins OfLabels(ReadOnlySpan<double> codes) =>
        new(true, [.. Tuning.Basis.CommonLabels(codes, Most - 1, 1).OrderBy(code => code)]);

    public byte Of(double value)
    {
        // The number of edges below the value, by a bisection with no branch to mispredict.
        int below = 0;
        for (int step = Most / 2; step > 0; step /= 2)
        {
            int at = below + step - 1;
            below += (uint)at < (uint)edges.Length && edges[at] < value ? step : 0;
        }

        return (byte)(!isLabel || (below < edges.Length && edges[below] == value) ? below : Most - 1);
    }

    public byte[] Of(ReadOnlySpan<double> column)
    {
        var bins = new byte[column.Length];
        for (int i = 0; i < bins.Length; i++)
        {
            bins[i] = Of(column[i]);
        }

        return bins;
    }
}
