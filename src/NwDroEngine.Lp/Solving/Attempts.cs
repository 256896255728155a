using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Presolve;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Presolve, scale, iterate, postsolve, check. A claim that fails its check sends the iteration on. An iteration that stalls gives
/// way to another start, then to the program without presolve and in extended precision, and last to one with its rows widened.
/// In the caller's own solve, a ray too inexact to pass its check is sought once in a side program instead.
/// </summary>
internal sealed class Attempts(LinearProgram program, Budget budget)
{
    // A stalled point this close to optimal is still of use, and is called inaccurate rather than a failure.
    private const double NearlyOptimal = 1e-4;

    // After this many claims of an optimum have failed their check, more iterations in doubles will not help.
    private const int MostRejections = 3;

    // Each rebalancing of the rotated cones gains about twelve digits in the ratio of their heads.
    private const int MostRebalancings = 3;

    private readonly double[] balances = [.. program.Cones.Select(_ => 1.0)];
    private int rebalancings;
    private Backend backend;
    private bool mayUseSideProgram = !budget.IsForSideProblem;
    private OptimalityCheck? best, latest;

    /// <summary>The best point that has passed its check.</summary>
    public OptimalityCheck? Optimum { get; private set; }

    private double Tolerance => budget.Options.Tolerance;

    private LpResult Best => best?.ToResult() ?? new LpResult();

    /// <summary>The checked verdict, where unbounded means only that there is a ray.</summary>
    public LpResult Run()
    {
        LpResult? result = Attempt(program, isFirst: true, Equilibration.Quick, Start.LeastSquares, Start.Homogeneous);
        if (result is null || (Optimum?.UnforgivenError > budget.Forgivable && !budget.IsForSideProblem))
        {
            // Far bounds and penalties drag a least-squares start, and every later point, to their own size.
            result =
                Attempt(program, isFirst: false, Equilibration.Thorough, result is null ? [Start.Small, Start.Large] : [Start.Small]);
        }

        // The large start's point is the best guess at the size of a solution that no start has reached.
        if (result is null && Optimum is null && latest is { } sized)
        {
            result = Attempt(program, isFirst: false, Equilibration.Quick, Start.LeastSquares, Start.Homogeneous)
                ?? Attempt(sized.Widened(Tolerance), isFirst: false, Equilibration.Thorough, Start.LeastSquares, Start.Large);
        }

        if (Optimum is not null && result?.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded))
        {
            const string Reason = "The residuals and the gap are within the tolerance.";
            result = Optimum.ToResult() with { Status = SolveStatus.Optimal, Reason = Reason };
        }

        return (result ?? Stalled()) with { Backend = backend };
    }

    private LpResult Stalled()
    {
        double error = best?.Error ?? double.PositiveInfinity;
        return Best with
        {
            Status = error <= NearlyOptimal ? SolveStatus.Inaccurate : SolveStatus.NumericalFailure,
            Reason = error <= NearlyOptimal
                ? FormattableString.Invariant($"Progress stalled at a relative error of {error:0.0e+0}.")
                : "Progress stalled far from an optimum or a proof that there is none. The program may be badly scaled.",
        };
    }

    /// <summary>Null if every start stalls. Only the first attempt presolves, and the others begin in extended precision.</summary>
    private LpResult? Attempt(
        LinearProgram source, bool isFirst, Func<LinearProgram, ConeMembers[], Equilibration> scale, params Start[] starts)
    {
        if (Presolver.Run(source, isFirst && budget.Options.Presolve, budget, balances) is not { } reduced)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        if (reduced.Program.RowCount + reduced.Program.VariableCount == 0)
        {
            return JudgePoint(reduced, [], []);
        }

        using var arena = new Arena();
        if (ScaledProgram.Create(reduced.Program, reduced.Offset, scale, arena, budget) is not { } scaled)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        backend = scaled.Backend;
        if (!isFirst)
        {
            scaled.Form.TryExtend(isNearlyDone: false);
        }

        foreach (Start start in starts)
        {
            if (Iterate(scaled, reduced, start) is { } result)
            {
                return result;
            }

            if (isFirst && rebalancings++ < MostRebalancings && RebalancedCone.Revise(program, latest!.Activities, balances))
            {
                arena.Dispose();
                return Attempt(source, isFirst, scale, starts);
            }
        }

        return null;
    }

    private LpResult? Iterate(ScaledProgram scaled, Presolved reduced, Start start)
    {
        using var arena = new Arena();
        var method = new InteriorPointMethod(scaled.Form, arena, budget)
        {
            Reporting = (program.Sign * scaled.ObjectiveScale, (program.Sign * scaled.Offset) + program.ObjectiveConstant),
        };
        method.Begin(start);
        if (budget.OutOfTime)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        for (int rejections = 0; ;)
        {
            // Aiming a digit past the tolerance costs a fifth of an iteration, and leaves room for what postsolve adds.
            SolveStatus claim = method.Run(Tolerance / 10);
            LpResult? result = claim switch
            {
                SolveStatus.Infeasible => Certified(
                    claim, Rays.Infeasibility(program, reduced.DualRay(scaled.Duals(method.Y, isRay: true))) ?? SideRay(claim)),
                SolveStatus.Unbounded => Certified(
                    claim, Rays.Unboundedness(program, reduced.PrimalRay(scaled.Variables(method.X, isRay: true))) ?? SideRay(claim)),
                _ => JudgePoint(
                    reduced, scaled.Variables(method.X, isRay: false), scaled.Duals(method.Y, isRay: false),
                    claim == SolveStatus.Optimal || method.BestError <= Tolerance),
            };
            if (result is not null || claim == SolveStatus.NumericalFailure)
            {
                return result;
            }

            if (claim is SolveStatus.IterationLimit or SolveStatus.TimeLimit)
            {
                return Stopped(claim);
            }

            if (claim == SolveStatus.Optimal && ++rejections == MostRejections)
            {
                method.RaisePrecision();
            }
        }
    }

    /// <summary>
    /// Optimal takes both the iteration's own measure, which is free of the caller's units, and the check, which is in them.
    /// </summary>
    private LpResult? JudgePoint(Presolved reduced, double[] x, double[] y, bool hasConverged = true)
    {
        (x, y) = reduced.Point(x, y);
        OptimalityCheck point = latest = new(program, x, y, Tolerance);
        best = point.Error < (best?.Error ?? double.PositiveInfinity) ? point : best;
        if (!hasConverged || point.Error > Tolerance)
        {
            return null;
        }

        Optimum = Optimum?.UnforgivenError <= point.UnforgivenError ? Optimum : point;
        return new LpResult { Status = SolveStatus.Optimal };
    }

    private double[]? SideRay(SolveStatus claim)
    {
        if (!mayUseSideProgram)
        {
            return null;
        }

        mayUseSideProgram = false;
        return claim == SolveStatus.Infeasible
            ? SidePrograms.LeastViolation(program, within: null, budget).Certificate
            : SidePrograms.SteepestRay(program, budget).Certificate;
    }

    private static LpResult? Certified(SolveStatus status, double[]? ray) =>
        ray is null ? null : new LpResult { Status = status, Ray = ray };

    private LpResult Stopped(SolveStatus limit) => Best with { Status = limit, Reason = budget.Explain(limit) };
}
