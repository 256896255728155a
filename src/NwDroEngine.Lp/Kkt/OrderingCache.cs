namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// The analyses of the last few patterns that the programs of one model gave the sparse back end. An analysis depends on nothing
/// but the pattern, so a solve that finds one here gives the same result to the last bit. Safe for several threads.
/// </summary>
internal sealed class OrderingCache
{
    // The presolved pattern, and that of a retry without presolve.
    private const int Capacity = 2;

    private volatile (int Rows, int[] Starts, int[] Indices, SparseAnalysis Analysis)[] recent = [];

    /// <summary>The analysis that was made last.</summary>
    public SparseAnalysis? Newest => recent.FirstOrDefault().Analysis;

    public SparseAnalysis? Find(SparseMatrix a)
    {
        foreach ((int rows, int[] starts, int[] indices, SparseAnalysis analysis) in recent)
        {
            if (rows == a.RowCount && a.ColumnStarts.SequenceEqual(starts)
                && a.RowIndices.SequenceEqual(indices.AsSpan(0, a.EntryCount)))
            {
                return analysis;
            }
        }

        return null;
    }

    public void Add(SparseMatrix a, SparseAnalysis analysis) =>
        recent = [(a.RowCount, a.Starts, a.Indices, analysis), .. recent.Take(Capacity - 1)];
}
