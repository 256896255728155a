using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Transport;

/// <summary>
/// Adds up the weights of equal values in a hash table. Counts and rounded prices have few values, and only those then need sorting.
/// </summary>
internal static class Tally
{
    // With fewer repeats of each value than this, sorting them all is as quick.
    private const int LeastRepeats = 16;

    // A quarter full, a table for this many values still fits the second-level cache.
    private const int MostValues = 1 << 13;

    // Even with that many, some 16 of the first this many values are repeats. Data with under 4 are spared the large table.
    private const int Glimpse = 512;

    // A search this long means that the values defeat the hash.
    private const int MostProbes = 32;

    /// <summary>
    /// Writes each value of positive weight once, in order, and returns their number. It gives up, with 0, once they are too many.
    /// </summary>
    public static int TrySort(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<Atom> sorted)
    {
        int most = Math.Min(MostValues, values.Length / LeastRepeats);
        if (values.Length < LeastRepeats * Glimpse)
        {
            return 0;
        }

        int size = (int)BitOperations.RoundUpToPowerOf2(4 * (uint)most);
        Slot[] rented = ArrayPool<Slot>.Shared.Rent(size);
        Span<Slot> table = rented.AsSpan(0, size);
        bool repeats = Fill(table[..(4 * Glimpse)], values[..Glimpse], weights, Glimpse - 4) > 0;
        int count = repeats ? Fill(table, values, weights, most) : 0, kept = 0;
        double[] distinct = new double[count], totals = new double[count];
        foreach (Slot slot in count > 0 ? table : [])
        {
            if (slot.Sum > 0)
            {
                (distinct[kept], totals[kept++]) = (slot.Value, slot.Sum + slot.Lost);
            }
        }

        ArrayPool<Slot>.Shared.Return(rented);
        if (count > 0)
        {
            AtomSort.Sort(distinct, totals, sorted[..count]);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Fill(Span<Slot> table, ReadOnlySpan<double> values, ReadOnlySpan<double> weights, int most)
    {
        table.Clear();
        int count = 0, shift = 64 - BitOperations.Log2((uint)table.Length);
        for (int i = 0; i < values.Length; i++)
        {
            // Adding zero makes both zeros one value. Fibonacci hashing takes the top bits, so whole numbers fold theirs down first.
            (double value, double weight) = (values[i] + 0.0, weights[i]);
            ulong bits = BitConverter.DoubleToUInt64Bits(value);
            int place = (int)((bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15 >> shift), probes = 0;
            while (table[place].Value != value && table[place].Sum > 0 && ++probes < MostProbes)
            {
                place = (place + 1) & (table.Length - 1);
            }

            ref Slot slot = ref table[place];
            count += slot.Sum == 0 && weight > 0 ? 1 : 0;
            if (count > most || probes == MostProbes)
            {
                return 0;
            }

            // Knuth's two-sum: the merge relies on each weight being right to its last digits.
            double sum = slot.Sum + weight, added = sum - slot.Sum;
            slot.Lost += slot.Sum - (sum - added) + (weight - added);
            (slot.Value, slot.Sum) = (value, sum);
        }

        return count;
    }

    /// <summary>A value, its weight so far, and what rounding has lost of that. A slot with no weight is free.</summary>
    private struct Slot
    {
        public double Value;
        public double Sum;
        public double Lost;
    }
}
