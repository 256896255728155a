namespace NwDroEngine;

/// <summary>Which rows each decision of a backtest may see. The rows are taken to run from oldest to newest.</summary>
public sealed record BacktestSplit
{
    private BacktestSplit(int rows, bool isRolling)
    {
        Rows = rows;
        IsRolling = isRolling;
    }

    /// <summary>
    /// The number of rows that each decision sees, and so the zero-based row of the first decision. With a
    /// <see cref="FitOptions.Gap"/> of g, a window starts deciding g − 1 rows later, and a training set is fitted without its last
    /// g − 1 rows.
    /// </summary>
    public int Rows { get; }

    /// <summary>Whether those are the latest rows, rather than the first.</summary>
    public bool IsRolling { get; }

    /// <summary>Each row is decided from the rows just before it.</summary>
    /// <param name="window">How many.</param>
    public static BacktestSplit Rolling(int window) => new(Require.AtLeast(window, 1), true);

    /// <summary>Everything is fitted once on the first rows, and all later rows are decided from that fit.</summary>
    /// <param name="trainingRows">How many.</param>
    public static BacktestSplit TrainTest(int trainingRows) =>
        new(Require.AtLeast(trainingRows, 1, "number of training rows"), false);
}

/// <summary>How a backtest fits and reports its policies.</summary>
public sealed record BacktestOptions
{
    /// <summary>The weighting, ball, gap, seed and threads. The naive policies use all but the weighting.</summary>
    public FitOptions Fit { get; init => field = value ?? throw new ArgumentNullException(nameof(Fit)); } = FitOptions.Default;

    /// <summary>
    /// Each rule here gives one naive and one weighted robust policy. When empty, the rule of <see cref="Fit"/> is used.
    /// </summary>
    public IReadOnlyList<RadiusRule> Radii { get; init => field = Problems.Given.Copy(value, nameof(Radii)); } = [];

    /// <summary>
    /// The periods between tunings of a rolling window; by default a third of the window, and at least 20. Weights, scaling and
    /// the shift's coefficients follow the window in every period.
    /// </summary>
    public int? RetuneEvery
    {
        get;
        init => field = value is { } periods ? Require.AtLeast(periods, 1, "number of periods between tunings") : null;
    }

    /// <summary>
    /// Whether a portfolio's returns are in percent. Holdings drift accordingly, and the results come out as fractions.
    /// </summary>
    public bool Percent { get; init; }

    /// <summary>The periods from one trade of a portfolio to the next; 1 by default. Its holdings drift between.</summary>
    public int RebalanceEvery { get; init => field = Require.AtLeast(value, 1, "number of periods between trades"); } = 1;

    /// <summary>
    /// When each asset is listed; by default always. A trade is among the assets that are listed in all the rows that it sees, and
    /// still are. The history's values outside a listing are not used, so 0 will do.
    /// </summary>
    public IReadOnlyList<Listing>? Listings
    {
        get;
        init => field = value is null ? null : Problems.Given.Copy(value, nameof(Listings));
    }

    /// <summary>The size of the packs in which a <see cref="Newsvendor"/> orders; by default any quantity can be bought.</summary>
    public double? Pack { get; init => field = value is { } size ? Require.Positive(size, "pack size") : null; }

    /// <summary>Is told the share of the work done, from 0 to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Whether no solve starts from the period before. The benchmarks measure the warm starts against that.</summary>
    internal bool SolvesCold { get; init; }
}
