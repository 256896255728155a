namespace NwDroEngine.Problems.Portfolios;

/// <summary>The place of a sample among the rows of its history.</summary>
internal sealed class SampleWindow(double[] cells, int offset, int count, int dimension)
{
    // A window that has moved by more than this share of its length is cheaper to treat as new.
    private const double MostStep = 0.125;

    /// <summary>Null if the sample's points may be overwritten.</summary>
    public static SampleWindow? Of(WeightedSample sample) =>
        sample.LastingCells is ({ } array, int first) ? new(array, first, sample.Count, sample.Dimension) : null;

    /// <summary>By how many rows a sample lies further on. Null unless it is as long, on the same rows, and near.</summary>
    public int? StepTo(WeightedSample sample) =>
        sample.LastingCells is ({ } array, int first) && array == cells && (sample.Count, sample.Dimension) == (count, dimension) &&
        first >= offset && first - offset <= MostStep * count * dimension
            ? (first - offset) / dimension
            : null;
}
