using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Presolve;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Presolve, scale, iterate, postsolve, check. A claim that fails its check sends the iteration
/// on; an iteration that stalls gives way to the homogeneous model, and then to the same without presolve.
/// With <paramref name="mayConsult"/>, a ray too blurred to pass its check is sought once in a side program instead.
/// </summary>
internal sealed class Attempts(LinearProgram program, Budget budget, bool mayConsult = true)
{
    /// <summary>A stalled point this close to optimal is still of use, and is called inaccurate rather than a failure.</summary>
    private const double NearlyOptimal = 1e-4;

    private LpResult best = new();
    private Backend backend;

    private double Tolerance => budget.Options.Tolerance;

    /// <summary>The checked verdict, where unbounded means only that there is a ray.</summary>
    public LpResult Run()
    {
        LpResult? result = Attempt(budget.Options.Presolve) ?? (budget.Options.Presolve ? Attempt(presolve: false) : null);
        return (result ?? Stalled()) with { Backend = backend };
    }

    private LpResult Stalled()
    {
        double error = Check.Error(best);
        return best with
        {
            Status = error <= NearlyOptimal ? SolveStatus.Inaccurate : SolveStatus.NumericalFailure,
            Reason = error <= NearlyOptimal
                ? FormattableString.Invariant($"Progress stalled at a relative error of {error:0.0e+0}.")
                : "Progress stalled far from an optimum or a proof that there is none. The program may be badly scaled.",
        };
    }

    /// <summary>Null if both models stall.</summary>
    private LpResult? Attempt(bool presolve)
    {
        if (Presolver.Run(program, presolve, budget) is not { } reduced)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        if (reduced.Program.RowCount + reduced.Program.VariableCount == 0)
        {
            return JudgePoint(reduced, [], []);
        }

        using var arena = new Arena();
        if (ScaledProgram.Create(reduced.Program, reduced.Offset, arena, budget) is not { } scaled)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        backend = scaled.Backend;
        return Iterate(scaled, reduced, homogeneous: false) ?? Iterate(scaled, reduced, homogeneous: true);
    }

    private LpResult? Iterate(ScaledProgram scaled, Presolved reduced, bool homogeneous)
    {
        using var arena = new Arena();
        var method = new InteriorPointMethod(scaled.Form, arena, budget)
        {
            Reporting = (program.Sign * scaled.ObjectiveScale, (program.Sign * reduced.Offset) + program.ObjectiveConstant),
        };
        (homogeneous ? method.StartHomogeneous : (Action)method.StartCold)();
        if (budget.OutOfTime)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        while (true)
        {
            // Aiming a digit past the tolerance costs a fifth of an iteration, and leaves room for what postsolve adds.
            SolveStatus claim = method.Run(Tolerance / 10);
            LpResult? result = claim switch
            {
                SolveStatus.Infeasible =>
                    Certified(claim, Rays.Infeasibility(program, reduced.DualRay(scaled.Duals(method.Y))) ?? Consult(claim)),
                SolveStatus.Unbounded =>
                    Certified(claim, Rays.Unboundedness(program, reduced.PrimalRay(scaled.Variables(method.X))) ?? Consult(claim)),
                _ => JudgePoint(reduced, scaled.Variables(method.X), scaled.Duals(method.Y), method.BestError <= Tolerance),
            };
            if (result is not null || claim == SolveStatus.NumericalFailure)
            {
                return result;
            }

            if (claim is SolveStatus.IterationLimit or SolveStatus.TimeLimit)
            {
                return Stopped(claim);
            }
        }
    }

    /// <summary>
    /// Optimal takes both the iteration's own measure, which is free of the caller's units, and the check, which is in them.
    /// </summary>
    private LpResult? JudgePoint(Presolved reduced, double[] x, double[] y, bool hasConverged = true)
    {
        (x, y) = reduced.Point(x, y);
        LpResult point = Check.Point(program, x, y, Tolerance);
        best = Check.Error(point) < Check.Error(best) ? point : best;
        return hasConverged && Check.Error(point) <= Tolerance
            ? point with { Status = SolveStatus.Optimal, Reason = "The residuals and the gap are within the tolerance." }
            : null;
    }

    private double[]? Consult(SolveStatus claim)
    {
        if (!mayConsult)
        {
            return null;
        }

        mayConsult = false;
        return claim == SolveStatus.Infeasible
            ? SidePrograms.LeastViolation(program, within: null, budget).Certificate
            : SidePrograms.SteepestRay(program, budget);
    }

    private static LpResult? Certified(SolveStatus status, double[]? ray) =>
        ray is null ? null : new LpResult { Status = status, Ray = ray };

    private LpResult Stopped(SolveStatus limit) => best with { Status = limit, Reason = budget.Explain(limit) };
}
