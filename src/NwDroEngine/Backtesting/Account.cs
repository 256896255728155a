using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Backtesting;

/// <summary>One policy's holdings as they are traded and drift from period to period.</summary>
internal sealed class Account(Portfolio portfolio, History history, bool percent)
{
    private readonly double _unit = percent ? 100 : 1;
    private double[]? _holdings = portfolio.Holdings?.ToArray();
    private double _traded;
    private int _trades;

    public List<BacktestPeriod> Periods { get; } = [];

    /// <summary>After trading costs, as fractions if the history is in percent.</summary>
    public List<double> Returns { get; } = [];

    public double MeanTurnover => _trades == 0 ? 0 : _traded / _trades;

    /// <summary>Today's problem. With no holdings to start from, the first purchase is free and unlimited.</summary>
    public Portfolio Problem => _holdings is null ? portfolio.WithoutTrading() : portfolio.WithHoldings(_holdings);

    /// <summary>As near to equal shares as the turnover limit allows.</summary>
    public BacktestPeriod EqualShares(int row)
    {
        double[] shares = WeightedSample.Uniform(history.Dimension);
        double needed = Turnover(shares);
        for (int j = 0; j < shares.Length && needed > portfolio.TurnoverLimit; j++)
        {
            shares[j] = _holdings![j] + (shares[j] - _holdings[j]) * portfolio.TurnoverLimit / needed;
        }

        return new BacktestPeriod(row, SolveStatus.Optimal, shares, 0, double.NaN);
    }

    /// <summary>
    /// Trades to the period's allocation and earns its row. With no allocation the holdings stay, or else it is cash.
    /// </summary>
    public void Live(BacktestPeriod period)
    {
        double[] shares = period.Decision.Count > 0 ? [.. period.Decision] : _holdings ?? new double[history.Dimension];
        ReadOnlySpan<double> outcome = history.Outcome(period.Row);
        double turnover = Turnover(shares), gross = Sums.OfProducts(shares, outcome) / _unit;
        (_traded, _trades) = (_traded + turnover, _trades + (_holdings is null ? 0 : 1));
        Periods.Add(period with { Decision = shares });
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

    private double Turnover(double[] shares) => _holdings is null ? 0 : Transport.Ground.Distance(shares, _holdings, GroundNorm.L1);
}
