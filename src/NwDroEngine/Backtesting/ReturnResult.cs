using NwDroEngine.Backtesting;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>What one policy's portfolio earned out of sample, for each period and after trading costs.</summary>
public sealed class ReturnResult : PolicyResult
{
    internal ReturnResult(Contender contender, Account account, double tail)
        : base(contender, [.. account.Periods])
    {
        double[] returns = [.. account.Returns], losses = Array.ConvertAll(returns, gain => -gain);
        var summary = new ColumnSummary(returns);
        Returns = Array.AsReadOnly(returns);
        MeanReturn = summary.Mean;
        Sharpe = summary.IsConstant ? null : summary.Mean / summary.Deviation;
        CertaintyEquivalent = summary.Mean - summary.Deviation * summary.Deviation;
        Turnover = account.MeanTurnover;

        double[] weights = WeightedSample.Uniform(losses.Length);
        double valueAtRisk = WeightedQuantile.BelowTail(losses, weights, tail);
        Cvar = valueAtRisk + WeightedQuantile.Deviations(losses, weights, valueAtRisk).Above / tail;

        // The interpolated quantile lies at or just above this return, and below the next.
        double edge = Selection.Smallest(returns, (int)(tail * (returns.Length - 1)));
        TailMean = -returns.Where(gain => gain <= edge).Average();
    }

    /// <summary>The return of each period.</summary>
    public IReadOnlyList<double> Returns { get; }

    /// <summary>Their mean.</summary>
    public double MeanReturn { get; }

    /// <summary>The mean over the sample standard deviation, not annualised; null if the returns do not vary.</summary>
    public double? Sharpe { get; }

    /// <summary>The mean loss in the portfolio's tail share of the periods, with a fraction of the period on its edge.</summary>
    public double Cvar { get; }

    /// <summary>The mean loss of the periods at or beyond the interpolated tail quantile: the paper's "E-CVaR".</summary>
    public double TailMean { get; }

    /// <summary>The mean less the sample variance.</summary>
    public double CertaintyEquivalent { get; }

    /// <summary>The mean of Σ |allocation − drifted holdings| over the periods that start with holdings.</summary>
    public double Turnover { get; }
}
