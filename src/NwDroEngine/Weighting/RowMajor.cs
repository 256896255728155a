using System.Runtime.CompilerServices;

namespace NwDroEngine.Weighting;

/// <summary>Views a caller's rectangular array as the flat run of rows that it is in memory.</summary>
internal static class RowMajor
{
    public static ReadOnlySpan<double> Of(double[,] matrix, [CallerArgumentExpression(nameof(matrix))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        return Compat.Matrices.Flat(matrix);
    }
}
