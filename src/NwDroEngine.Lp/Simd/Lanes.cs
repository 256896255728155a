using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>As many lanes as <see cref="Vector{T}"/> has, for runtimes without hardware intrinsics.</summary>
internal readonly unsafe struct PortableLanes : ILanes<Vector<double>>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Plus(Vector<double> a, Vector<double> b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Minus(Vector<double> a, Vector<double> b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Times(Vector<double> a, Vector<double> b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Broadcast(double value) => new Vector<double>(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c) => (a * b) + c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Load(double* source) => *(Vector<double>*)source;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Load(double* source, int count) => count >= Vector<double>.Count ? Load(source) : LoadPart(source, count);

    public void Sum(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector<double> v, double* target) => *(Vector<double>*)target = v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector<double> v, double* target, int count)
    {
        if (count >= Vector<double>.Count)
        {
            Store(v, target);
        }
        else
        {
            StorePart(v, target, count);
        }
    }

    private static Vector<double> LoadPart(double* source, int count)
    {
        Vector<double> part = default;
        for (int lane = 0; lane < count; lane++)
        {
            Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref part), lane) = source[lane];
        }

        return part;
    }

    private static void StorePart(Vector<double> part, double* target, int count)
    {
        for (int lane = 0; lane < count; lane++)
        {
            target[lane] = part[lane];
        }
    }
}

/// <summary>One lane, for hardware without vectors.</summary>
internal readonly unsafe struct Lanes64 : ILanes<double>
{
    public double Plus(double a, double b) => a + b;

    public double Minus(double a, double b) => a - b;

    public double Times(double a, double b) => a * b;

    public double Broadcast(double value) => value;

    public double MultiplyAdd(double a, double b, double c) => (a * b) + c;

    public double Load(double* source) => *source;

    public double Load(double* source, int count) => count > 0 ? *source : 0;

    public void Sum(double a, double b, double c, double d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (a, b, c, d);

    public void Store(double v, double* target) => *target = v;

    public void Store(double v, double* target, int count)
    {
        if (count > 0)
        {
            *target = v;
        }
    }
}
