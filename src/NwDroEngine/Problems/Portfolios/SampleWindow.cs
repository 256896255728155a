namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// The place of a sample among the rows of its history. It holds those weakly, so that a solution does not keep its data alive.
/// </summary>
internal sealed class SampleWindow(WeakReference<double[]> cells, int offset, int count, int dimension)
{
    // A window that has moved by more than this share of its length is cheaper to treat as new.
    private const double MostStep = 0.125;

    private WeakReference<double[]> Cells => cells;

    /// <summary>Null if the sample's points may be overwritten. The window before it saves making another weak reference.</summary>
    public static SampleWindow? Of(WeightedSample sample, SampleWindow? earlier) => sample.LastingCells is ({ } array, int first)
        ? new(earlier?.Holds(array) == true ? earlier.Cells : new(array), first, sample.Count, sample.Dimension)
        : null;

    /// <summary>By how many rows a sample lies further on. Null unless it is as long, on the same rows, and near.</summary>
    public int? StepTo(WeightedSample sample) =>
        sample.LastingCells is ({ } array, int first) && Holds(array) && (sample.Count, sample.Dimension) == (count, dimension) &&
        first >= offset && first - offset <= MostStep * count * dimension
            ? (first - offset) / dimension
            : null;

    private bool Holds(double[] array) => cells.TryGetTarget(out double[]? own) && own == array;
}
