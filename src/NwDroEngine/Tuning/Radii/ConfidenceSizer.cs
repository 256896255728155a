using NwDroEngine.Lp;

namespace NwDroEngine.Tuning;

/// <summary>How far above the nominal optimum a bound must lie to exceed the true cost with a given probability.</summary>
internal abstract record Margin
{
    /// <summary>Fewer trials than this say nothing about the spread of their errors.</summary>
    public const int LeastTrials = 6;

    /// <summary>
    /// A small sample has seldom seen its own tail, so its spread is pooled with this many rows' worth of the overall one.
    /// </summary>
    protected const double PooledRows = 15;

    /// <summary>The margin for one query.</summary>
    /// <param name="spread">That of the nominal decision's cost under the forecast.</param>
    /// <param name="size">The forecast's effective size.</param>
    /// <param name="leverage">That of <see cref="Forecast"/>.</param>
    public abstract double For(CostSpread spread, double size, double leverage);
}

/// <summary>The least radius at which the worst-case cost exceeds the nominal optimum by a margin.</summary>
/// <param name="rule">Gives the margin.</param>
/// <param name="fallback">For a query that has no nominal optimum.</param>
internal sealed class ConfidenceSizer(Margin rule, RootSizer fallback) : Sizer
{
    private const int MostSteps = 30;

    public Margin Rule => rule;

    public RootSizer Fallback => fallback;

    public override double Radius(RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation) =>
        Solve(problem, forecast, options, cancellation).Radius;

    public override RobustSolution Solve(
        RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation, RobustSolution? neighbour = null)
    {
        RobustSolution SolveAt(double radius, RobustSolution? near) =>
            problem.SolveNear(near, forecast.Sample, options.Ball(radius), options.Solver, cancellation);

        if (forecast.Ordinary is { } ordinary)
        {
            return SolveAt(Radius(problem, new Forecast(ordinary, forecast.Leverage), options, cancellation), neighbour);
        }

        RobustSolution solution = SolveAt(0, neighbour);
        if (solution.Status != SolveStatus.Optimal)
        {
            // A problem that is unbounded without a ball may have an optimum with one.
            return solution.Status == SolveStatus.Infeasible ? solution : fallback.Solve(problem, forecast, options, cancellation);
        }

        double margin = rule.For(CostSpread.Of(problem, solution, forecast.Sample), solution.EffectiveSamples, forecast.Leverage);
        double target = solution.WorstCaseCost + margin;

        // The bound is concave in the radius, so Newton's method climbs to the target from below. Where the bound stops rising
        // the ball holds the worst of the support, and the bound is certain.
        for (int step = 0; step < MostSteps && solution.Status == SolveStatus.Optimal; step++)
        {
            double missing = target - solution.WorstCaseCost, radius = solution.Radius + missing / solution.PriceOfRobustness;
            bool rising = solution.PriceOfRobustness * solution.Radius >= 1e-6 * margin || step == 0;
            if (missing <= 1e-3 * margin || margin <= 0 || !rising || !double.IsFinite(radius))
            {
                break;
            }

            solution = SolveAt(radius, solution);
        }

        return solution;
    }
}
