using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NwDroEngine.Compat;

/// <summary>Access to rectangular arrays, which differs between the targets.</summary>
internal static class Matrices
{
    /// <summary>The rows of a rectangular array, one after another. .NET Standard cannot make a span of it, and so copies.</summary>
    public static ReadOnlySpan<double> Flat(double[,] matrix)
    {
#if NET
        return MemoryMarshal.CreateReadOnlySpan(
            ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);
#else
        double[] rows = new double[matrix.Length];
        int index = 0;
        foreach (double value in matrix)
        {
            rows[index++] = value;
        }

        return rows;
#endif
    }
}
