using System.Diagnostics;
using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>
/// Solves a model through its linear program. The costs it reports are not the program's: they are recomputed exactly at the
/// decision that is returned, and the two must agree for the status to be optimal.
/// </summary>
/// <param name="model">The model, in the caller's units.</param>
/// <param name="blank">A solution with no decision.</param>
/// <param name="evaluate">Gives the exact solution at a value of the model's decisions.</param>
internal sealed class ModelSolver(CostModel model, RobustSolution blank, Func<double[], RobustSolution> evaluate)
{
    // The units are a guess. When the answer is this many times smaller, its last digits are noise, and a second solve
    // around it, in its own units, recovers them; but it cannot trust the first to more than this many digits.
    private const double RefineRatio = 20, FinestRefinement = 1e-7;

    public RobustSolution Solve(WeightedSample sample, WassersteinBall ball, SolverOptions? options, CancellationToken cancellation)
    {
        Reformulation.RequireLinear(ball, sample.Dimension);
        options ??= SolverOptions.Default;
        long start = Stopwatch.GetTimestamp();
        var standard = new Standardisation(model, sample, ball);
        double[] origin = Array.ConvertAll(model.Decisions, variable => variable.Bounds.Clamp(0));
        double unit = standard.GuessCostUnit(origin);
        (RobustSolution first, double[] decision) = SolveAround(origin, unit, standard, options, cancellation);
        if (first.Status is not (SolveStatus.Optimal or SolveStatus.Inaccurate))
        {
            return first;
        }

        double size = Math.Max(Math.Max(standard.Variation(decision), Math.Abs(first.WorstCaseCost)), FinestRefinement * unit);
        if (first.Status == SolveStatus.Optimal && unit <= RefineRatio * size)
        {
            return first;
        }

        TimeSpan? left = options.TimeLimit - Stopwatch.GetElapsedTime(start);
        options = options with { TimeLimit = left < TimeSpan.Zero ? TimeSpan.Zero : left };
        RobustSolution second = SolveAround(decision, size, standard, options, cancellation).Solution;
        return second.Status == SolveStatus.Optimal ? second
            : unit <= RefineRatio * RefineRatio * size ? first
            : first with { Status = SolveStatus.Inaccurate, Reason = "The cost is tiny beside the terms that make it up, and could not be refined." };
    }

    private (RobustSolution Solution, double[] Decision) SolveAround(
        double[] centre, double unit, Standardisation standard, SolverOptions options, CancellationToken cancellation)
    {
        (CostModel scaled, double[] scale, double offset) = standard.Around(centre, unit);
        LinearProgram program = Reformulation.Build(scaled, standard.Sample, standard.Ball, isNamed: false, cancellation);

        // The unit may be several times the answer, so aim a digit further than is asked for.
        LpResult result = program.Solve(options with { Tolerance = options.Tolerance / 10 }, cancellation);
        if (result.Status is SolveStatus.Infeasible or SolveStatus.NumericalFailure &&
            Diagnosis.Conflict(scaled.Decisions, scaled.Constraints, model.Decisions, cancellation) is { } conflict)
        {
            return (blank with { Status = SolveStatus.Infeasible, Reason = conflict, WorstCaseCost = double.PositiveInfinity }, []);
        }

        if (result.Status == SolveStatus.Unbounded)
        {
            string reason = Diagnosis.Runaway(model.Decisions, result.Ray);
            return (blank with { Status = SolveStatus.Unbounded, Reason = reason, WorstCaseCost = double.NegativeInfinity }, []);
        }

        if (result.Status is not (SolveStatus.Optimal or SolveStatus.Inaccurate))
        {
            return (blank with { Status = result.Status == SolveStatus.Infeasible ? SolveStatus.NumericalFailure : result.Status, Reason = result.Reason }, []);
        }

        double[] decision = [.. model.Decisions.Select((variable, j) => Snapped(result, j, variable.Bounds, centre[j], scale[j]))];
        RobustSolution exact = evaluate(decision);
        double excess = Math.Abs(exact.WorstCaseCost - offset - unit * result.Objective);
        double allowed = 100 * options.Tolerance * unit * (1 + Math.Abs(result.Objective)) + 1e-13 * CostMagnitude(decision, exact, standard);
        bool isSolved = result.Status == SolveStatus.Optimal ||
            Math.Max(result.Gap, Math.Max(result.PrimalResidual, result.DualResidual)) <= options.Tolerance;
        return (isSolved && excess <= allowed
            ? exact with { Reason = "The decision is optimal." }
            : exact with
            {
                Status = SolveStatus.Inaccurate,
                Reason = isSolved ? $"The costs are exact for this decision, but it may miss the optimum by {Require.Rounded(excess)}." : result.Reason,
            }, decision);
    }

    private double CostMagnitude(double[] decision, RobustSolution exact, Standardisation standard) =>
        Math.Abs(exact.WorstCaseCost) + standard.Variation(decision) +
        model.Maxima.Sum(maximum => maximum.Pieces.Max(piece => piece.Intercept.MagnitudeAt(decision)));

    // An interior point ends just off its binding bounds. A reduced cost that exceeds the distance marks a bound as binding.
    private static double Snapped(LpResult result, int j, Interval bounds, double centre, double scale)
    {
        double value = bounds.Clamp(centre + scale * result.Values[j]);
        double bound = value - bounds.Lower <= bounds.Upper - value ? bounds.Lower : bounds.Upper;
        return Math.Abs(value - bound) / scale <= Math.Clamp(Math.Abs(result.ReducedCosts[j]), 1e-10, 1e-6) ? bound : value;
    }
}
