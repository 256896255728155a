using System.Numerics;

namespace NwDroEngine.Lp.Presolve;

/// <summary>Finds rows, or columns, that are multiples of each other, by hashing each with its scale removed.</summary>
internal static class Parallels
{
    /// <summary>Calls merge(kept, other, ratio) for lines with other = ratio·kept. The merge may remove either.</summary>
    public static void Find(LinkedMatrix a, bool ofRows, Action<int, int, double> merge)
    {
        int[] counts = ofRows ? a.RowCounts : a.ColumnCounts;
        var scattered = new double[(ofRows ? a.ColumnCounts : a.RowCounts).Length];
        int mask = ArrayLength.Of(BitOperations.RoundUpToPowerOf2((uint)ArrayLength.Of((2L * counts.Length) + 1))) - 1;
        var slots = new int[mask + 1];
        var hashes = new ulong[counts.Length];
        for (int line = 0; line < counts.Length; line++)
        {
            if (counts[line] == 0)
            {
                continue;
            }

            LinkedMatrix.Line terms = ofRows ? a.Row(line) : a.Column(line);
            int slot = (int)((hashes[line] = Hash(terms)) >> 32) & mask;
            while (slots[slot] != 0 && hashes[slots[slot] - 1] != hashes[line])
            {
                slot = (slot + 1) & mask;
            }

            int kept = slots[slot] - 1;
            if (kept >= 0 && counts[kept] == counts[line]
                && Ratio(ofRows ? a.Row(kept) : a.Column(kept), terms, scattered) is { } ratio)
            {
                merge(kept, line, ratio);
            }

            slots[slot] = counts[line] > 0 ? line + 1 : slots[slot];
        }
    }

    /// <summary>
    /// A sum over the entries, so their order is of no account. Single precision hides the rounding of the division.
    /// </summary>
    private static ulong Hash(LinkedMatrix.Line terms)
    {
        Term first = terms.First;
        foreach (Term term in terms)
        {
            first = term.Index < first.Index ? term : first;
        }

        ulong hash = 0;
        double scale = 1 / first.Value;
        foreach ((int index, double value) in terms)
        {
            ulong mixed = (((ulong)index << 32) | BitConverter.SingleToUInt32Bits((float)(value * scale))) * 0x9E3779B97F4A7C15;
            hash += (mixed ^ (mixed >> 31)) * 0xD6E8FEB86659FD93;
        }

        return hash;
    }

    private static double? Ratio(LinkedMatrix.Line kept, LinkedMatrix.Line other, double[] scattered)
    {
        foreach ((int index, double value) in kept)
        {
            scattered[index] = value;
        }

        double ratio = other.First.Value / scattered[other.First.Index];
        bool parallel = true;
        foreach ((int index, double value) in other)
        {
            parallel &= Math.Abs(value - (ratio * scattered[index])) <= 1e-15 * Math.Abs(value);
        }

        foreach (Term term in kept)
        {
            scattered[term.Index] = 0;
        }

        return parallel ? ratio : null;
    }
}
