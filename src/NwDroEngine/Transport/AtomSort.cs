using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Transport;

/// <summary>A stable most-significant-digit radix sort that writes each atom to main memory only once.</summary>
/// <remarks>
/// The leading bits of real data are far from uniform, so the first pass counts fine bins and joins neighbours into buckets of
/// about equal size. Each bucket is then sorted in cache: a counting pass with more bins than atoms leaves it nearly in order,
/// and insertion finishes. A crowded bin is sorted again over its own range of keys, so every input takes linear time.
/// </remarks>
internal static class AtomSort
{
    /// <summary>Sign, exponent and four more bits when the data straddle zero; the counters stay in the second-level cache.</summary>
    private const int MostBits = 16;

    /// <summary>Few enough places to write to that the first pass keeps a cache line and a page entry for each.</summary>
    private const int Buckets = 128;

    /// <summary>A bucket of this many atoms, with its copy and its counters, fits the first-level cache.</summary>
    private const int SmallBucket = 1024;

    /// <summary>Up to this many atoms, insertion beats another counting pass.</summary>
    private const int Crowded = 24;

    /// <summary>Fills <paramref name="sorted"/> with the atoms in order of value.</summary>
    public static void Sort(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<Atom> sorted)
    {
        Span<int> ends = stackalloc int[2 * Buckets + 2];
        int start = 0;
        foreach (int end in ends[..Distribute(values, weights, sorted, ends)])
        {
            SortInCache(sorted[start..end]);
            start = end;
        }
    }

    /// <summary>Deals the atoms into buckets, and returns how many entries of <paramref name="ends"/> mark their ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Distribute(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<Atom> atoms, Span<int> ends)
    {
        (double lowest, double highest) = ColumnSummary.RangeOf(values);
        ulong origin = Key(lowest);
        (int shift, int binCount) = Bins(Key(highest) - origin, values.Length);
        int[] rented = ArrayPool<int>.Shared.Rent(binCount);
        Span<int> bins = rented.AsSpan(0, binCount);
        bins.Clear();
        foreach (double value in values)
        {
            bins[(int)((Key(value) - origin) >> shift)]++;
        }

        int buckets = JoinBins(bins, Math.Max(SmallBucket, values.Length / Buckets + 1), ends);
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            atoms[ends[bins[(int)((Key(value) - origin) >> shift)]]++] = new Atom(value, weights[i]);
        }

        ArrayPool<int>.Shared.Return(rented);
        return buckets;
    }

    /// <summary>Replaces each bin's count by its bucket, and notes where each bucket starts.</summary>
    /// <remarks>Any two neighbouring buckets hold more than the capacity, so there are at most 2 × Buckets + 1.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int JoinBins(Span<int> bins, int capacity, Span<int> starts)
    {
        int bucket = 0, total = 0;
        starts[0] = 0;
        foreach (ref int bin in bins)
        {
            if (bin > 0 && total > starts[bucket] && total - starts[bucket] + bin > capacity)
            {
                starts[++bucket] = total;
            }

            total += bin;
            bin = bucket;
        }

        return bucket + 1;
    }

    private static void SortInCache(Span<Atom> atoms)
    {
        if (atoms.Length > Crowded)
        {
            Scatter(atoms);
        }

        Insert(atoms);
    }

    /// <summary>Leaves every atom within <see cref="Crowded"/> places of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(Span<Atom> atoms)
    {
        (ulong origin, ulong span) = KeyRange(atoms);
        if (span == 0)
        {
            return;
        }

        (int shift, int binCount) = Bins(span, atoms.Length);
        int[] rentedBins = ArrayPool<int>.Shared.Rent(binCount);
        Atom[] rentedCopy = ArrayPool<Atom>.Shared.Rent(atoms.Length);
        Span<int> bins = rentedBins.AsSpan(0, binCount);
        Span<Atom> copy = rentedCopy.AsSpan(0, atoms.Length);
        bins.Clear();
        atoms.CopyTo(copy);
        foreach (Atom atom in copy)
        {
            bins[(int)((Key(atom.Value) - origin) >> shift)]++;
        }

        bool anyCrowded = CountsToStarts(bins);
        foreach (Atom atom in copy)
        {
            atoms[bins[(int)((Key(atom.Value) - origin) >> shift)]++] = atom;
        }

        ArrayPool<Atom>.Shared.Return(rentedCopy);
        for (int bin = 0, start = 0; anyCrowded && bin < bins.Length; start = bins[bin++])
        {
            if (bins[bin] - start > Crowded)
            {
                Scatter(atoms[start..bins[bin]]);
            }
        }

        ArrayPool<int>.Shared.Return(rentedBins);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool CountsToStarts(Span<int> bins)
    {
        int total = 0, room = 0;
        foreach (ref int bin in bins)
        {
            int count = bin;
            bin = total;
            total += count;
            room |= Crowded - count;
        }

        return room < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ulong Origin, ulong Span) KeyRange(ReadOnlySpan<Atom> atoms)
    {
        // Two atoms at a time; the lanes of the weights come along and are ignored.
        ReadOnlySpan<Vector128<double>> pairs = MemoryMarshal.Cast<Atom, Vector128<double>>(atoms);
        Vector128<double> lowest = pairs[^1], highest = lowest;
        for (int i = 0; i + 1 < pairs.Length; i += 2)
        {
            lowest = Vector128.MinNative(lowest, Vector128.MinNative(pairs[i], pairs[i + 1]));
            highest = Vector128.MaxNative(highest, Vector128.MaxNative(pairs[i], pairs[i + 1]));
        }

        return (Key(lowest[0]), Key(highest[0]) - Key(lowest[0]));
    }

    /// <summary>An integer that sorts as the number does: the magnitude's bits, negated for a negative number. Both zeros agree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value), sign = bits >> 63;
        return (ulong)(((bits & long.MaxValue) ^ sign) - sign);
    }

    /// <summary>The shift that spreads a span of keys over one to four bins for each atom, and the number of bins.</summary>
    private static (int Shift, int Count) Bins(ulong span, int atoms)
    {
        int bits = Math.Min(MostBits, BitOperations.Log2((uint)atoms) + 2);
        int shift = Math.Max(0, 64 - BitOperations.LeadingZeroCount(span) - bits);
        return (shift, (int)(span >> shift) + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Insert(Span<Atom> atoms)
    {
        for (int i = 1; i < atoms.Length; i++)
        {
            Atom atom = atoms[i];
            if (atom.Value >= atoms[i - 1].Value)
            {
                continue;
            }

            int place = i;
            do
            {
                atoms[place] = atoms[place - 1];
            }
            while (--place > 0 && atom.Value < atoms[place - 1].Value);
            atoms[place] = atom;
        }
    }
}
