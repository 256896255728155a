namespace NwDroEngine.Lp.Solving;

/// <summary>Explains infeasibility by a few bounds that cannot all hold.</summary>
internal static class Conflicts
{
    private const int NamedInReason = 8;

    /// <summary>A variable whose terms in the certificate cancel to this share plays no part in it.</summary>
    private const double Cancelled = 1e-8;

    /// <summary>The result for a row or variable whose own bounds admit no value, if there is one.</summary>
    public static LpResult? FindCrossedBounds(LinearProgram p)
    {
        static bool Crosses(double lower, double upper) =>
            lower > upper || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper);
        static LpResult Pair(bool isRow, int index, string name) => new()
        {
            Status = SolveStatus.Infeasible,
            Conflict = [new(isRow, index, name, IsUpper: false), new(isRow, index, name, IsUpper: true)],
        };

        for (int j = 0; j < p.VariableCount; j++)
        {
            if (Crosses(p.Lowers[j], p.Uppers[j]))
            {
                return Pair(isRow: false, j, p.VariableNames[j]);
            }
        }

        for (int i = 0; i < p.RowCount; i++)
        {
            if (Crosses(p.RowLowers[i], p.RowUppers[i]))
            {
                return Pair(isRow: true, i, p.RowNames[i]);
            }
        }

        return null;
    }

    /// <summary>Narrows an infeasible result's certificate, and names the bounds that it uses.</summary>
    public static LpResult Explain(LinearProgram p, LpResult result, Budget budget)
    {
        if (result.Ray.Count > 0)
        {
            // An interior-point certificate blends every conflict there is.
            double[] ray = [.. result.Ray];
            ray = (ray.Count(y => y != 0) > 1 ? SidePrograms.LeastViolation(p, within: ray, budget).Certificate : null) ?? ray;
            result = result with { Ray = ray, Conflict = BoundsOf(p, ray) };
        }

        int more = result.Conflict.Count - NamedInReason;
        string named = string.Join(", ", result.Conflict.Take(NamedInReason));
        return result with { Reason = $"These cannot all hold: {named}{(more > 0 ? $" and {more} more" : "")}." };
    }

    private static List<ConflictBound> BoundsOf(LinearProgram p, double[] ray)
    {
        List<ConflictBound> bounds = [];
        for (int i = 0; i < ray.Length; i++)
        {
            if (ray[i] != 0 && !p.IsInCone(i))
            {
                bounds.Add(new ConflictBound(IsRow: true, i, p.RowNames[i], IsUpper: ray[i] < 0));
            }
        }

        bounds.AddRange(
            from cone in p.Cones
            where cone.Of(ray).IndexOfAnyExcept(0) >= 0
            select new ConflictBound(IsRow: true, cone.FirstRow, p.RowNames[cone.FirstRow], IsUpper: false) { IsCone = true });
        for (int j = 0; j < p.VariableCount; j++)
        {
            (double priced, double size) = Sum.OfColumn(p.Matrix, j, ray);
            if (Math.Abs(priced) > Cancelled * size && double.IsFinite(priced > 0 ? p.Uppers[j] : p.Lowers[j]))
            {
                bounds.Add(new ConflictBound(IsRow: false, j, p.VariableNames[j], IsUpper: priced > 0));
            }
        }

        return bounds;
    }
}
