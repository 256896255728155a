using System.Buffers;
using System.Numerics;

namespace NwDroEngine.Robust;

/// <summary>Weighted selection in expected linear time, with no sorting and no allocation.</summary>
internal static class WeightedQuantile
{
    /// <summary>Masses this close, relatively, are equal: ten weights of 0.1 must tie with 1 whatever their rounding.</summary>
    public const double Tie = 1e-12;

    /// <summary>
    /// The smallest value of positive weight that leaves a mass of at most <paramref name="tail"/> above it. It may be NaN if a value
    /// is.
    /// </summary>
    public static double BelowTail(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double tail)
    {
        int n = values.Length;
        double[] buffer = ArrayPool<double>.Shared.Rent(2 * n);
        Span<double> keptValues = buffer.AsSpan(0, n), keptWeights = buffer.AsSpan(n, n);
        double room = tail * (1 + Tie), best = double.NaN, mass = 1;
        for (ulong state = 1; !values.IsEmpty;)
        {
            double pivot = Pivot(values, room / mass, ref state);
            if (double.IsNaN(pivot))
            {
                best = pivot;
                break;
            }

            (double above, double at) = MassAround(values, weights, pivot);
            bool fits = above <= room;
            if (fits && at > 0)
            {
                best = pivot;
                room -= above + at;
                if (room < 0)
                {
                    break;
                }
            }

            // A pivot of no weight decides nothing, so that round only clears out the zero weights.
            int count = Keep(values, weights, pivot, at == 0 ? 0 : fits ? -1 : 1, keptValues, keptWeights);
            mass = at == 0 ? mass : fits ? mass - above - at : above;
            values = keptValues[..count];
            weights = keptWeights[..count];
        }

        ArrayPool<double>.Shared.Return(buffer);
        return best;
    }

    /// <summary>The weighted means of (y − level)₊ and (level − y)₊.</summary>
    public static (double Above, double Below) Deviations(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double level)
    {
        Vector<double> zero = Vector<double>.Zero, aboveLanes = zero, belowLanes = zero, levels = new(level);
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> excess = Vector.Create(weights[i..]) * (Vector.Create(values[i..]) - levels);
            aboveLanes += Vector.MaxNative(excess, zero);
            belowLanes -= Vector.MinNative(excess, zero);
        }

        double above = Vector.Sum(aboveLanes), below = Vector.Sum(belowLanes);
        for (; i < values.Length; i++)
        {
            double excess = weights[i] * (values[i] - level);
            above += Math.Max(excess, 0);
            below -= Math.Min(excess, 0);
        }

        return (above, below);
    }

    // Of three values, the one that is likeliest to have about the wanted share of the mass above it. Pseudo-random places keep sorted
    // or periodic data from making the selection quadratic.
    private static double Pivot(ReadOnlySpan<double> values, double shareAbove, ref ulong state)
    {
        double a = Draw(values, ref state), b = Draw(values, ref state), c = Draw(values, ref state);
        (double low, double high) = (Math.Min(a, b), Math.Max(a, b));
        return shareAbove < 0.3 ? Math.Max(high, c) : shareAbove > 0.7 ? Math.Min(low, c) : Math.Max(low, Math.Min(high, c));
    }

    private static double Draw(ReadOnlySpan<double> values, ref ulong state)
    {
        state = state * 6364136223846793005 + 1442695040888963407;
        return values[(int)((state >> 32) * (ulong)values.Length >> 32)];
    }

    private static (double Above, double At) MassAround(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double pivot)
    {
        Vector<double> aboveLanes = Vector<double>.Zero, atLanes = aboveLanes, pivots = new(pivot);
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> value = Vector.Create(values[i..]), weight = Vector.Create(weights[i..]);
            aboveLanes += Vector.GreaterThan<double>(value, pivots) & weight;
            atLanes += Vector.Equals<double>(value, pivots) & weight;
        }

        double above = Vector.Sum(aboveLanes), at = Vector.Sum(atLanes);
        for (; i < values.Length; i++)
        {
            above += values[i] > pivot ? weights[i] : 0;
            at += values[i] == pivot ? weights[i] : 0;
        }

        return (above, at);
    }

    // Always storing, and advancing by the comparison, avoids a branch that no predictor can learn.
    private static int Keep(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double pivot, double side,
        Span<double> keptValues, Span<double> keptWeights)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            (double value, double weight) = (values[i], weights[i]);
            keptValues[count] = value;
            keptWeights[count] = weight;
            count += (side == 0 ? weight : side * (value - pivot)) > 0 ? 1 : 0;
        }

        return count;
    }
}
