using NwDroEngine.Backtesting;

namespace NwDroEngine;

/// <summary>
/// Compares the policies out of sample. Each decision, and all tuning behind it, sees only its own row's covariates and
/// the rows that are at least <see cref="FitOptions.Gap"/> older.
/// Periods run in parallel, and the results do not depend on the number of threads.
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
        DecisionRule.Check(problem, history, options.Fit);
        if (options.RebalanceEvery > 1 || options.Listings is not null)
        {
            throw new ArgumentException("Listings and a rebalancing interval need a backtest of returns.", nameof(options));
        }

        var replay =
            new Replay(problem, history, new Schedule(history, split, options), Contenders(problem, options), options, cancellation);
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
        DecisionRule.Check(portfolio.Holdings is null ? portfolio.WithoutTrading() : portfolio, history, options.Fit);
        Require.Length(
            options.Listings?.Count ?? history.Dimension, history.Dimension, "listings (one for each asset)", nameof(options));
        var schedule = new Schedule(history, split, options);
        var replay = new Replay(portfolio.WithoutTrading(), history, schedule, contenders, options, cancellation);
        Account Follow(Func<Account, Stretch, int, BacktestPeriod> decision)
        {
            var account = new Account(portfolio, history, options);
            foreach (Stretch stretch in replay.Stretches)
            {
                for (int period = stretch.First; period < stretch.End; period++)
                {
                    account.Live(schedule.Trades(period) ? decision(account, stretch, period) : account.NoTrade());
                }
            }

            return account;
        }

        Account equal = Follow((account, stretch, period) => account.EqualShares(schedule.FirstRow + period, stretch.Universe));
        Account[] accounts = portfolio.DependsOnHoldings
            ? replay.Run(() => new Account(portfolio, history, options))
            : Array.ConvertAll(replay.Run(), track => Follow((_, _, period) => track.Periods[period]));
        ReturnResult[] results =
        [
            new(new Contender(Policy.EqualWeight, RadiusRule.Fixed(0)), equal, portfolio.Tail),
            .. contenders.Select((contender, c) => new ReturnResult(contender, accounts[c], portfolio.Tail)),
        ];
        return new BacktestResult<ReturnResult>(results, replay.LastFit, replay.Warnings(results));
    }

    private static Contender[] Contenders(RobustProblem problem, BacktestOptions options) =>
        Contender.All(options.Radii.Count > 0 ? options.Radii : [options.Fit.Radius ?? RadiusRule.DefaultFor(problem)]);
}
