using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Backtesting;

/// <summary>One policy's holdings as they are traded and drift from period to period.</summary>
internal sealed class Account(Portfolio portfolio, History history, BacktestOptions options)
{
    private readonly double _unit = options.Percent ? 100 : 1;
    private double[]? _holdings = portfolio.Holdings?.ToArray();
    private double _traded;
    private int _invested;

    public List<BacktestPeriod> Periods { get; } = [];

    /// <summary>After trading costs, as fractions if the history is in percent.</summary>
    public List<double> Returns { get; } = [];

    public double MeanTurnover => _invested == 0 ? 0 : _traded / _invested;

    /// <summary>Today's problem. With no holdings to start from, the first purchase is free and unlimited.</summary>
    public Portfolio Problem => _holdings is null ? portfolio.WithoutTrading() : portfolio.WithHoldings(_holdings);

    /// <summary>As near to equal shares of the listed assets as the turnover limit allows.</summary>
    public BacktestPeriod EqualShares(int row, Universe universe)
    {
        double[] shares =
            [.. universe.Widen(Array.ConvertAll(WeightedSample.Uniform(universe.Assets.Length), share => share * portfolio.Net))];
        double needed = Turnover(shares, row);
        for (int k = 0; k < universe.Assets.Length && needed > portfolio.TurnoverLimit; k++)
        {
            int j = universe.Assets[k];
            shares[j] = _holdings![j] + (shares[j] - _holdings[j]) * portfolio.TurnoverLimit / needed;
        }

        return new BacktestPeriod(row, SolveStatus.Optimal, shares, 0, double.NaN);
    }

    /// <summary>The next period, with no allocation to trade to.</summary>
    public BacktestPeriod NoTrade() => Periods[Periods.Count - 1] with
    {
        Row = Periods[Periods.Count - 1].Row + 1,
        Status = SolveStatus.Optimal,
        Decision = [],
        Bound = double.NaN,
    };

    /// <summary>
    /// Trades to the period's allocation and earns its row. With no allocation the holdings stay, or else it is cash. A share of an
    /// asset that is no longer listed earns nothing, as if it had been sold at its last price.
    /// </summary>
    public void Live(BacktestPeriod period)
    {
        double[] shares = period.Decision.Count > 0 ? [.. period.Decision] : _holdings ?? new double[history.Dimension];
        double[] outcome = history.Outcome(period.Row).ToArray();
        for (int j = 0; j < outcome.Length; j++)
        {
            outcome[j] = IsListed(j, period.Row) ? outcome[j] : 0;
        }

        double turnover = Turnover(shares, period.Row), gross = Sums.OfProducts(shares, outcome) / _unit;
        (_traded, _invested) = (_traded + turnover, _invested + (_holdings is null ? 0 : 1));
        Periods.Add(period with { Decision = Array.AsReadOnly(shares) });
        Returns.Add(gross - portfolio.TradingCost * turnover / _unit);
        if (period.Decision.Count == 0 && _holdings is null)
        {
            return;
        }

        // Once all wealth is lost there are no shares of it, and the allocation stands in for them.
        _holdings = new double[shares.Length];
        for (int j = 0; j < shares.Length; j++)
        {
            _holdings[j] = gross > -1 ? shares[j] * (1 + outcome[j] / _unit) / (1 + gross) : shares[j];
        }
    }

    private bool IsListed(int asset, int row) => options.Listings?[asset].Holds(row) != false;

    /// <summary>What is held of an asset that had no return in the row before is cash, and giving it up is no trade.</summary>
    private double Turnover(double[] shares, int row)
    {
        double turnover = 0;
        for (int j = 0; j < _holdings?.Length; j++)
        {
            turnover += IsListed(j, row - 1) ? Math.Abs(shares[j] - _holdings[j]) : 0;
        }

        return turnover;
    }
}
