using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>As many lanes as <see cref="Vector{T}"/> has, for runtimes without hardware intrinsics.</summary>
internal readonly unsafe struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    private readonly Vector<double> v = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Plus(PortableLanes b) => new(v + b.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Minus(PortableLanes b) => new(v - b.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Times(PortableLanes b) => new(v * b.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Broadcast(double value) => new(new Vector<double>(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) => new((a.v * b.v) + c.v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Load(double* source) => new(Unsafe.ReadUnaligned<Vector<double>>(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PortableLanes Load(double* source, int count) => count >= Vector<double>.Count ? Load(source) : LoadPart(source, count);

    public void Sum(PortableLanes a, PortableLanes b, PortableLanes c, PortableLanes d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(a.v), Vector.Sum(b.v), Vector.Sum(c.v), Vector.Sum(d.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target) => Unsafe.WriteUnaligned(target, v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count)
    {
        if (count >= Vector<double>.Count)
        {
            Store(target);
        }
        else
        {
            StorePart(v, target, count);
        }
    }

    private static PortableLanes LoadPart(double* source, int count)
    {
        Vector<double> part = default;
        for (int lane = 0; lane < count; lane++)
        {
            Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref part), lane) = source[lane];
        }

        return new(part);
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
internal readonly unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    private readonly double v = value;

    public Lanes64 Plus(Lanes64 b) => new(v + b.v);

    public Lanes64 Minus(Lanes64 b) => new(v - b.v);

    public Lanes64 Times(Lanes64 b) => new(v * b.v);

    public Lanes64 Broadcast(double value) => new(value);

    public Lanes64 MultiplyAdd(Lanes64 a, Lanes64 b, Lanes64 c) => new((a.v * b.v) + c.v);

    public Lanes64 Load(double* source) => new(*source);

    public Lanes64 Load(double* source, int count) => new(count > 0 ? *source : 0);

    public void Sum(Lanes64 a, Lanes64 b, Lanes64 c, Lanes64 d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (a.v, b.v, c.v, d.v);

    public void Store(double* target) => *target = v;

    public void Store(double* target, int count)
    {
        if (count > 0)
        {
            *target = v;
        }
    }
}
