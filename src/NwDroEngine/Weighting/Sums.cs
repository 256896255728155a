using System.Numerics;

namespace NwDroEngine.Weighting;

/// <summary>
/// Vector reductions whose order of addition depends on the index alone. Those of TensorPrimitives start at an aligned address,
/// so their last bit changes with where the garbage collector put the array; they also take far longer to compile.
/// </summary>
internal static class Sums
{
    public static double Of(ReadOnlySpan<double> values)
    {
        var lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes += new Vector<double>(values[i..]);
        }

        double sum = Vector.Sum(lanes);
        for (; i < values.Length; i++)
        {
            sum += values[i];
        }

        return sum;
    }

    public static double OfSquares(ReadOnlySpan<double> values) => OfProducts(values, values);

    public static double OfProducts(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        }

        double sum = Vector.Sum(lanes);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Scales weights, of which at least one is positive, to sum to 1.</summary>
    public static void Normalise(Span<double> weights) => Divide(weights, Of(weights));

    public static void Divide(Span<double> values, double divisor)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(values[i..]) / divisor).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] /= divisor;
        }
    }
}
