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
            lanes += Vector.Create(values[i..]);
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
            lanes += Vector.Create(left[i..]) * Vector.Create(right[i..]);
        }

        double sum = Vector.Sum(lanes);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Σ |value|.</summary>
    public static double OfSizes(ReadOnlySpan<double> values)
    {
        var lanes = Vector<double>.Zero;
        foreach (Vector<double> next in Lanes.Of(values))
        {
            lanes += Vector.Abs(next);
        }

        double sum = Vector.Sum(lanes);
        foreach (double value in values[Lanes.End(values.Length)..])
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    /// <summary>Σ |left − right|.</summary>
    public static double OfDistances(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector<double>> first = Lanes.Of(left), second = Lanes.Of(right);
        var lanes = Vector<double>.Zero;
        for (int v = 0; v < first.Length; v++)
        {
            lanes += Vector.Abs(first[v] - second[v]);
        }

        double sum = Vector.Sum(lanes);
        for (int i = Lanes.End(left.Length); i < left.Length; i++)
        {
            sum += Math.Abs(left[i] - right[i]);
        }

        return sum;
    }

    /// <summary>The least of some numbers, none of them NaN.</summary>
    public static double Least(ReadOnlySpan<double> values)
    {
        var lanes = new Vector<double>(values[0]);
        foreach (Vector<double> next in Lanes.Of(values))
        {
            lanes = Vector.MinNative(lanes, next);
        }

        double least = values[0];
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            least = double.MinNative(least, lanes[lane]);
        }

        foreach (double value in values[Lanes.End(values.Length)..])
        {
            least = double.MinNative(least, value);
        }

        return least;
    }

    /// <summary>y += a·x.</summary>
    public static void AddMultiple(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        ReadOnlySpan<Vector<double>> source = Lanes.Of(x);
        Span<Vector<double>> target = Lanes.Of(y)[..source.Length];
        for (int v = 0; v < source.Length; v++)
        {
            target[v] += source[v] * a;
        }

        for (int i = Lanes.End(x.Length); i < x.Length; i++)
        {
            y[i] += x[i] * a;
        }
    }

    public static void Multiply(Span<double> values, ReadOnlySpan<double> factors)
    {
        ReadOnlySpan<Vector<double>> source = Lanes.Of(factors);
        Span<Vector<double>> target = Lanes.Of(values);
        for (int v = 0; v < target.Length; v++)
        {
            target[v] *= source[v];
        }

        for (int i = Lanes.End(values.Length); i < values.Length; i++)
        {
            values[i] *= factors[i];
        }
    }

    /// <summary>Scales weights, of which at least one is positive, to sum to 1.</summary>
    public static void Normalise(Span<double> weights) => Divide(weights, Of(weights));

    public static void Divide(Span<double> values, double divisor)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.Create(values[i..]) / divisor).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] /= divisor;
        }
    }
}
