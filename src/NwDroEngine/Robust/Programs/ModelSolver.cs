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
/// <param name="options">The limits of the whole solve, which may take several programs.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ModelSolver(
    CostModel model,
    RobustSolution blank,
    Func<double[], RobustSolution> evaluate,
    SolverOptions options,
    CancellationToken cancellation)
{
    // The cost's unit is a guess. When the answer is this many times smaller its last digits are noise, and a second solve
    // around it, in its own unit, recovers them.
    private const double RefineRatio = 100;

    // That unit is no finer than the first solve could see, and a cost near zero is measured against its variation instead.
    private const double FinestRefinement = 1e-7, LeastShareOfVariation = 1e-4;

    private readonly long _start = Stopwatch.GetTimestamp();

    /// <inheritdoc cref="Relaxations.Screens"/>
    public bool Screens { get; init; } = true;

    public RobustSolution Solve(WeightedSample sample, WassersteinBall ball)
    {
        Reformulation.RequireLinear(ball, sample.Dimension);
        var standard = new Standardisation(model, sample, ball);
        double[] origin = Array.ConvertAll(model.Decisions, variable => variable.Bounds.Clamp(0));
        double unit = standard.GuessCostUnit(origin);
        (RobustSolution first, double[] decision) = SolveAround(origin, unit, standard);
        if (first.Status is not (SolveStatus.Optimal or SolveStatus.Inaccurate))
        {
            return first;
        }

        double variation = standard.Variation(decision), cost = Math.Abs(first.WorstCaseCost);
        double size = Math.Max(Math.Clamp(cost, LeastShareOfVariation * variation, variation), FinestRefinement * unit);
        if (first.Status == SolveStatus.Optimal && unit <= RefineRatio * size)
        {
            return first;
        }

        RobustSolution second = SolveAround(decision, size, standard).Solution;
        return second.Status == SolveStatus.Optimal ? second
            : unit <= RefineRatio * Math.Max(cost, variation) ? first
            : Doubted(first, "The cost is tiny beside the terms that make it up, and could not be refined.");
    }

    private static RobustSolution Doubted(RobustSolution solution, string reason) =>
        solution with { Status = SolveStatus.Inaccurate, Reason = reason };

    private (RobustSolution Solution, double[] Decision) SolveAround(double[] centre, double unit, Standardisation standard)
    {
        (CostModel scaled, double[] scale, double offset) = standard.Around(centre, unit);
        LpResult result =
            new Relaxations(scaled, standard.Ball, options, _start, cancellation) { Screens = Screens }.Solve(standard.Sample);
        if (result.Status is not (SolveStatus.Optimal or SolveStatus.Inaccurate))
        {
            return (Explained(result, scaled), []);
        }

        (RobustSolution Exact, double[] Decision) Polished(double reach)
        {
            double[] values = [.. Polish.Decisions(scaled, result, reach)
                .Select((value, j) => InCallersUnits(j, value, scaled.Decisions[j].Bounds, centre[j], scale[j]))];
            return (evaluate(values), values);
        }

        // Exact bounds are worth having only while they cost nothing.
        double optimum = offset + unit * result.Objective, tolerance = options.Tolerance * unit * (1 + Math.Abs(result.Objective));
        (RobustSolution exact, double[] decision) = Polished(Polish.Bold);
        if (exact.WorstCaseCost > optimum + tolerance / 2 && Polished(Polish.Gentle) is var gentle &&
            gentle.Exact.WorstCaseCost < exact.WorstCaseCost)
        {
            (exact, decision) = gentle;
        }

        double miss = Math.Abs(exact.WorstCaseCost - optimum);
        double magnitude = Math.Abs(exact.WorstCaseCost) + standard.Variation(decision) +
            model.Maxima.Sum(maximum => maximum.Pieces.Max(piece => piece.Intercept.MagnitudeAt(decision)));
        double allowed = 100 * tolerance + 1e-13 * magnitude;
        string? doubt = !Relaxations.IsSolved(result, options.Tolerance) ? result.Reason
            : miss > allowed ? $"The costs are exact for this decision, but may miss the optimum by {Require.Rounded(miss)}."
            : null;
        return (doubt is null ? exact with { Reason = "The decision is optimal." } : Doubted(exact, doubt), decision);
    }

    // The multipliers can always be chosen, so only the decisions' own constraints can make the program infeasible.
    private RobustSolution Explained(LpResult result, CostModel scaled) => result.Status switch
    {
        SolveStatus.Infeasible or SolveStatus.NumericalFailure =>
            Diagnosis.Conflict(scaled.Decisions, scaled.Constraints, model.Decisions, cancellation) is { } conflict
                ? blank with { Status = SolveStatus.Infeasible, Reason = conflict, WorstCaseCost = double.PositiveInfinity }
                : blank with { Status = SolveStatus.NumericalFailure, Reason = "The solver stalled. The model may be badly scaled." },
        SolveStatus.Unbounded => blank with
        {
            Status = result.Status,
            Reason = Diagnosis.Runaway(model.Decisions, result.Ray),
            WorstCaseCost = double.NegativeInfinity,
        },
        _ => blank with { Status = result.Status, Reason = result.Reason },
    };

    // Undoing the change of units rounds, so a value on a bound takes the bound itself.
    private double InCallersUnits(int j, double value, Interval scaledBounds, double centre, double scale)
    {
        Interval bounds = model.Decisions[j].Bounds;
        return value == scaledBounds.Lower ? bounds.Lower
            : value == scaledBounds.Upper ? bounds.Upper
            : bounds.Clamp(centre + scale * value);
    }
}
