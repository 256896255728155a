using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.FriendApi;

/// <summary>
/// The SIMD matrix-vector products, over spans. A matrix is a run of vectors, each <c>stride</c> numbers after the last, and the
/// lengths of the other arguments give its shape. A list of places picks some of the vectors, and must lie within the matrix.
/// </summary>
internal static unsafe class DenseProducts
{
    /// <summary>sum += Σₖ scale·coefficientsₖ·vectorₖ.</summary>
    public static void AddCombination(
        ReadOnlySpan<double> vectors, int stride, double scale, ReadOnlySpan<double> coefficients, Span<double> sum)
    {
        fixed (double* a = Within(vectors, stride, sum.Length, coefficients.Length), x = coefficients, y = sum)
        {
            Kernels.Best.Combine(new Panel(a, sum.Length, coefficients.Length, stride), null, coefficients.Length, scale, x, y);
        }
    }

    /// <summary>The same over some vectors of a packed matrix, with a coefficient for each place.</summary>
    public static void AddCombination(
        ReadOnlySpan<double> vectors, ReadOnlySpan<int> places, double scale, ReadOnlySpan<double> coefficients, Span<double> sum)
    {
        fixed (double* a = vectors, x = coefficients[..places.Length], y = sum)
        fixed (int* columns = places)
        {
            Kernels.Best.Combine(new Panel(a, sum.Length, vectors.Length / sum.Length, sum.Length), columns, places.Length, scale, x, y);
        }
    }

    /// <summary>productsₖ = scale·vectorₖᵀ·other.</summary>
    public static void WriteDots(ReadOnlySpan<double> vectors, int stride, double scale, ReadOnlySpan<double> other, Span<double> products)
    {
        fixed (double* a = Within(vectors, stride, other.Length, products.Length), x = other, y = products)
        {
            Kernels.Best.Dots(new Panel(a, other.Length, products.Length, stride), null, products.Length, scale, x, y);
        }
    }

    /// <summary>The same over some vectors of a packed matrix, with a product for each place.</summary>
    public static void WriteDots(
        ReadOnlySpan<double> vectors, ReadOnlySpan<int> places, double scale, ReadOnlySpan<double> other, Span<double> products)
    {
        fixed (double* a = vectors, x = other, y = products[..places.Length])
        fixed (int* columns = places)
        {
            Kernels.Best.Dots(new Panel(a, other.Length, vectors.Length / other.Length, other.Length), columns, places.Length, scale, x, y);
        }
    }

    // The slice throws if the kernel would read past the matrix.
    private static ReadOnlySpan<double> Within(ReadOnlySpan<double> vectors, int stride, int length, int count) =>
        count == 0 ? [] : vectors[..checked(((count - 1) * stride) + length)];
}
