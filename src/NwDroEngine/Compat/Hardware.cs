using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
#if NET
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#endif

namespace NwDroEngine.Compat;

/// <summary>Small steps that are quicker with hardware intrinsics, and their plain forms for .NET Standard, which has none.</summary>
internal static class Hardware
{
    /// <summary>Asks for the cache line after next. It is only a hint, so the address need be neither pinned nor in bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void FetchAhead<T>(ref T place)
    {
#if NET
        if (Sse.IsSupported)
        {
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref place) + 128);
        }
#endif
    }

    /// <summary>Chooses by masking, for a sign that a branch would not predict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SelectBySign(double value, double ifNegative, double otherwise)
    {
#if NET
        return Vector128.ConditionalSelect(
            Vector128.LessThan(Vector128.CreateScalarUnsafe(value), Vector128<double>.Zero),
            Vector128.CreateScalarUnsafe(ifNegative),
            Vector128.CreateScalarUnsafe(otherwise)).ToScalar();
#else
        return value < 0 ? ifNegative : otherwise;
#endif
    }

    /// <summary>One bit for each lane of a comparison, the first lane's lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Bits(Vector<long> comparison)
    {
#if NET
        return Vector<long>.Count == 2 ? comparison.AsVector128().ExtractMostSignificantBits()
            : Vector<long>.Count == 4 ? comparison.AsVector256().ExtractMostSignificantBits()
            : comparison.AsVector512().ExtractMostSignificantBits();
#else
        ulong bits = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            bits |= (ulong)comparison[lane] & (1UL << lane);
        }

        return bits;
#endif
    }

    /// <summary>Replaces each count by the sum of those before it, and returns the greatest count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ToRunningSums(Span<int> counts)
    {
        Debug.Assert(counts.Length % 4 == 0, "The counts are summed four at a time.");
#if NET
        Vector128<int> total = default, most = default;
        foreach (ref Vector128<int> four in MemoryMarshal.Cast<int, Vector128<int>>(counts))
        {
            var sums = four + Vector128.Shuffle(four, Vector128.Create(-1, 0, 1, 2));
            sums += Vector128.Shuffle(sums, Vector128.Create(-1, -1, 0, 1));
            most = Vector128.Max(most, four);
            four = total + sums - four;
            total += Vector128.Shuffle(sums, Vector128.Create(3));
        }

        return Math.Max(Math.Max(most[0], most[1]), Math.Max(most[2], most[3]));
#else
        int total = 0, most = 0;
        foreach (ref int count in counts)
        {
            most = Math.Max(most, count);
            total += count;
            count = total - count;
        }

        return most;
#endif
    }
}
