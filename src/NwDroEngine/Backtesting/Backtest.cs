using NwDroEngine.Backtesting;

namespace NwDroEngine;

/// <summary>
/// Compares the policies out of sample. Each decision, and all tuning behind it, sees only earlier rows and its own row's
/// covariates. Periods run in parallel, and the results do not depend on the number of threads.
/// </summary>
public static class Backtest
{
    /// <summary>Compares what the four policies' decisions cost, for a newsvendor or any other problem.</summary>
    /// <param name="problem">The decision to be made in each period.</param>
    /// <param name="history">The rows, oldest first.</param>
    /// <param name="split">Which rows each decision sees. At least one row must be left to decide.</param>
    /// <param name="options">How the policies are fitted; by default everything is tuned.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static BacktestResult<CostResult> Costs(
        RobustProblem problem,
        History history,
        BacktestSplit split,
        BacktestOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new BacktestOptions();
        Check(problem, history, split, options);
        var replay = new Replay(problem, history, split, Contenders(problem, options), options, cancellation);
        Track[] tracks = replay.Run();
        CostResult[] results = Array.ConvertAll(tracks, track => new CostResult(problem, history, track, tracks[0]));
        return new BacktestResult<CostResult>(results, replay.LastFit, replay.Warnings(results));
    }

    /// <summary>
    /// Compares what the five policies' portfolios earn. Holdings drift with the returns, and turnover limits and trading costs
    /// count from them. If the portfolio has no holdings, its first purchase is free.
    /// </summary>
    /// <param name="portfolio">The attitude to risk and the limits.</param>
    /// <param name="history">The rows, oldest first, with one outcome for each asset.</param>
    /// <param name="split">Which rows each decision sees. At least one row must be left to decide.</param>
    /// <param name="options">How the policies are fitted; by default everything is tuned.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static BacktestResult<ReturnResult> Returns(
        Portfolio portfolio,
        History history,
        BacktestSplit split,
        BacktestOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(portfolio);
        options ??= new BacktestOptions();
        return Returns(portfolio, history, split, Contenders(portfolio, options), options, cancellation);
    }

    internal static BacktestResult<ReturnResult> Returns(
        Portfolio portfolio,
        History history,
        BacktestSplit split,
        Contender[] contenders,
        BacktestOptions options,
        CancellationToken cancellation)
    {
        Check(portfolio.Holdings is null ? portfolio.WithoutTrading() : portfolio, history, split, options);
        var replay = new Replay(portfolio.WithoutTrading(), history, split, contenders, options, cancellation);
        Account[] accounts = Array.ConvertAll(contenders, _ => new Account(portfolio, history, options.Percent));
        if (portfolio.DependsOnHoldings)
        {
            replay.Run(accounts);
        }
        else
        {
            foreach ((Track track, Account account) in replay.Run().Zip(accounts))
            {
                Array.ForEach(track.Periods, account.Live);
            }
        }

        var equal = new Account(portfolio, history, options.Percent);
        for (int row = split.Rows; row < history.Count; row++)
        {
            equal.Live(equal.EqualShares(row));
        }

        ReturnResult[] results =
        [
            new(new Contender(Policy.EqualWeight, RadiusRule.Fixed(0)), equal, portfolio.Tail),
            .. contenders.Select((contender, c) => new ReturnResult(contender, accounts[c], portfolio.Tail)),
        ];
        return new BacktestResult<ReturnResult>(results, replay.LastFit, replay.Warnings(results));
    }

    private static Contender[] Contenders(RobustProblem problem, BacktestOptions options) =>
        Contender.All(options.Radii.Count > 0 ? options.Radii : [options.Fit.Radius ?? RadiusRule.DefaultFor(problem)]);

    private static void Check(RobustProblem problem, History history, BacktestSplit split, BacktestOptions options)
    {
        DecisionRule.Check(problem, history, options.Fit);
        ArgumentNullException.ThrowIfNull(split);
        if (split.Rows >= history.Count)
        {
            throw new ArgumentException(
                $"The {(split.IsRolling ? "window" : "training set")} of {Require.Text(split.Rows)} rows leaves no row to decide: " +
                $"the history has only {Require.Text(history.Count)}.",
                nameof(split));
        }
    }
}
