using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>A margin for forests and their mixtures, whose nominal cost is already near the realised one.</summary>
/// <remarks>
/// The margin is optimism + z·√(its error² + sampling error² + drift²), with z the normal quantile of the confidence. The unit u is the
/// mean absolute deviation of today's cost. A standard deviation would grow most where the sample has seen its tail, which is where
/// the nominal cost is least likely to be too low.
/// </remarks>
/// <param name="Unit">The mean of u over the trials.</param>
/// <param name="Shape">The usual ratio of the cost's standard deviation to u. The sampling error is shape·u·√(1/m + leverage).</param>
/// <param name="Optimism">The mean of realised less nominal cost. In time order it is the median of the means of some blocks.</param>
/// <param name="Error">The mean's standard error.</param>
/// <param name="Quantile">z.</param>
/// <param name="Drift">
/// The standard deviation, in units of u, of the change in mean cost from a history to the months after it; 0 for rows in no order.
/// </param>
internal sealed record CalibratedMargin(double Unit, double Shape, double Optimism, double Error, double Quantile, double Drift) : Margin
{
    /// <summary>The drift where the persistence of the model's errors is not known.</summary>
    public const double UsualDrift = 0.24;

    /// <summary>Otherwise it has a fixed part, and one that falls as the root of the independent rows that the history is worth.</summary>
    private const double LeastDrift = 0.1, DriftOfOneRow = 3, MostDrift = 0.5;

    /// <summary>One bad spell, such as a first Christmas, does not move the median of this many blocks.</summary>
    private const int Blocks = 8;

    /// <summary>
    /// A forward fold learns from a part of the rows and decides far past them, so it overstates the optimism of the whole fit. About
    /// this share of it carries over, and of its standard error the part that the drift does not already cover.
    /// </summary>
    private const double CarriedOver = 0.6, ErrorCarriedOver = 0.3;

    /// <summary>
    /// A launch or a first Christmas in the held-out rows makes both the optimism and its error huge, though the whole fit has now seen
    /// it. So each counts for at most this many u, unless the optimism stands clear of its error.
    /// </summary>
    private const double MostUnproven = 0.4;

    /// <summary>The optimism that is left after this many standard errors always counts in full.</summary>
    private const double ProofErrors = 1.5;

    /// <summary>Keeps the unit positive where every forecast was certain and some were wrong.</summary>
    private const double LeastUnit = 0.25;

    /// <summary>The shape of an exponential cost, e/2, for want of any trial with a spread.</summary>
    private const double UsualShape = Math.E / 2;

    /// <summary>That of an exponential cost.</summary>
    private const double UsualSkewness = 2;

    /// <summary>The margin that some trials call for.</summary>
    /// <param name="trials">In the order of their rows.</param>
    /// <param name="history">The rows that the model was fitted to.</param>
    /// <param name="redundancy">How many of them are worth one independent row, if the model has measured that.</param>
    /// <param name="confidence">The probability with which the bound should hold.</param>
    public static CalibratedMargin From(Trial[] trials, History history, double? redundancy, double confidence)
    {
        bool isTimeOrdered = history.IsTimeOrdered;

        // Later folds are more like the whole fit, so the weights rise in a line from 0 to 2.
        double[] weights = [.. trials.Select((_, t) => isTimeOrdered ? 2.0 * t / (trials.Length - 1) : 1)];
        double[] gaps = Array.ConvertAll(trials, trial => trial.Realized - trial.Nominal);
        double optimism = Sums.OfProducts(weights, gaps) / gaps.Length;
        double error = StandardError.OfMean([.. gaps.Select((gap, t) => weights[t] * (gap - optimism))], isTimeOrdered);
        double unit = Math.Max(trials.Average(trial => trial.Spread.Absolute), LeastUnit * gaps.Average(gap => Math.Abs(gap)));
        double[] shapes =
            [.. trials.Where(trial => trial.Spread.Absolute > 1e-9 * unit).Select(trial => trial.Spread.Standard / trial.Spread.Absolute)];

        // In time order the drift covers most of what heavy tails would add, so the lower quartile stands for the median.
        double shape = shapes.Length == 0 ? UsualShape : Selection.Smallest(shapes, shapes.Length / (isTimeOrdered ? 4 : 2));

        // A few skewed costs tend to understate both their mean and their spread. The Cornish-Fisher term of the t statistic allows for
        // that, where the allowance for drift does not already cover it.
        double z = Normal.Quantile(confidence), skew = UsualSkewness * (2 * z * z + 1) / (6 * Math.Sqrt(trials.Length));
        double drift = redundancy is { } rows
            ? Math.Min(double.Hypot(LeastDrift, DriftOfOneRow * Math.Sqrt(rows / history.Count)), MostDrift)
            : UsualDrift;
        return isTimeOrdered
            ? new CalibratedMargin(unit, shape, MedianOfMeans(gaps), error, z, drift)
            : new CalibratedMargin(unit, shape, Math.Max(0, optimism), error, z + skew, 0);
    }

    public override double For(CostSpread spread, double size, double leverage)
    {
        double unit = (size * spread.Absolute + PooledRows * Unit) / (size + PooledRows), share = unit < Unit ? unit / Unit : 1;
        double optimism = share * Optimism, error = share * Error, own = Shape * Shape * (1 / size + leverage);
        if (Drift > 0)
        {
            optimism = Math.Max(Math.Min(CarriedOver * optimism, MostUnproven * unit), optimism - ProofErrors * error);
            (error, own) = (Math.Min(ErrorCarriedOver * error, MostUnproven * unit), own + Drift * Drift);
        }

        return Math.Max(0, optimism + Quantile * double.Hypot(error, unit * Math.Sqrt(own)));
    }

    private static double MedianOfMeans(double[] gaps)
    {
        int blocks = Math.Min(Blocks, gaps.Length);
        double[] means = [.. gaps.Select((gap, t) => (Gap: gap, Block: t * blocks / gaps.Length))
            .GroupBy(each => each.Block, each => each.Gap).Select(block => block.Average()).OrderBy(mean => mean)];
        return (means[(blocks - 1) / 2] + means[blocks / 2]) / 2;
    }
}
