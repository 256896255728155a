#if NET
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace NwDroEngine.Lp.Simd;

/// <summary>Eight lanes, for AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = value;

    public Lanes512 Plus(Lanes512 b) => new(v + b.v);

    public Lanes512 Minus(Lanes512 b) => new(v - b.v);

    public Lanes512 Times(Lanes512 b) => new(v * b.v);

    public Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Avx512F.FusedMultiplyAdd(a.v, b.v, c.v));

    public Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, double* sums) =>
        default(Lanes256).Sum(a.Folded(), b.Folded(), c.Folded(), d.Folded(), sums);

    public void Store(double* target) => v.Store(target);

#if NET10_0_OR_GREATER
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes512 Load(double* source, int count) => new(Avx512F.MaskLoad(source, Mask(count), Vector512<double>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count) => Avx512F.MaskStore(target, Mask(count), v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Mask(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
#else
    // .NET 8 has masked moves only for halves of this register.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes512 Load(double* source, int count) => new(count >= 8
        ? Vector512.Load(source)
        : Vector512.Create(Avx.MaskLoad(source, Lanes256.Mask(count)), Avx.MaskLoad(source + 4, Lanes256.Mask(count - 4))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, int count)
    {
        if (count >= 8)
        {
            v.Store(target);
        }
        else
        {
            new Lanes256(v.GetLower()).Store(target, count);
            new Lanes256(v.GetUpper()).Store(target + 4, count - 4);
        }
    }
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes256 Folded() => new(v.GetLower() + v.GetUpper());
}

/// <summary>Four lanes, for AVX2.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = value;

    public Lanes256 Plus(Lanes256 b) => new(v + b.v);

    public Lanes256 Minus(Lanes256 b) => new(v - b.v);

    public Lanes256 Times(Lanes256 b) => new(v * b.v);

    public Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) => new(Fma.MultiplyAdd(a.v, b.v, c.v));

    public Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes256 Load(double* source, int count) => new(Avx.MaskLoad(source, Mask(count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, double* sums)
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
        if (count >= 4)
        {
            v.Store(target);
        }
        else
        {
            Avx.MaskStore(target, Mask(count), v);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Mask(int count) =>
        Vector256.LessThan(Vector256.Create(0L, 1, 2, 3), Vector256.Create((long)count)).AsDouble();
}

/// <summary>Two lanes, for SSE, Arm and WebAssembly.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = value;

    public Lanes128 Plus(Lanes128 b) => new(v + b.v);

    public Lanes128 Minus(Lanes128 b) => new(v - b.v);

    public Lanes128 Times(Lanes128 b) => new(v * b.v);

    public Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) => new(
        Fma.IsSupported ? Fma.MultiplyAdd(a.v, b.v, c.v)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplyAdd(c.v, a.v, b.v)
        : (a.v * b.v) + c.v);

    public Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes128 Load(double* source, int count) =>
        new(count >= 2 ? Vector128.Load(source) : Vector128.CreateScalar(count == 1 ? *source : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Lanes128 a, Lanes128 b, Lanes128 c, Lanes128 d, double* sums) =>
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
#endif
