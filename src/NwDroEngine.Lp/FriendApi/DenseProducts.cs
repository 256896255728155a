using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.FriendApi;

/// <summary>
/// The SIMD matrix-vector products, over spans. A matrix is a run of vectors, each <c>stride</c> numbers after the last, and the
/// lengths of the other two arguments give its shape.
/// </summary>
internal static unsafe class DenseProducts
{
    /// <summary>sum += Σₖ scale·coefficientsₖ·vectorₖ.</summary>
    public static void AddCombination(
        ReadOnlySpan<double> vectors, int stride, double scale, ReadOnlySpan<double> coefficients, Span<double> sum)
    {
        fixed (double* a = Within(vectors, stride, sum.Length, coefficients.Length), x = coefficients, y = sum)
        {
            Kernels.Best.Multiply(new Panel(a, sum.Length, coefficients.Length, stride), scale, x, y);
        }
    }

    /// <summary>productsₖ += scale·vectorₖᵀ·other.</summary>
    public static void AddDots(
        ReadOnlySpan<double> vectors, int stride, double scale, ReadOnlySpan<double> other, Span<double> products)
    {
        fixed (double* a = Within(vectors, stride, other.Length, products.Length), x = other, y = products)
        {
            Kernels.Best.MultiplyTransposed(new Panel(a, other.Length, products.Length, stride), scale, x, y);
        }
    }

    // The slice throws if the kernel would read past the matrix.
    private static ReadOnlySpan<double> Within(ReadOnlySpan<double> vectors, int stride, int length, int count) =>
        count == 0 ? [] : vectors[..checked(((count - 1) * stride) + length)];
}
