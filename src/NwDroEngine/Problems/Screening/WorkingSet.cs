using NwDroEngine.Lp.Simd;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Screening;

/// <summary>
/// A guess at the optimum's shape, for samples or for assets. Each has a score and a level to compare it with: well above,
/// its variable is held at its cap; well below, at zero. Only those near the level are left to the solver.
/// </summary>
internal sealed unsafe class WorkingSet
{
    private const sbyte Empty = -1, Open = 0, Capped = 1;

    private readonly int size;
    private readonly sbyte* states;
    private readonly int* open;
    private readonly double* distances;
    private bool isFirst = true;

    public WorkingSet(int size, Arena arena)
    {
        this.size = size;
        states = (sbyte*)arena.Zeros((size / sizeof(double)) + 1);
        open = arena.Integers(size);
        distances = arena.Uninitialized(size);
    }

    public int OpenCount { get; private set; }

    public ReadOnlySpan<int> OpenMembers => new(open, OpenCount);

    public bool IsCapped(int k) => states[k] == Capped;

    /// <summary>Whether some closed member that matters is not clear of the level on its own side. Arguments are as for <see cref="Revise"/>.</summary>
    public bool IsViolated(ReadOnlySpan<double> scores, double level, double direction, ReadOnlySpan<double> weights, double negligible)
    {
        for (int k = 0; k < size; k++)
        {
            if (states[k] != Open && states[k] * direction * (scores[k] - level) <= 0 && (weights.IsEmpty || weights[k] > negligible))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Opens the <paramref name="nearest"/> members to the level, and all that lie on the wrong side of it. With
    /// <paramref name="mayClose"/>, open members that are far from it close again.
    /// </summary>
    /// <param name="scores">Each member's score.</param>
    /// <param name="level">The score that divides empty from capped.</param>
    /// <param name="direction">1 if a high score fills a member, and −1 if a low one does.</param>
    /// <param name="weights">Each member's weight, or empty if all count. One too light to matter stays empty.</param>
    /// <param name="negligible">The weight that is too light.</param>
    /// <param name="nearest">How many to open for their nearness.</param>
    /// <param name="mayClose">Whether the open set may lose members.</param>
    public void Revise(ReadOnlySpan<double> scores, double level, double direction, ReadOnlySpan<double> weights, double negligible, int nearest, bool mayClose)
    {
        for (int k = 0; k < size; k++)
        {
            distances[k] = weights.IsEmpty || weights[k] > negligible ? Math.Abs(scores[k] - level) : double.PositiveInfinity;
        }

        double band = nearest >= size ? double.MaxValue : Math.Min(Selection.Smallest(new Span<double>(distances, size), nearest), double.MaxValue);
        int count = 0;
        for (int k = 0; k < size; k++)
        {
            sbyte side = direction * (scores[k] - level) > 0 && distances[k] < double.PositiveInfinity ? Capped : Empty;
            bool closes = distances[k] > band && (states[k] == side || (states[k] == Open && (mayClose || isFirst)));
            states[k] = closes ? side : Open;
            open[count] = k;
            count += closes ? 0 : 1;
        }

        (OpenCount, isFirst) = (count, false);
    }
}
