namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// Hands out zeroed vectors, and keeps the short ones for the thread's next solve, which mostly asks for the same lengths in the same
/// order. In a solve of a few microseconds, clearing them is cheaper than allocating them.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private const int MostVectors = 32, MostLength = 1024;

    [ThreadStatic]
    private static Workspace? _idle;

    private readonly double[]?[] _vectors = new double[MostVectors][];
    private int _taken;

    /// <summary>The thread's own, or a new one if that is in use.</summary>
    public static Workspace Rent()
    {
        Workspace workspace = _idle ?? new Workspace();
        _idle = null;
        return workspace;
    }

    /// <summary>Zeros, which are the caller's until the workspace is disposed.</summary>
    public double[] Zeros(int length)
    {
        if (length > MostLength || _taken == MostVectors)
        {
            return new double[length];
        }

        if (_vectors[_taken++] is { } kept && kept.Length == length)
        {
            kept.AsSpan().Clear();
            return kept;
        }

        return _vectors[_taken - 1] = new double[length];
    }

    public void Dispose() => (_taken, _idle) = (0, this);
}
