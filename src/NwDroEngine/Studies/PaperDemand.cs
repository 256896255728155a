using NwDroEngine.Tuning;

namespace NwDroEngine.Studies;

/// <summary>
/// One simulated history from the paper's newsvendor, and a day to decide for. Temperature is N(20, 2²), the day is uniform over
/// the week, and demand is N(100 + (temperature − 20) + 20·weekend, 4²).
/// </summary>
internal sealed class PaperDemand
{
    private const double Noise = 4;

    /// <summary>A normal law is stood in for by this many of its quantiles, which is within 0.002 of it in W₁.</summary>
    private const int Quantiles = 4096;

    private static readonly double[] StandardQuantiles =
        [.. Enumerable.Range(0, Quantiles).Select(k => Normal.Quantile((k + 0.5) / Quantiles))];

    private readonly double _mean;

    /// <summary>Covariates of pure noise come from a stream of their own, so adding them leaves all else as it was.</summary>
    public PaperDemand(int rows, int noiseCovariates, int seed, int repetition)
    {
        SeededRandom random = new(seed, ((long)rows << 32) + repetition), noise = new(~(long)seed, ((long)rows << 32) + repetition);
        var covariates = new double[rows + 1, 2 + noiseCovariates];
        var demands = new double[rows + 1];
        for (int row = 0; row <= rows; row++)
        {
            (covariates[row, 0], covariates[row, 1]) = (20 + 2 * random.Normal(), random.Below(7) >= 5 ? 1 : 0);
            for (int j = 0; j < noiseCovariates; j++)
            {
                covariates[row, 2 + j] = noise.Normal();
            }

            _mean = 100 + (covariates[row, 0] - 20) + 20 * covariates[row, 1];
            demands[row] = _mean + Noise * random.Normal();
        }

        var all = new History(covariates, demands);
        (History, Today) = (all.Slice(0, rows), all.Encoded(rows));
    }

    public static Newsvendor Problem { get; } = new(underage: 10, overage: 1);

    /// <summary>The least true expected cost, the same on every day.</summary>
    public static double OptimalCost { get; } =
        (Problem.Underage + Problem.Overage) * Noise * Normal.Density(Normal.Quantile(Problem.ShortageChance));

    public History History { get; }

    /// <summary>The encoded covariates of the day to decide for.</summary>
    public double[] Today { get; }

    /// <summary>The Gaussian kernel with the rule-of-thumb bandwidth √2·n^(−1/(4 + covariates)).</summary>
    public Kernel RuleOfThumb => Kernel.Gaussian(Math.Sqrt(2) * Math.Pow(History.Count, -1.0 / (4 + History.CovariateCount)));

    /// <summary>The true expected cost of an order today.</summary>
    public double TrueCost(double order) =>
        Problem.Overage * (order - _mean) + (Problem.Underage + Problem.Overage) * Noise * Normal.Excess((order - _mean) / Noise);

    /// <summary>The true distribution of today's demand.</summary>
    public WeightedSample TrueLaw() => new(Array.ConvertAll(StandardQuantiles, quantile => _mean + Noise * quantile));
}
