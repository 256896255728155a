using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace NwDroEngine.Lp.Simd;

/// <summary>Eight lanes, for AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public static int Count => 8;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Load(double* source, int count) => new(Avx512F.MaskLoad(source, Mask(count), Vector512<double>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sum(Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, double* sums) =>
        Lanes256.Sum(a.Folded(), b.Folded(), c.Folded(), d.Folded(), sums);

    public void Store(double* target) => v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count) => Avx512F.MaskStore(target, Mask(count), v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Mask(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes256 Folded() => new(v.GetLower() + v.GetUpper());
}

/// <summary>Four lanes, for AVX2.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public static int Count => 4;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Load(double* source, int count) => new(Avx.MaskLoad(source, Mask(count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sum(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, double* sums)
    {
        Vector256<double> ab = Avx.UnpackLow(a.v, b.v) + Avx.UnpackHigh(a.v, b.v);
        Vector256<double> cd = Avx.UnpackLow(c.v, d.v) + Avx.UnpackHigh(c.v, d.v);
        (Avx.Permute2x128(ab, cd, 0x20) + Avx.Permute2x128(ab, cd, 0x31)).Store(sums);
    }

    public void Store(double* target) => v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count)
    {
        // A masked store is microcoded on many AVX2 processors.
        if (count >= Count)
        {
            v.Store(target);
        }
        else
        {
            Avx.MaskStore(target, Mask(count), v);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Mask(int count) =>
        Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)count)).AsDouble();
}

/// <summary>Two lanes, for SSE, Arm and WebAssembly.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = value;

    public static int Count => 2;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Load(double* source, int count) =>
        new(count >= 2 ? Vector128.Load(source) : Vector128.CreateScalar(count == 1 ? *source : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Sum(Lanes128 a, Lanes128 b, Lanes128 c, Lanes128 d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (Vector128.Sum(a.v), Vector128.Sum(b.v), Vector128.Sum(c.v), Vector128.Sum(d.v));

    public void Store(double* target) => v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count)
    {
        if (count >= 2)
        {
            v.Store(target);
        }
        else if (count == 1)
        {
            *target = v.ToScalar();
        }
    }
}

/// <summary>One lane, for hardware without vectors.</summary>
internal readonly unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    private readonly double v = value;

    public static int Count => 1;

    public static Lanes64 operator +(Lanes64 a, Lanes64 b) => new(a.v + b.v);

    public static Lanes64 operator -(Lanes64 a, Lanes64 b) => new(a.v - b.v);

    public static Lanes64 operator *(Lanes64 a, Lanes64 b) => new(a.v * b.v);

    public static Lanes64 Broadcast(double value) => new(value);

    public static Lanes64 MultiplyAdd(Lanes64 a, Lanes64 b, Lanes64 c) => new((a.v * b.v) + c.v);

    public static Lanes64 Load(double* source) => new(*source);

    public static Lanes64 Load(double* source, int count) => new(count > 0 ? *source : 0);

    public static void Sum(Lanes64 a, Lanes64 b, Lanes64 c, Lanes64 d, double* sums) =>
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
