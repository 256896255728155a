using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// A number of about 32 digits, held as the unevaluated sum of two doubles. Products use Dekker's splitting, since a fused
/// multiply-add is not exact, or not fast, on every runtime.
/// </summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    /// <summary>Knuth's two-sum. The error is about 1e-32 of the larger operand, as in a sum of ordinary doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        double sum = a.High + b.High, fromB = sum - a.High;
        return Normalised(sum, a.High - (sum - fromB) + (b.High - fromB) + (a.Low + b.Low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + -b;

    /// <summary>The product, whose low part may be a few units in the last place of the high one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        double product = a.High * b.High, aTop = Top(a.High), bTop = Top(b.High), aRest = a.High - aTop, bRest = b.High - bTop;
        double error = (aTop * bTop) - product + (aTop * bRest) + (aRest * bTop) + (aRest * bRest);
        return new DoubleDouble(product, error + ((a.High * b.Low) + (a.Low * b.High)));
    }

    /// <summary>A·x.</summary>
    public static DoubleDouble[] Product(SparseMatrix a, double[] x)
    {
        var sums = new DoubleDouble[a.RowCount];
        for (int j = 0, k = 0; j < x.Length; j++)
        {
            for (; k < a.Starts[j + 1]; k++)
            {
                sums[a.Indices[k]] += (DoubleDouble)a.Entries[k] * x[j];
            }
        }

        return sums;
    }

    /// <summary>Entry j of Aᵀy.</summary>
    public static DoubleDouble Price(SparseMatrix a, int j, double[] y)
    {
        DoubleDouble sum = default;
        for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
        {
            sum += (DoubleDouble)a.Entries[k] * y[a.Indices[k]];
        }

        return sum;
    }

    /// <summary>1/this, by one step of Newton's method.</summary>
    public DoubleDouble Inverse()
    {
        double first = 1 / High;
        return Normalised(first, (1 - (this * first)).High * first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalised(double large, double small) => new(large + small, small - (large + small - large));

    /// <summary>The leading 26 bits, so that products of the halves are exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Top(double value)
    {
        double spread = value * ((1 << 27) + 1);
        return spread - (spread - value);
    }
}
