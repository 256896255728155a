using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Presolve;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Solving;

/// <summary>
/// One solve from end to end: presolve, scale, iterate, postsolve, check. A claim that fails its check sends the iteration
/// on; an iteration that stalls gives way to the homogeneous model, and then to the same without presolve.
/// </summary>
internal sealed class Solver(LinearProgram program, Budget budget)
{
    /// <summary>A stalled point this close to optimal is still of use, and is called inaccurate rather than a failure.</summary>
    private const double NearlyOptimal = 1e-4;

    private LpResult best = new();
    private Backend backend;

    private double Tolerance => budget.Options.Tolerance;

    /// <summary>Solves the program, and completes a verdict of infeasible or unbounded with its evidence.</summary>
    public static LpResult Solve(LinearProgram program, Budget budget)
    {
        LpResult result = Conflicts.FindCrossedBounds(program) ?? new Solver(program, budget).Run();
        if (result.Status == SolveStatus.Unbounded)
        {
            result = ConfirmFeasible(program, result, budget);
        }

        if (result.Status == SolveStatus.Infeasible)
        {
            result = Conflicts.Explain(program, result, budget) with { Objective = program.Sign * double.PositiveInfinity };
        }

        return result with { Iterations = budget.Iterations };
    }

    /// <summary>The checked verdict, where unbounded means only that there is a ray.</summary>
    public LpResult Run()
    {
        LpResult? result = Attempt(budget.Options.Presolve) ?? (budget.Options.Presolve ? Attempt(presolve: false) : null);
        result ??= Check.Error(best) <= NearlyOptimal
            ? best with { Status = SolveStatus.Inaccurate, Reason = FormattableString.Invariant($"Progress stalled at a relative error of {Check.Error(best):0.0e+0}.") }
            : best with { Status = SolveStatus.NumericalFailure, Reason = "Progress stalled far from an optimum or a proof that there is none. The program may be badly scaled." };
        return result with { Backend = backend };
    }

    /// <summary>A ray means unbounded only if there is a point to start it from.</summary>
    private static LpResult ConfirmFeasible(LinearProgram program, LpResult unbounded, Budget budget)
    {
        var constraints = new LinearProgram(
            program.Matrix, new double[program.VariableCount], program.RowLower, program.RowUpper, program.Lower, program.Upper);
        LpResult found = new Solver(constraints, budget).Run();
        return found.PrimalResidual <= budget.Options.Tolerance
            ? unbounded with { Objective = -program.Sign * double.PositiveInfinity, Values = found.Values, RowActivities = found.RowActivities, PrimalResidual = found.PrimalResidual }
            : new LpResult { Status = found.Status, Reason = found.Reason, Ray = found.Ray, Backend = found.Backend };
    }

    /// <summary>Null if both models stall.</summary>
    private LpResult? Attempt(bool presolve)
    {
        Presolved reduced = Presolver.Run(program, presolve, budget);
        if (reduced.Program.RowCount + reduced.Program.VariableCount == 0)
        {
            return JudgePoint(reduced, [], []);
        }

        using var arena = new Arena();
        var scaled = new ScaledProgram(reduced.Program, arena, budget);
        backend = scaled.Backend;
        return (Tune.Get("hsd", 0) > 0 ? null : Iterate(scaled, reduced, homogeneous: false)) ?? Iterate(scaled, reduced, homogeneous: true);
    }

    private LpResult? Iterate(ScaledProgram scaled, Presolved reduced, bool homogeneous)
    {
        if (budget.OutOfTime)
        {
            return Stopped(SolveStatus.TimeLimit);
        }

        using var arena = new Arena();
        var method = new InteriorPointMethod(scaled.Form, arena, budget)
        {
            Reporting = (program.Sign * scaled.ObjectiveScale, (program.Sign * reduced.Program.ObjectiveConstant) + program.ObjectiveConstant),
        };
        method.Start(homogeneous);
        while (true)
        {
            SolveStatus claim = method.Run(Tolerance);
            LpResult? result = claim switch
            {
                SolveStatus.Infeasible => JudgeFarkas(reduced.DualRay(scaled.Duals(method.Y))),
                SolveStatus.Unbounded => JudgeRay(reduced.PrimalRay(scaled.Variables(method.X))),
                _ => JudgePoint(reduced, scaled.Variables(method.X), scaled.Duals(method.Y), claim == SolveStatus.Optimal),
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

    /// <summary>Optimal takes both the iteration's claim, which is free of the caller's units, and the check, which is in them.</summary>
    private LpResult? JudgePoint(Presolved reduced, double[] x, double[] y, bool isClaimed = true)
    {
        (x, y) = reduced.Point(x, y);
        LpResult point = Check.Point(program, x, y, Tolerance);
        if (Tune.Get("debug", 0) > 0)
        {
            Console.WriteLine($"   check {point.PrimalResidual:E1} {point.DualResidual:E1} {point.Gap:E1}");
        }

        best = Check.Error(point) < Check.Error(best) ? point : best;
        return isClaimed && Check.Error(point) <= Tolerance
            ? point with { Status = SolveStatus.Optimal, Reason = "The residuals and the gap are within the tolerance." }
            : null;
    }

    private LpResult? JudgeFarkas(double[] y) =>
        Rays.Sparsest(y, ray => Check.ProvesInfeasible(program, ray, Rays.Tolerance)) is { } proof ? new LpResult { Status = SolveStatus.Infeasible, Ray = proof } : null;

    private LpResult? JudgeRay(double[] x) =>
        Rays.Sparsest(x, ray => Check.ProvesUnbounded(program, ray, Rays.Tolerance)) is { } proof
            ? new LpResult { Status = SolveStatus.Unbounded, Ray = proof, Reason = Rays.Describe(program, proof) }
            : null;

    private LpResult Stopped(SolveStatus limit) => best with
    {
        Status = limit,
        Reason = limit == SolveStatus.TimeLimit ? "The time limit was reached." : $"The limit of {budget.Options.IterationLimit} iterations was reached.",
    };
}
