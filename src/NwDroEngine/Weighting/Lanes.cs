using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NwDroEngine.Compat;

namespace NwDroEngine.Weighting;

/// <summary>Views a run of numbers as whole vectors. The numbers from <see cref="End"/> on are left to a scalar loop.</summary>
internal static class Lanes
{
    /// <summary>0, 1, 2 and so on.</summary>
    public static readonly Vector<double> Indices = Counted();

    public static ReadOnlySpan<Vector<double>> Of(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    public static Span<Vector<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>The start of an array. Views of one length let the compiler drop the bounds checks of a loop over them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Of(double[] values, int length) => Of(values.AsSpan(0, length));

    /// <summary>The least of some lanes and its place in a run of numbers, given the vector of the run that each lane came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Place, double Value) Least(Vector<double> lanes, Vector<double> vectors)
    {
        double least = lanes[0];
        for (int other = 1; other < Vector<double>.Count; other++)
        {
            least = double.MinNative(least, lanes[other]);
        }

        // The last lane stands in if a NaN equals none.
        ulong bits = Hardware.Bits(Vector.Equals(lanes, new Vector<double>(least))) | (1UL << (Vector<double>.Count - 1));
        int lane = BitOperations.TrailingZeroCount(bits);
        return (((int)vectors[lane] * Vector<double>.Count) + lane, least);
    }

    public static int End(int length) => length & -Vector<double>.Count;

    /// <summary>The length of the fewest whole vectors that hold so many numbers.</summary>
    public static int Padded(int length) => End(length + Vector<double>.Count - 1);

    private static Vector<double> Counted()
    {
        var indices = new double[Vector<double>.Count];
        for (int lane = 0; lane < indices.Length; lane++)
        {
            indices[lane] = lane;
        }

        return new Vector<double>(indices);
    }
}
