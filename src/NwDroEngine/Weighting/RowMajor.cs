using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NwDroEngine.Weighting;

/// <summary>Views a caller's rectangular array as the flat run of rows that it is in memory.</summary>
internal static class RowMajor
{
    public static ReadOnlySpan<double> Of(double[,] matrix, [CallerArgumentExpression(nameof(matrix))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        ref double first = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix));
        return MemoryMarshal.CreateReadOnlySpan(ref first, matrix.Length);
    }
}
