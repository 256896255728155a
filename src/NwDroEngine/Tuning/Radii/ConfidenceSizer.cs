using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>The smallest radius that lifts the bound above the true cost with a given probability.</summary>
/// <remarks>
/// Each validation trial gives a gap g = (realised − nominal cost) / scale, where the scale is the spread of the cost at that
/// row. The mean gap is the optimism of the nominal cost. Around it, the nominal cost errs like a mean of m gaps, m being the
/// effective sample size, and resampling the gaps gives the quantile t of that error in standard errors. Today's margin is
///     scale × [optimism × √(typical m / m) + t × sd(g) × √(1/m + leverage + 1/trials)],
/// and the radius is the least at which the worst-case cost exceeds the nominal optimum by the margin.
/// </remarks>
internal sealed class ConfidenceSizer : Sizer
{
    /// <summary>Fewer trials than this say nothing about the spread of the gaps.</summary>
    private const int LeastTrials = 6;

    /// <summary>
    /// A small sample has seldom seen its own tail, so its spread is pooled with this many rows' worth of the overall one.
    /// </summary>
    private const double PooledRows = 15;

    /// <summary>Beyond this size a resampled mean is as good as normal, and longer resamples only cost time.</summary>
    private const int LongestResample = 200;

    private const int Resamples = 1000;
    private const int MostSteps = 30;

    private readonly double _pooledSpread;
    private readonly double _typicalSize;
    private readonly double _optimism;
    private readonly double _error;
    private readonly double _trials;
    private readonly Sizer _fallback;

    private ConfidenceSizer(Trial[] trials, Validation validation, double confidence, FitOptions options, Sizer fallback)
    {
        _fallback = fallback;
        _trials = Math.Min(trials.Length, validation.DistinctCount);
        _typicalSize = 1 / trials.Average(trial => 1 / trial.EffectiveSize);
        _pooledSpread =
            trials.Aggregate(0.0, (sum, trial) => double.Hypot(sum, trial.Realized - trial.Nominal)) / Math.Sqrt(trials.Length);
        double[] gaps = Array.ConvertAll(
            trials, trial => _pooledSpread > 0 ? (trial.Realized - trial.Nominal) / Scale(trial.Spread, trial.EffectiveSize) : 0);
        var summary = new ColumnSummary(gaps);
        int block = validation.IsTimeOrdered ? Math.Max((int)Math.Cbrt(gaps.Length), Math.Min(options.Gap, gaps.Length / 4)) : 1;
        int size = (int)Math.Clamp(Math.Min(_typicalSize, _trials), LeastTrials, LongestResample);
        double quantile =
            summary.IsConstant ? 0 : ResampledQuantile(gaps, summary, size, block, confidence, new SeededRandom(options.Seed, 1));
        _optimism = Math.Max(summary.Mean, 0);

        // Resampling cannot reach beyond the gaps seen, so the normal quantile is a floor.
        _error = Math.Max(quantile, Normal.Quantile(confidence)) * (summary.IsConstant ? 1 : summary.Deviation);
    }

    /// <summary>The sizer, or null if too few trials gave a decision.</summary>
    public static ConfidenceSizer? From(Trial[] trials, Validation validation, double confidence, FitOptions options, Sizer fallback)
    {
        Trial[] usable = Array.FindAll(trials, trial => double.IsFinite(trial.Realized));
        return usable.Length < LeastTrials ? null : new ConfidenceSizer(usable, validation, confidence, options, fallback);
    }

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
            return solution.Status == SolveStatus.Infeasible ? solution : _fallback.Solve(problem, forecast, options, cancellation);
        }

        double margin = Margin(Trials.Spread(problem, solution, forecast.Sample), solution.EffectiveSamples, forecast.Leverage);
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

    /// <summary>
    /// A quantile of (mean gap − resampled mean) / resampled standard error. Blocks keep the gaps' serial correlation.
    /// </summary>
    private static double ResampledQuantile(
        double[] gaps, ColumnSummary all, int size, int block, double confidence, SeededRandom random)
    {
        var pivots = new double[Resamples];
        for (int resample = 0; resample < pivots.Length; resample++)
        {
            double sum = 0, squares = 0;
            for (int drawn = 0, at = 0, left = 0; drawn < size; drawn++, left--)
            {
                (at, left) = left == 0 ? (random.Below(gaps.Length), block) : (at + 1 < gaps.Length ? at + 1 : 0, left);
                double gap = (gaps[at] - all.Mean) / all.Deviation;
                (sum, squares) = (sum + gap, squares + gap * gap);
            }

            // One row's worth of the overall variance keeps a resample of equal gaps from dividing by zero.
            pivots[resample] = -sum / Math.Sqrt(squares - sum * sum / size + 1);
        }

        return Selection.Smallest(pivots, (int)(confidence * Resamples));
    }

    private double Scale(double spread, double size) =>
        double.Hypot(Math.Sqrt(size) * spread, Math.Sqrt(PooledRows) * _pooledSpread) / Math.Sqrt(size + PooledRows);

    private double Margin(double spread, double size, double leverage) => Scale(spread, size) *
        (_optimism * Math.Sqrt(Math.Max(1, _typicalSize / size)) + _error * Math.Sqrt(1 / size + leverage + 1 / _trials));
}
