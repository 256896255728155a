using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>
/// Turns an interior point, which ends just off its binding bounds and constraints, into a decision that is exactly on those
/// bounds and breaks no constraint by more than rounding.
/// </summary>
internal static class Polish
{
    /// <summary>In standard units, a value this near a bound is on it but for rounding.</summary>
    public const double Gentle = 1e-10;

    /// <summary>How far off a binding bound a value can end when its reduced cost is small.</summary>
    public const double Bold = 1e-6;

    // Rows that share variables undo part of each other's repairs, so it takes a few passes to settle.
    private const int Sweeps = 30;

    /// <summary>
    /// The decisions of a model in standard units. None is snapped farther than <paramref name="reach"/>: to a bound, or to the
    /// caller's zero, where a cost often has a kink.
    /// </summary>
    public static double[] Decisions(CostModel model, LpResult result, double reach, double[]? zeros)
    {
        var values = new double[model.Decisions.Length];
        var isFree = new bool[values.Length];
        for (int j = 0; j < values.Length; j++)
        {
            // A reduced cost that exceeds the distance marks a bound as binding.
            Interval bounds = model.Decisions[j].Bounds;
            double value = bounds.Clamp(result.Values[j]);
            double nearest = value - bounds.Lower <= bounds.Upper - value ? bounds.Lower : bounds.Upper;
            isFree[j] = Math.Abs(value - nearest) > Math.Min(Math.Max(Math.Abs(result.ReducedCosts[j]), Gentle), reach);
            values[j] = isFree[j] ? value : nearest;
            if (isFree[j] && zeros is not null && Math.Abs(value - zeros[j]) <= 0.01 * reach && bounds.Contains(zeros[j]))
            {
                (values[j], isFree[j]) = (zeros[j], false);
            }
        }

        for (int sweep = 0, repairs = 1; sweep < Sweeps && repairs > 0; sweep++)
        {
            repairs = model.Constraints.Count(row => Repair(row, model.Decisions, isFree, values));
        }

        return values;
    }

    // Kaczmarz's step: the shortest move of the free variables that meets one row.
    private static bool Repair(DecisionConstraint row, DecisionVariable[] variables, bool[] isFree, double[] values)
    {
        double activity = row.Value.At(values), shortfall = row.Limits.Clamp(activity) - activity;
        double squaredNorm = row.Value.Terms.Sum(term => isFree[term.Index] ? term.Coefficient * term.Coefficient : 0);
        if (Math.Abs(shortfall) <= 1e-16 * row.Value.MagnitudeAt(values) ||
            Math.Abs(shortfall) > 10 * Bold * Math.Sqrt(squaredNorm))
        {
            return false;
        }

        foreach ((int j, double coefficient) in row.Value.Terms)
        {
            values[j] = isFree[j] ? variables[j].Bounds.Clamp(values[j] + shortfall * coefficient / squaredNorm) : values[j];
        }

        return true;
    }
}
