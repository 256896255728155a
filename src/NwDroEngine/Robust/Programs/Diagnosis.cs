using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>Says why a model has no optimum, in the caller's own names.</summary>
internal static class Diagnosis
{
    // Trimming a conflict takes one small solve for each member.
    private const int LargestTrimmedConflict = 200;
    private const int LongestList = 12;

    /// <summary>
    /// Describes constraints and bounds of a model that cannot all hold, even with room for rounding; or gives null. The solver's
    /// tolerance has a unit, so it looks with the decisions in some given scales and then as they are.
    /// </summary>
    public static string? Conflict(CostModel model, double[] scales, CancellationToken cancellation)
    {
        double[] zeros = new double[scales.Length], origin = Array.ConvertAll(model.Decisions, variable => variable.Bounds.Clamp(0));
        static Interval Over(Interval limits, double unit) => new(
            Math.Min(limits.Lower / unit, double.MaxValue), Math.Max(limits.Upper / unit, double.MinValue));
        string? In(double[] units) => Conflict(
            [.. model.Decisions.Select((variable, j) => variable with { Bounds = Over(variable.Bounds, units[j]) })],
            Array.ConvertAll(model.Constraints, row =>
            {
                Affine value = row.Value.Substitute(zeros, units);
                double unit = value.Terms.Select(term => Math.Abs(term.Coefficient)).Where(double.IsNormal).DefaultIfEmpty(1).Max();
                return row with { Value = 1 / unit * value, Limits = Over(row.WidenedAt(origin), unit) };
            }),
            model.Decisions,
            cancellation);

        return In(scales) ?? In([.. scales.Select(_ => 1.0)]);
    }

    /// <summary>Describes constraints and bounds that cannot all hold, or gives null if none are found.</summary>
    /// <param name="variables">The variables that the constraints are written in.</param>
    /// <param name="constraints">The constraints.</param>
    /// <param name="original">The same variables with their bounds in the caller's units.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static string? Conflict(
        DecisionVariable[] variables, DecisionConstraint[] constraints, DecisionVariable[] original, CancellationToken cancellation)
    {
        LpResult result = AffineProgram.Over(variables, constraints, isNamed: false).Build().Solve(null, cancellation);
        if (result.Status != SolveStatus.Infeasible)
        {
            return null;
        }

        // The deletion filter: a member goes if the rest still conflict. Rows come first, to blame as few of them as possible.
        List<ConflictBound> members = [.. result.Conflict];
        ConflictBound[] suspects = members.Count <= LargestTrimmedConflict ? [.. members.OrderBy(bound => !bound.IsRow)] : [];
        foreach (ConflictBound member in suspects)
        {
            List<ConflictBound> rest = members.FindAll(other => other != member);
            members = Restricted(variables, constraints, rest).Solve(null, cancellation).Status == SolveStatus.Infeasible
                ? rest
                : members;
        }

        return Capitalised(Describe(members, original, constraints)) + ".";
    }

    /// <summary>Names the decisions that move along an improving ray.</summary>
    public static string Runaway(DecisionVariable[] variables, IReadOnlyList<double> ray)
    {
        int[] named = [.. Enumerable.Range(0, variables.Length).Where(j => !variables[j].IsAuxiliary)];
        double largest = named.Max(j => Math.Abs(ray[j]));
        IEnumerable<string> moves = named.Where(j => Math.Abs(ray[j]) > 1e-6 * largest).OrderByDescending(j => Math.Abs(ray[j]))
            .Select(j => variables[j].Name + (ray[j] > 0 ? " rises" : " falls"));
        return $"The cost falls without end as {Listed([.. moves])}. Add a bound or a constraint.";
    }

    private static LinearProgram Restricted(
        DecisionVariable[] variables, DecisionConstraint[] constraints, List<ConflictBound> members)
    {
        HashSet<(bool, int, bool)> kept = [.. members.Select(member => (member.IsRow, member.Index, member.IsUpper))];
        Interval Keep(Interval limits, bool isRow, int index) => new(
            kept.Contains((isRow, index, false)) ? limits.Lower : double.NegativeInfinity,
            kept.Contains((isRow, index, true)) ? limits.Upper : double.PositiveInfinity);

        return AffineProgram.Over(
            [.. variables.Select((variable, j) => variable with { Bounds = Keep(variable.Bounds, false, j) })],
            [.. constraints.Select((row, i) => row with { Limits = Keep(row.Limits, true, i) })
                .Where(row => row.Limits != Interval.All)],
            isNamed: false).Build();
    }

    private static string Describe(List<ConflictBound> members, DecisionVariable[] variables, DecisionConstraint[] constraints)
    {
        ConflictBound[] rows = [.. members.Where(member => member.IsRow && !constraints[member.Index].IsAuxiliary)];
        ConflictBound[] bounds = [.. members.Where(member => !member.IsRow && !variables[member.Index].IsAuxiliary)];

        // Bounds of zero add nothing to a sum, so they are named only when no other bound is to blame.
        ConflictBound[] nonzero =
            [.. bounds.Where(b => (b.IsUpper ? variables[b.Index].Bounds.Upper : variables[b.Index].Bounds.Lower) != 0)];
        bounds = nonzero.Length > 0 && rows.Length == 1 ? nonzero : bounds;
        string[] sides =
        [
            .. bounds.GroupBy(bound => bound.IsUpper).OrderBy(side => side.Key).Select(side =>
                $"the {(side.Key ? "upper" : "lower")} bound{(side.Count() > 1 ? "s" : "")} of " +
                Listed([.. side.OrderBy(bound => bound.Index).Select(bound => variables[bound.Index].Name)])),
        ];
        string[] names = [.. rows.Select(row => constraints[row.Index].Name).Distinct()];
        if (rows is [{ } only] && sides.Length == 1 && members.Count(member => member.IsRow) == 1 &&
            only.IsUpper != bounds[0].IsUpper)
        {
            string s = bounds.Length == 1 ? "s" : "";
            return $"{sides[0]} {(only.IsUpper ? $"exceed{s}" : $"fall{s} short of")} {names[0]}";
        }

        string[] all = [.. names, .. sides];
        return $"{Listed(all)} cannot {(all.Length == 1 ? "" : all.Length == 2 ? "both " : "all ")}hold";
    }

    public static string Listed(string[] items) => items.Length switch
    {
        0 => "the constraints",
        1 => items[0],
        > LongestList => $"{string.Join(", ", items[..(LongestList - 2)])} and {items.Length - LongestList + 2} more",
        _ => $"{string.Join(", ", items[..^1])} and {items[^1]}",
    };

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
