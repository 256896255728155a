using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>nwdro backtest portfolio.</summary>
internal static class ReturnsBacktest
{
    public static int Execute(Run run)
    {
        var backtester = new Backtester(run);
        Subject subject = PortfolioSetup.Read(run);
        BacktestResult<ReturnResult> result = backtester.Test(
            subject, (history, split, options) =>
                Backtest.Returns((Portfolio)subject.Problem, history, split, options, run.Cancellation));

        var table = new TextTable("policy", "radius", "Sharpe", "mean return", "CVaR", "tail mean", "CEQ", "turnover");
        foreach (ReturnResult policy in result.Policies)
        {
            table.Add(
                Policies.Word(policy.Policy), policy.Radius, policy.Sharpe, policy.MeanReturn, policy.Cvar, policy.TailMean,
                policy.CertaintyEquivalent, policy.Turnover);
            backtester.Results.Add(WithMetrics([], policy));
            backtester.KeepPeriods(subject, policy, "return", policy.Returns);
        }

        backtester.Summary.Add(table);
        backtester.SayPeriods(subject.Data);
        backtester.Summary.Say("Figures are per period, after trading costs. CEQ is the mean return less its variance.");
        if (result.LastFit.Validation is not null)
        {
            backtester.Summary.Say($"The last tuning: {result.LastFit}");
        }

        return backtester.Finish(() => [Growth(subject.Data, result.Policies)]);
    }

    /// <summary>Adds a policy's keys.</summary>
    public static Fields WithMetrics(Fields fields, ReturnResult policy)
    {
        fields.With(policy);
        fields["sharpe"] = policy.Sharpe;
        fields["cvar"] = policy.Cvar;
        fields["tailMean"] = policy.TailMean;
        fields["ceq"] = policy.CertaintyEquivalent;
        fields["turnover"] = policy.Turnover;
        fields["meanReturn"] = policy.MeanReturn;
        return fields;
    }

    /// <summary>
    /// Wealth compounds on a logarithmic scale. If a return is -100% or worse there is none left, and returns are summed.
    /// </summary>
    private static Chart Growth(DataSet data, IReadOnlyList<ReturnResult> policies)
    {
        bool compounds = policies.All(
            policy => policy.Returns.All(value => value > -1) && Math.Abs(policy.Returns.Sum(double.LogP1)) < 100);
        Chart chart = compounds
            ? new("Growth of 1", Chart.Rows(data), Chart.Logarithmic("wealth")) { IsWide = true }
            : new("Cumulative return", Chart.Rows(data), Chart.Linear("sum of returns")) { IsWide = true };
        foreach (ReturnResult policy in policies)
        {
            double total = compounds ? 1 : 0;
            chart.Line(
                Policies.Label(policy),
                policy.Periods.Zip(
                    policy.Returns,
                    (period, value) => (Chart.RowPosition(data, period.Row), total += compounds ? total * value : value)));
        }

        return chart;
    }
}
