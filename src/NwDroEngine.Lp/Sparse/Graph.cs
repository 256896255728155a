namespace NwDroEngine.Lp.Sparse;

/// <summary>The pattern of a symmetric matrix without its diagonal. Each edge is listed at both ends, in no set order.</summary>
internal sealed class Graph(int[] starts, int[] neighbours)
{
    public int NodeCount => starts.Length - 1;

    /// <summary>Twice the number of edges.</summary>
    public int ArcCount => starts[^1];

    public ReadOnlySpan<int> this[int node] => neighbours.AsSpan(starts[node], starts[node + 1] - starts[node]);
}
