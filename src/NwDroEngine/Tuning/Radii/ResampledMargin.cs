using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>
/// A margin from the bootstrap-t of the validation errors. It assumes nothing of the weights, or of the shape of the cost.
/// </summary>
/// <remarks>
/// Each validation trial gives a gap g = (realised − nominal cost) / scale, where the scale is the spread of the cost at that
/// row. The mean gap is the optimism of the nominal cost. Around it, the nominal cost errs like a mean of m gaps, m being the
/// effective sample size, and resampling the gaps gives the quantile t of that error in standard errors. Today's margin is
///     scale × [optimism × √(typical m / m) + t × sd(g) × √(1/m + leverage + 1/trials)].
/// </remarks>
/// <param name="PooledSpread">The root mean square of realised less nominal cost.</param>
/// <param name="TypicalSize">The harmonic mean of the trials' effective sizes.</param>
/// <param name="Optimism">The mean gap, if positive.</param>
/// <param name="Error">t × sd(g).</param>
/// <param name="Trials">The number of independent trials.</param>
internal sealed record ResampledMargin(double PooledSpread, double TypicalSize, double Optimism, double Error, double Trials) : Margin
{
    /// <summary>Beyond this size a resampled mean is as good as normal, and longer resamples only cost time.</summary>
    private const int LongestResample = 200;

    private const int Resamples = 1000;

    public static ResampledMargin From(Trial[] trials, Validation validation, double confidence, FitOptions options)
    {
        double count = Math.Min(trials.Length, validation.DistinctCount), typical = 1 / trials.Average(trial => 1 / trial.EffectiveSize);
        double pooled = trials.Aggregate(0.0, (sum, trial) => double.Hypot(sum, trial.Realized - trial.Nominal)) / Math.Sqrt(trials.Length);
        double[] gaps = Array.ConvertAll(
            trials, trial => pooled > 0 ? (trial.Realized - trial.Nominal) / Scale(trial.Spread.Standard, trial.EffectiveSize, pooled) : 0);
        var summary = new ColumnSummary(gaps);
        int block = validation.IsTimeOrdered ? Math.Max((int)Math.Cbrt(gaps.Length), Math.Min(options.Gap, gaps.Length / 4)) : 1;
        int size = (int)Math.Clamp(Math.Min(typical, count), LeastTrials, LongestResample);
        double quantile =
            summary.IsConstant ? 0 : ResampledQuantile(gaps, summary, size, block, confidence, new SeededRandom(options.Seed, 1));

        // Resampling cannot reach beyond the gaps seen, so the normal quantile is a floor.
        double error = Math.Max(quantile, Normal.Quantile(confidence)) * (summary.IsConstant ? 1 : summary.Deviation);
        return new ResampledMargin(pooled, typical, Math.Max(summary.Mean, 0), error, count);
    }

    public override double For(CostSpread spread, double size, double leverage) => Scale(spread.Standard, size, PooledSpread) *
        (Optimism * Math.Sqrt(Math.Max(1, TypicalSize / size)) + Error * Math.Sqrt(1 / size + leverage + 1 / Trials));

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

    private static double Scale(double spread, double size, double pooled) =>
        double.Hypot(Math.Sqrt(size) * spread, Math.Sqrt(PooledRows) * pooled) / Math.Sqrt(size + PooledRows);
}
