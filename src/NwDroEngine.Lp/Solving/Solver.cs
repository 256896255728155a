namespace NwDroEngine.Lp.Solving;

/// <summary>A solve from end to end: reach a verdict, and complete one of infeasible or unbounded with its evidence.</summary>
internal static class Solver
{
    public static LpResult Solve(LinearProgram program, Budget budget)
    {
        LpResult result = Conflicts.FindCrossedBounds(program) ?? new Attempts(program, budget).Run();
        if (result.Status is SolveStatus.Unbounded or SolveStatus.NumericalFailure or SolveStatus.Inaccurate)
        {
            result = SettleFeasibility(program, result, budget);
        }

        if (result.Status == SolveStatus.Infeasible)
        {
            result = Conflicts.Explain(program, result, budget) with { Objective = program.Sign * double.PositiveInfinity };
        }

        return result with { Iterations = budget.Iterations };
    }

    /// <summary>A ray means unbounded only if there is a point to start it from, and a stall may hide either verdict.</summary>
    private static LpResult SettleFeasibility(LinearProgram program, LpResult result, Budget budget)
    {
        var blank = new LpResult { Backend = result.Backend };
        LpResult Measure(double[]? x) =>
            x is null ? blank : Check.Point(program, x, new double[program.RowCount], budget.Options.Tolerance);
        (double[]? point, double[]? certificate) = SidePrograms.LeastViolation(program, within: null, budget);
        LpResult start = Measure(point);
        if (certificate is null && !(start.PrimalResidual <= budget.Options.Tolerance))
        {
            (point, certificate) = SidePrograms.AnyPoint(program, budget);
            start = Measure(point);
        }

        if (certificate is not null)
        {
            return blank with { Status = SolveStatus.Infeasible, Ray = certificate };
        }

        bool hasRay = result.Status == SolveStatus.Unbounded;
        if (start.PrimalResidual <= budget.Options.Tolerance
            && (hasRay ? [.. result.Ray] : SidePrograms.SteepestRay(program, budget)) is { } ray)
        {
            return blank with
            {
                Status = SolveStatus.Unbounded,
                Reason = Rays.Describe(program, ray),
                Objective = -program.Sign * double.PositiveInfinity,
                Values = start.Values,
                RowActivities = start.RowActivities,
                PrimalResidual = start.PrimalResidual,
                Ray = ray,
            };
        }

        return !hasRay ? result
            : budget.OutOfTime ? blank with { Status = SolveStatus.TimeLimit, Reason = budget.Explain(SolveStatus.TimeLimit) }
            : blank with
            {
                Status = SolveStatus.NumericalFailure,
                Reason = "There is no optimum, but whether the program is infeasible or unbounded could not be settled."
            };
    }
}
