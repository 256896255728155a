#if !NET
using System.Runtime.InteropServices;

namespace System.Numerics.Tensors;

/// <summary>The operations that the libraries use. For .NET Standard, the package of this name has them only for floats.</summary>
internal static class TensorPrimitives
{
    public static void MultiplyAdd(ReadOnlySpan<double> x, double y, ReadOnlySpan<double> addend, Span<double> destination)
    {
        ReadOnlySpan<Vector<double>> xs = Vectors(x), addends = Vectors(addend);
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(destination);
        var ys = new Vector<double>(y);
        for (int v = 0; v < xs.Length; v++)
        {
            results[v] = (xs[v] * ys) + addends[v];
        }

        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
        {
            destination[i] = (x[i] * y) + addend[i];
        }
    }

    public static void Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        MultiplyAdd(y[..x.Length], -1, x, destination);

    public static void Divide(ReadOnlySpan<double> x, double y, Span<double> destination)
    {
        for (int i = 0; i < x.Length; i++)
        {
            destination[i] = x[i] / y;
        }
    }

    public static void Divide(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        for (int i = 0; i < x.Length; i++)
        {
            destination[i] = x[i] / y[i];
        }
    }

    /// <summary>The element of greatest size, with its sign, or NaN if there is one.</summary>
    public static double MaxMagnitude(ReadOnlySpan<double> x)
    {
        double most = x[0];
        foreach (double value in x)
        {
            most = Math.Abs(value) > Math.Abs(most) || value == -most && value > 0 || double.IsNaN(value) ? value : most;
        }

        return most;
    }

    private static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
#endif
