namespace NwDroEngine.Lp.Solving;

/// <summary>A solve from end to end: reach a verdict, and complete one of infeasible or unbounded with its evidence.</summary>
internal static class Solver
{
    public static LpResult Solve(LinearProgram program, Budget budget)
    {
        var attempts = new Attempts(program, budget);
        LpResult result = Conflicts.FindCrossedBounds(program) ?? attempts.Run();
        if (result.Status == SolveStatus.Optimal)
        {
            result = Confirm(program, attempts.Optimum!, result, budget);
        }

        if (result.Status is SolveStatus.Unbounded or SolveStatus.NumericalFailure or SolveStatus.Inaccurate)
        {
            result = SettleFeasibility(program, result, budget);
        }

        if (result.Status == SolveStatus.Infeasible)
        {
            result = Conflicts.Explain(program, result, budget) with { Objective = program.Sign * double.PositiveInfinity };
        }

        return result with { Iterations = budget.Iterations, Origin = program.Origin };
    }

    /// <summary>
    /// At values of 1e12, rounding hides a violation of 1e-4. So where it could, a side program looks for a proof that the
    /// constraints conflict; and likewise for a ray, where large multipliers could hide a reduced cost.
    /// </summary>
    private static LpResult Confirm(LinearProgram program, OptimalityCheck optimum, LpResult result, Budget budget)
    {
        (bool doubtsRows, bool doubtsCosts) = (optimum.PrimalDoubt > budget.Forgivable, optimum.DualDoubt > budget.Forgivable);
        SideResult rows = doubtsRows ? SidePrograms.LeastViolation(program, within: null, budget) : default;
        SideResult costs = doubtsCosts && rows.Certificate is null ? SidePrograms.SteepestRay(program, budget) : default;
        if ((rows.Certificate ?? costs.Certificate) is { } ray)
        {
            SolveStatus status = rows.Certificate is null ? SolveStatus.Unbounded : SolveStatus.Infeasible;
            return new LpResult { Status = status, Ray = ray, Backend = result.Backend };
        }

        return (doubtsRows || doubtsCosts) && budget.OutOfTime
            ? result with { Status = SolveStatus.TimeLimit, Reason = budget.Explain(SolveStatus.TimeLimit) }
            : rows.IsSuspect || costs.IsSuspect
            ? result with
            {
                Status = SolveStatus.Inaccurate,
                Reason =
                    $"The point is optimal within rounding, but the program seems {(rows.IsSuspect ? "infeasible" : "unbounded")}.",
            }
            : result;
    }

    /// <summary>A ray means unbounded only if there is a point to start it from, and a stall may hide either verdict.</summary>
    private static LpResult SettleFeasibility(LinearProgram program, LpResult result, Budget budget)
    {
        var blank = new LpResult { Backend = result.Backend };
        LpResult Measure(double[]? x) =>
            x is null ? blank : new OptimalityCheck(program, x, new double[program.RowCount], budget.Options.Tolerance).ToResult();
        (double[]? point, double[]? certificate, _) = SidePrograms.LeastViolation(program, within: null, budget);
        LpResult start = Measure(point);
        if (certificate is null && !(start.PrimalResidual <= budget.Options.Tolerance))
        {
            (point, certificate, _) = SidePrograms.AnyPoint(program, budget);
            start = Measure(point);
        }

        if (certificate is not null)
        {
            return blank with { Status = SolveStatus.Infeasible, Ray = certificate };
        }

        bool hasRay = result.Status == SolveStatus.Unbounded;
        if (start.PrimalResidual <= budget.Options.Tolerance
            && (hasRay ? [.. result.Ray] : SidePrograms.SteepestRay(program, budget).Certificate) is { } ray)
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
