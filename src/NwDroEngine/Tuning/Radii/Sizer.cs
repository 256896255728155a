namespace NwDroEngine.Tuning;

/// <summary>A radius rule with whatever it learnt from validation: picks today's radius and solves at it.</summary>
internal abstract class Sizer
{
    public abstract double Radius(RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation);

    /// <summary>Solves at today's radius, with a warm start from a neighbour if one is given.</summary>
    public virtual RobustSolution Solve(
        RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation, RobustSolution? neighbour = null) =>
        problem.SolveNear(
            neighbour, forecast.Sample, options.Ball(Radius(problem, forecast, options, cancellation)), options.Solver, cancellation);
}

/// <summary>A radius that depends at most on the size of the history.</summary>
internal sealed class ScheduledSizer(RadiusRule rule) : Sizer
{
    public override double Radius(RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation) =>
        rule.For(forecast.Sample.Count, forecast.Sample.Dimension);
}

/// <summary>A factor over the root of the effective sample size, the rate at which a sample's error shrinks.</summary>
internal sealed class RootSizer(double factor) : Sizer
{
    /// <summary>The largest factor tried is twice the outcomes' spread, and each of the others is half the next.</summary>
    private const int Factors = 8;

    public double Factor => factor;

    /// <summary>The rule for want of validation: the outcomes' spread times (½ + the normal quantile of the confidence).</summary>
    public static RootSizer RuleOfThumb(History history, RadiusRule rule, FitOptions options)
    {
        double quantile = rule.Kind == RadiusRule.Form.Confidence ? Math.Max(0, Normal.Quantile(rule.Value)) : 0;
        return new RootSizer(Spread(history, options.Norm) * (0.5 + quantile));
    }

    /// <summary>
    /// The factor whose decisions cost least. Each cost is averaged with its neighbours', so a lucky one does not win. It is null if the
    /// sweep gave no decision at all.
    /// </summary>
    public static RootSizer? Cheapest(History history, FitOptions options, Func<double[], Losses[]> sweep)
    {
        double spread = Spread(history, options.Norm);
        double[] factors = [0, .. Enumerable.Range(2 - Factors, Factors).Select(power => Math.ScaleB(spread, power))];
        Losses[] losses = sweep(factors);
        double Smoothed(int k) => losses[Math.Max(k - 1, 0)].Mean + 2 * losses[k].Mean + losses[Math.Min(k + 1, Factors)].Mean;

        int best = 0;
        for (int k = 1; k < factors.Length; k++)
        {
            bool cheaper = losses[k].Failures == losses[best].Failures
                ? Smoothed(k) < Smoothed(best) - 1e-6 * Math.Abs(Smoothed(best))
                : losses[k].Failures < losses[best].Failures;
            best = cheaper ? k : best;
        }

        return double.IsNaN(losses[best].Mean) ? null : new RootSizer(factors[best]);
    }

    public override double Radius(RobustProblem problem, Forecast forecast, FitOptions options, CancellationToken cancellation) =>
        factor / Math.Sqrt(forecast.Sample.EffectiveSize);

    /// <summary>The mean distance of the outcomes from their mean: the radius that could move them all onto it.</summary>
    private static double Spread(History history, GroundNorm norm)
    {
        double[] weights = new Weighting.Weigher(history, Kernel.Uniform).Weigh([]), mean = new double[history.Dimension];
        for (int row = 0; row < weights.Length; row++)
        {
            Weighting.Sums.AddMultiple(weights[row], history.Outcome(row), mean);
        }

        double spread = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            spread += weights[row] * Transport.Ground.Distance(history.Outcome(row), mean, norm);
        }

        return spread;
    }
}
