using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>nwdro backtest portfolio.</summary>
internal sealed class ReturnsBacktest(Run run) : Backtester<ReturnResult>(run)
{
    protected override string ValueKey => "return";

    protected override (string, string, bool)[] Columns =>
    [
        ("policy", "policy", false), ("radius", "radius", false), ("Sharpe", "sharpe", false), ("mean return", "meanReturn", false),
        ("CVaR", "cvar", false), ("tail mean", "tailMean", false), ("CEQ", "ceq", false), ("turnover", "turnover", false),
    ];

    public static int Portfolio(Run run) => new ReturnsBacktest(run).Execute(PortfolioSetup.Read);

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

    protected override BacktestResult<ReturnResult> Test(Training training, BacktestSplit split, BacktestOptions options)
    {
        options = options with
        {
            Percent = Run.Arguments.Has(Options.Percent),
            RebalanceEvery = Run.Arguments.Integer(Options.Rebalance, 1, 1),
            Listings = PortfolioSetup.Listings(training.Data),
        };
        return Backtest.Returns((Portfolio)training.Subject.Problem, training.History, split, options, Run.Cancellation);
    }

    protected override IEnumerable<Fields> Rows(Tested<ReturnResult> tested, Func<Fields> begin) =>
        tested.Result.Policies.Select(policy => WithMetrics(begin(), policy));

    protected override void AddTotal(Fields fields, PolicyTotal total) => fields["meanReturn"] = total.Mean;

    protected override IReadOnlyList<double> Values(ReturnResult policy) => policy.Returns;

    protected override void Explain(Summary summary, List<Tested<ReturnResult>> tested, bool isMany)
    {
        if (Run.Arguments.Integer(Options.Rebalance, 1, 1) is > 1 and int periods)
        {
            summary.Say($"Each policy trades once in {periods} periods, and its holdings drift between.");
        }

        summary.Say("Figures are per period, after trading costs. CEQ is the mean return less its variance.");
        if (!isMany && tested is [{ Result.LastFit: { Validation: not null } report }])
        {
            summary.Say($"The last tuning: {report}");
        }
    }

    /// <summary>
    /// Wealth compounds on a logarithmic scale. If a return is -100% or worse there is none left, and returns are summed.
    /// </summary>
    protected override Chart Draw(Tested<ReturnResult> tested, bool isAlone)
    {
        (RowLabels data, IReadOnlyList<ReturnResult> policies) = (tested.Rows, tested.Result.Policies);
        string series = tested.Subject.Key.Prefix + (isAlone || tested.Ahead == 0 ? "" : $"{tested.Ahead} ahead: ");
        bool compounds = policies.All(
            policy => policy.Returns.All(value => value > -1) && Math.Abs(policy.Returns.Sum(double.LogP1)) < 100);
        Chart chart = compounds
            ? new($"{series}Growth of 1", Chart.Rows(data), Chart.Logarithmic("wealth")) { IsWide = isAlone }
            : new($"{series}Cumulative return", Chart.Rows(data), Chart.Linear("sum of returns")) { IsWide = isAlone };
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
