using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>Plain operations on the padded vectors of a <see cref="StandardForm"/>, which are counted in registers.</summary>
internal static unsafe class Blocks
{
    public static void Clear(Vector<double>* a, int blocks) => new Span<double>(a, blocks * Vector<double>.Count).Clear();

    public static void Copy(Vector<double>* source, Vector<double>* target, int blocks) =>
        new Span<double>(source, blocks * Vector<double>.Count).CopyTo(new Span<double>(target, blocks * Vector<double>.Count));

    /// <summary>a = p·a + q·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(Vector<double>* a, double p, Vector<double>* b, double q, int blocks)
    {
        Vector<double> left = new(p), right = new(q);
        for (int k = 0; k < blocks; k++)
        {
            a[k] = (left * a[k]) + (right * b[k]);
        }
    }

    /// <summary>The largest lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Max(Vector<double> lanes)
    {
        double largest = lanes[0];
        for (int i = 1; i < Vector<double>.Count; i++)
        {
            largest = double.MaxNative(largest, lanes[i]);
        }

        return largest;
    }

    /// <summary>The larger of a running maximum and a magnitude, lane by lane. A NaN may be lost; sums catch those.</summary>
    public static Vector<double> MaxAbs(Vector<double> largest, Vector<double> value) => Vector.MaxNative(largest, Vector.Abs(value));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Norm(Vector<double>* a, int blocks)
    {
        Vector<double> largest = default;
        for (int k = 0; k < blocks; k++)
        {
            largest = MaxAbs(largest, a[k]);
        }

        return Max(largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(Vector<double>* a, Vector<double>* b, int blocks)
    {
        Vector<double> sum = default;
        for (int k = 0; k < blocks; k++)
        {
            sum += a[k] * b[k];
        }

        return Vector.Sum(sum);
    }
}
