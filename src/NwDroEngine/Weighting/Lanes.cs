using System.Numerics;
using System.Runtime.InteropServices;

namespace NwDroEngine.Weighting;

/// <summary>Views a run of numbers as whole vectors. The numbers from <see cref="End"/> on are left to a scalar loop.</summary>
internal static class Lanes
{
    public static ReadOnlySpan<Vector<double>> Of(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    public static Span<Vector<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    public static int End(int length) => length & -Vector<double>.Count;
}
