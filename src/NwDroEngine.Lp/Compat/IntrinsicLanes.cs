#if NET
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace NwDroEngine.Lp.Simd;

/// <summary>Eight lanes, for AVX-512.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    public Vector512<double> Plus(Vector512<double> a, Vector512<double> b) => a + b;

    public Vector512<double> Minus(Vector512<double> a, Vector512<double> b) => a - b;

    public Vector512<double> Times(Vector512<double> a, Vector512<double> b) => a * b;

    public Vector512<double> Broadcast(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Avx512F.FusedMultiplyAdd(a, b, c);

    public Vector512<double> Load(double* source) => Vector512.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, double* sums) =>
        default(Lanes256).Sum(Folded(a), Folded(b), Folded(c), Folded(d), sums);

    public void Store(Vector512<double> v, double* target) => v.Store(target);

#if NET10_0_OR_GREATER
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Load(double* source, int count) => Avx512F.MaskLoad(source, Mask(count), Vector512<double>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector512<double> v, double* target, int count) => Avx512F.MaskStore(target, Mask(count), v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Mask(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
#else
    // .NET 8 has masked moves only for halves of this register.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Load(double* source, int count) => count >= 8
        ? Vector512.Load(source)
        : Vector512.Create(Avx.MaskLoad(source, Lanes256.Mask(count)), Avx.MaskLoad(source + 4, Lanes256.Mask(count - 4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector512<double> v, double* target, int count)
    {
        if (count >= 8)
        {
            v.Store(target);
        }
        else
        {
            default(Lanes256).Store(v.GetLower(), target, count);
            default(Lanes256).Store(v.GetUpper(), target + 4, count - 4);
        }
    }
#endif

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Folded(Vector512<double> v) => v.GetLower() + v.GetUpper();
}

/// <summary>Four lanes, for AVX2.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public Vector256<double> Plus(Vector256<double> a, Vector256<double> b) => a + b;

    public Vector256<double> Minus(Vector256<double> a, Vector256<double> b) => a - b;

    public Vector256<double> Times(Vector256<double> a, Vector256<double> b) => a * b;

    public Vector256<double> Broadcast(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) => Fma.MultiplyAdd(a, b, c);

    public Vector256<double> Load(double* source) => Vector256.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Load(double* source, int count) => Avx.MaskLoad(source, Mask(count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d, double* sums)
    {
        Vector256<double> ab = Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b);
        Vector256<double> cd = Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d);
        (Avx.Permute2x128(ab, cd, 0x20) + Avx.Permute2x128(ab, cd, 0x31)).Store(sums);
    }

    public void Store(Vector256<double> v, double* target) => v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector256<double> v, double* target, int count)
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
internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public Vector128<double> Plus(Vector128<double> a, Vector128<double> b) => a + b;

    public Vector128<double> Minus(Vector128<double> a, Vector128<double> b) => a - b;

    public Vector128<double> Times(Vector128<double> a, Vector128<double> b) => a * b;

    public Vector128<double> Broadcast(double value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAdd(a, b, c)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplyAdd(c, a, b)
        : (a * b) + c;

    public Vector128<double> Load(double* source) => Vector128.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<double> Load(double* source, int count) =>
        count >= 2 ? Vector128.Load(source) : Vector128.CreateScalar(count == 1 ? *source : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(Vector128<double> a, Vector128<double> b, Vector128<double> c, Vector128<double> d, double* sums) =>
        (sums[0], sums[1], sums[2], sums[3]) = (Vector128.Sum(a), Vector128.Sum(b), Vector128.Sum(c), Vector128.Sum(d));

    public void Store(Vector128<double> v, double* target) => v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector128<double> v, double* target, int count)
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
