using System.Buffers;

namespace NwDroEngine.Weighting;

/// <summary>Order statistics without a full sort.</summary>
internal static class Selection
{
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
