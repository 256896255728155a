using NwDroEngine.Lp;

namespace NwDroEngine;

/// <summary>The ways of deciding that backtests and studies compare.</summary>
public enum Policy
{
    /// <summary>
    /// The same share of every asset. It respects a turnover limit and pays trading costs, but ignores other limits.
    /// </summary>
    EqualWeight,

    /// <summary>All rows weigh the same, and the radius is 0.</summary>
    NaiveSo,

    /// <summary>Rows are weighed by their covariates, and the radius is 0.</summary>
    NwSo,

    /// <summary>All rows weigh the same, within a ball.</summary>
    NaiveDro,

    /// <summary>Rows are weighed by their covariates, within a ball.</summary>
    NwDro,
}

/// <summary>What one policy decided for one row, knowing only its covariates and earlier rows.</summary>
/// <param name="Row">The zero-based row of the history.</param>
/// <param name="Status">How the solve ended.</param>
/// <param name="Decision">The decision. Where there was none, it is empty, or for a portfolio the holdings that were kept.</param>
/// <param name="Radius">The radius of the ball.</param>
/// <param name="Bound">The worst-case cost. It is not finite where nothing was solved.</param>
public readonly record struct BacktestPeriod(
    int Row, SolveStatus Status, IReadOnlyList<double> Decision, double Radius, double Bound);

/// <summary>The outcome of a backtest.</summary>
/// <typeparam name="T">What is reported of each policy.</typeparam>
public sealed class BacktestResult<T>
    where T : PolicyResult
{
    internal BacktestResult(T[] policies, FitReport lastFit, Tuning.Warning[] warnings)
    {
        Policies = Array.AsReadOnly(policies);
        LastFit = lastFit;
        (Warnings, WarningCodes) = Tuning.Warning.Split(warnings);
    }

    /// <summary>The policies in the order of <see cref="Policy"/>, the robust ones once for each radius rule.</summary>
    public IReadOnlyList<T> Policies { get; }

    /// <summary>What the last tuning chose for the weighted policies.</summary>
    public FitReport LastFit { get; }

    /// <summary>A sentence for each fallback or doubt, however many periods it concerns.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="WarningCode"/> of each warning.</summary>
    public IReadOnlyList<string> WarningCodes { get; }
}

/// <summary>One policy's decisions in a backtest.</summary>
public abstract class PolicyResult
{
    private protected PolicyResult(Backtesting.Contender contender, BacktestPeriod[] periods)
    {
        Policy = contender.Policy;
        RadiusRule = contender.Radius;
        Periods = Array.AsReadOnly(periods);

        // Summing differences from the first keeps a fixed radius exact.
        Radius = periods[0].Radius + periods.Average(period => period.Radius - periods[0].Radius);
        Failures = periods.Count(period => period.Status != SolveStatus.Optimal);
    }

    /// <summary>The policy.</summary>
    public Policy Policy { get; }

    /// <summary>The rule for its radius.</summary>
    public RadiusRule RadiusRule { get; }

    /// <summary>Its mean radius.</summary>
    public double Radius { get; }

    /// <summary>Its decisions, oldest first.</summary>
    public IReadOnlyList<BacktestPeriod> Periods { get; }

    /// <summary>The number of periods whose solve did not end optimal.</summary>
    public int Failures { get; }
}
