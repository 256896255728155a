using System.Buffers;
using System.Numerics;
using NwDroEngine.Compat;

namespace NwDroEngine.Weighting;

/// <summary>Order statistics without a full sort, and the values beyond one.</summary>
internal static class Selection
{
    // The comparisons of this many values are gathered into the bits of one word.
    private const int Word = 64;

    /// <summary>Writes in order the places where a value reaches a floor or a mark is positive, and returns their number.</summary>
    /// <param name="values">The values.</param>
    /// <param name="floor">The floor.</param>
    /// <param name="marks">One for each value, or none.</param>
    /// <param name="places">Room for one for each value.</param>
    public static int AtLeast(ReadOnlySpan<double> values, double floor, ReadOnlySpan<double> marks, Span<int> places)
    {
        ReadOnlySpan<Vector<double>> value = Lanes.Of(values), mark = Lanes.Of(marks);
        (Vector<double> level, int count) = (new(floor), 0);
        for (int first = 0; first < value.Length; first += Word / Vector<double>.Count)
        {
            ReadOnlySpan<Vector<double>> word = value.Slice(first, Math.Min(Word / Vector<double>.Count, value.Length - first));
            ulong bits = 0;
            for (int v = word.Length - 1; v >= 0; v--)
            {
                Vector<long> isMarked = mark.IsEmpty ? default : Vector.GreaterThan(mark[first + v], default);
                bits = (bits << Vector<double>.Count) | Hardware.Bits(Vector.GreaterThanOrEqual(word[v], level) | isMarked);
            }

            for (; bits != 0; bits &= bits - 1)
            {
                places[count++] = (first * Vector<double>.Count) + BitOperations.TrailingZeroCount(bits);
            }
        }

        for (int i = Lanes.End(values.Length); i < values.Length; i++)
        {
            places[count] = i;
            count += values[i] >= floor || (!marks.IsEmpty && marks[i] > 0) ? 1 : 0;
        }

        return count;
    }

    /// <summary>The value that would stand at the zero-based <paramref name="rank"/> if the values were sorted.</summary>
    public static double Smallest(ReadOnlySpan<double> values, int rank)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(2 * values.Length);
        Span<double> rest = rented.AsSpan(0, values.Length), spare = rented.AsSpan(values.Length, values.Length);
        values.CopyTo(rest);
        double found = Select(rest, spare, rank);
        ArrayPool<double>.Shared.Return(rented);
        return found;
    }

    /// <summary>Quickselect. After 64 rounds the pivots have been very unlucky, and sorting bounds the time.</summary>
    private static double Select(Span<double> rest, Span<double> spare, int rank)
    {
        for (int round = 0; round < 64 && rest.Length > 8; round++)
        {
            double a = rest[0], b = rest[rest.Length / 2], c = rest[^1];
            double pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

            // Each value is written to both sides and counted on at most one, so there is no branch to mispredict.
            int below = 0, above = 0;
            foreach (double value in rest)
            {
                rest[below] = spare[above] = value;
                below += value < pivot ? 1 : 0;
                above += value > pivot ? 1 : 0;
            }

            if (rank < below)
            {
                rest = rest[..below];
            }
            else if (rank < rest.Length - above)
            {
                return pivot;
            }
            else
            {
                rank -= rest.Length - above;
                rest = rest[..above];
                spare[..above].CopyTo(rest);
            }
        }

        rest.Sort();
        return rest[rank];
    }
}
