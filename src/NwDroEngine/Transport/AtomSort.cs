using System.Buffers;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NwDroEngine.Compat;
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
    /// <summary>
    /// Sign, exponent and four more bits when the data straddle zero; the counters stay in the second-level cache.
    /// </summary>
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
        Span<Keyed> atoms = MemoryMarshal.Cast<Atom, Keyed>(sorted);
        int start = 0;
        foreach (int end in ends[..Distribute(values, weights, atoms, ends)])
        {
            Scatter(atoms[start..end]);
            Insert(atoms[start..end]);
            Restore(atoms[start..end]);
            start = end;
        }
    }

    /// <summary>Deals the atoms into buckets, and returns how many entries of <paramref name="ends"/> mark their ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Distribute(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<Keyed> atoms, Span<int> ends)
    {
        (double lowest, double highest) = ColumnSummary.RangeOf(values);
        long origin = KeyOf(lowest);
        (int shift, int binCount) = Bins(origin, KeyOf(highest), values.Length);
        int[] rented = ArrayPool<int>.Shared.Rent(binCount);
        Span<int> bins = rented.AsSpan(0, binCount);
        bins.Clear();
        foreach (double value in values)
        {
            bins[(int)((KeyOf(value) - origin) >>> shift)]++;
        }

        int buckets = JoinBins(bins, Math.Max(SmallBucket, values.Length / Buckets + 1), ends);
        for (int i = 0; i < values.Length; i++)
        {
            long key = KeyOf(values[i]);
            ref Keyed place = ref atoms[ends[bins[(int)((key - origin) >>> shift)]]++];
            place = new Keyed(key, weights[i]);

            // The processor's own prefetcher cannot follow so many buckets.
            Hardware.FetchAhead(ref place);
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

    /// <summary>Leaves every atom within <see cref="Crowded"/> places of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(Span<Keyed> atoms)
    {
        (long origin, long last) = atoms.Length > Crowded ? KeyRange(atoms) : default;
        if (origin == last)
        {
            return;
        }

        (int shift, int binCount) = Bins(origin, last, atoms.Length);
        int[] rentedBins = ArrayPool<int>.Shared.Rent(binCount);
        Keyed[] rentedCopy = ArrayPool<Keyed>.Shared.Rent(atoms.Length);
        Span<int> bins = rentedBins.AsSpan(0, binCount);
        atoms.CopyTo(rentedCopy);
        bool anyCrowded = Deal(rentedCopy.AsSpan(0, atoms.Length), atoms, bins, origin, shift);
        ArrayPool<Keyed>.Shared.Return(rentedCopy);
        for (int bin = 0, start = 0; anyCrowded && bin < bins.Length; start = bins[bin++])
        {
            if (bins[bin] - start > Crowded)
            {
                Scatter(atoms[start..bins[bin]]);
            }
        }

        ArrayPool<int>.Shared.Return(rentedBins);
    }

    /// <summary>A counting sort by bin. It leaves each bin's end in its counter, and says whether any bin is crowded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Deal(ReadOnlySpan<Keyed> source, Span<Keyed> target, Span<int> bins, long origin, int shift)
    {
        bins.Clear();
        foreach (ref readonly Keyed atom in source)
        {
            bins[(int)((atom.Key - origin) >>> shift)]++;
        }

        int fullest = Hardware.ToRunningSums(bins);
        foreach (ref readonly Keyed atom in source)
        {
            target[bins[(int)((atom.Key - origin) >>> shift)]++] = atom;
        }

        return fullest > Crowded;
    }

    /// <summary>Several atoms at a time; the lanes of the weights come along and are ignored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (long Lowest, long Highest) KeyRange(ReadOnlySpan<Keyed> atoms)
    {
        Debug.Assert(2 * atoms.Length >= Vector<long>.Count, "The last vector overlaps the others to cover a ragged end.");
        Vector<long> lows = MemoryMarshal.Cast<Keyed, Vector<long>>(atoms[^(Vector<long>.Count / 2)..])[0], highs = lows;
        foreach (Vector<long> lanes in MemoryMarshal.Cast<Keyed, Vector<long>>(atoms))
        {
            lows = Vector.Min(lows, lanes);
            highs = Vector.Max(highs, lanes);
        }

        (long lowest, long highest) = (lows[0], highs[0]);
        for (int lane = 2; lane < Vector<long>.Count; lane += 2)
        {
            (lowest, highest) = (Math.Min(lowest, lows[lane]), Math.Max(highest, highs[lane]));
        }

        return (lowest, highest);
    }

    /// <summary>
    /// The shift that spreads a range of keys over one to four bins for each atom, and their number in whole fours.
    /// </summary>
    private static (int Shift, int Count) Bins(long lowest, long highest, int atoms)
    {
        int bits = Math.Min(MostBits, BitOperations.Log2((uint)atoms) + 2);
        int shift = Math.Max(0, 64 - BitOperations.LeadingZeroCount((ulong)(highest - lowest)) - bits);
        return (shift, ((int)((highest - lowest) >>> shift) | 3) + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Insert(Span<Keyed> atoms)
    {
        long highest = long.MinValue;
        for (int i = 0; i < atoms.Length; i++)
        {
            if (atoms[i].Key >= highest)
            {
                highest = atoms[i].Key;
                continue;
            }

            Keyed atom = atoms[i];
            int place = i;
            do
            {
                atoms[place] = atoms[place - 1];
            }
            while (--place > 0 && atom.Key < atoms[place - 1].Key);
            atoms[place] = atom;
        }
    }

    /// <summary>Turns the keys back into the bits of their numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Restore(Span<Keyed> atoms)
    {
        // Keys of zero and above are those bits already.
        for (int i = 0; i < atoms.Length && atoms[i].Key < 0; i++)
        {
            atoms[i].Key = long.MinValue - atoms[i].Key;
        }
    }

    /// <summary>
    /// An integer that sorts as the number does: the magnitude's bits, negated for a negative number. Both zeros agree.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long KeyOf(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value), sign = bits >> 63;
        return ((bits & long.MaxValue) ^ sign) - sign;
    }

    /// <summary>An <see cref="Atom"/> while it is being sorted, with a key in the place of its value.</summary>
    private struct Keyed(long key, double weight)
    {
        public long Key = key;
        public double Weight = weight;
    }
}
