using NwDroEngine.Lp.Simd;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Screening;

/// <summary>A score for each sample or asset, and the level that divides those whose variable is zero from those at its cap.</summary>
internal readonly unsafe struct Scores(double* values, double level, double direction, double* weights, double negligible)
{
    /// <summary>
    /// How far a member lies on the capped side of the level. One too light to matter lies infinitely far on the other.
    /// </summary>
    public double Margin(int k) =>
        weights is null || weights[k] > negligible ? direction * (values[k] - level) : double.NegativeInfinity;
}

/// <summary>
/// A guess at the optimum's shape. Members far from the level are held at zero or at their cap; the rest are open to the
/// solver.
/// </summary>
internal sealed unsafe class WorkingSet(int size, Arena arena)
{
    private const sbyte Empty = -1, Open = 0, Capped = 1;

    private readonly sbyte* states = (sbyte*)arena.Zeros((size / sizeof(double)) + 1);
    private readonly int* open = arena.Integers(size + 1);
    private readonly double* distances = arena.Uninitialized(size);

    public int OpenCount { get; private set; }

    public ReadOnlySpan<int> OpenMembers => new(open, OpenCount);

    public bool IsCapped(int k) => states[k] == Capped;

    /// <summary>Whether some closed member is not clear of the level on its own side.</summary>
    public bool IsViolated(Scores scores)
    {
        for (int k = 0; k < size; k++)
        {
            if (states[k] != Open && states[k] * scores.Margin(k) <= 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Opens the <paramref name="nearest"/> members to the level, and all that lie on the wrong side of it. With
    /// <paramref name="mayClose"/>, as the first call must have, open members that are far from it close.
    /// </summary>
    public void Revise(Scores scores, int nearest, bool mayClose)
    {
        int count = 0;
        for (int k = 0; k < size; k++)
        {
            distances[k] = Math.Abs(scores.Margin(k));
        }

        double band = nearest >= size
            ? double.MaxValue
            : Math.Min(Selection.Smallest(new Span<double>(distances, size), nearest), double.MaxValue);
        for (int k = 0; k < size; k++)
        {
            sbyte side = scores.Margin(k) > 0 ? Capped : Empty;
            bool closes = distances[k] > band && (states[k] == side || (states[k] == Open && mayClose));
            states[k] = closes ? side : Open;
            open[count] = k;
            count += closes ? 0 : 1;
        }

        OpenCount = count;
    }
}
