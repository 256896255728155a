using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>nwdro backtest newsvendor and backtest solve.</summary>
internal sealed class CostsBacktest(Run run) : Backtester<CostResult>(run)
{
    protected override string ValueKey => "cost";

    protected override (string, string, bool)[] Columns =>
    [
        ("item", "item", false), ("policy", "policy", false), ("radius", "radius", false), ("total cost", "totalCost", false),
        ("mean cost", "meanCost", false), ("mean bound", "meanBound", false), ("saving", "saving", true),
        ("standard error", "savingStandardError", true), ("service level", "serviceLevel", true),
    ];

    public static int Newsvendor(Run run) => new CostsBacktest(run).Execute(NewsvendorSetup.Read);

    public static int Solve(Run run) => new CostsBacktest(run).Execute(ModelFile.Read);

    protected override BacktestResult<CostResult> Test(Training training, BacktestSplit split, BacktestOptions options) =>
        Backtest.Costs(
            training.Subject.Problem, training.History, split, options with { Pack = training.Subject.Stock?[0].Pack }, Run.Cancellation);

    protected override IEnumerable<Fields> Rows(Tested<CostResult> tested, Func<Fields> begin) => !tested.Subject.IsOrders
        ? tested.Result.Policies.Select(policy =>
            WithCosts(begin().With(policy), policy.MeanCost, policy.MeanBound, policy.Saving, policy.SavingStandardError))
        : tested.Subject.DecisionNames.SelectMany((name, index) => tested.Result.Policies.Select(policy =>
        {
            (Fields fields, ItemResult item) = (begin(), policy.Items[index]);
            fields["item"] = name;
            WithCosts(fields.With(policy), item.MeanCost, policy.MeanBound, item.Saving, item.SavingStandardError);
            fields["serviceLevel"] = item.ServiceLevel;
            return fields;
        }));

    protected override void AddTotal(Fields fields, PolicyTotal total)
    {
        WithCosts(fields, total.Mean, total.MeanBound, total.Saving, total.SavingStandardError)["totalCost"] = total.Sum;
        if (total.ServiceLevel is { } level)
        {
            fields["serviceLevel"] = level;
        }
    }

    protected override IReadOnlyList<double> Values(CostResult policy) => policy.Costs;

    protected override void Explain(Summary summary, List<Tested<CostResult>> tested, bool isMany)
    {
        summary.Say("The saving is against naive-so, which ignores the covariates and has no ball.");
        if (tested[0].Subject.Problem is MultiItemNewsvendor)
        {
            summary.Say("The bound is for all items together.");
        }

        bool hasItems = !isMany && tested.Count > 1 && tested.TrueForAll(each => each.Ahead == tested[0].Ahead);
        foreach ((int index, CostResult policy) in tested[0].Result.Policies.Index())
        {
            Share? mean = Share.Of(tested.Average(each => each.Result.Policies[index].Saving));
            if (hasItems && policy.Policy == Policy.NwDro && mean is not null)
            {
                summary.Say($"Over the {tested.Count} items, the mean saving of {Policies.Label(policy)} is {mean}.");
            }
        }

        if (!isMany && tested is [{ Result.LastFit: { Validation: not null } report }])
        {
            summary.Say($"The last tuning: {report}");
        }
    }

    protected override Chart Draw(Tested<CostResult> tested, bool isAlone)
    {
        IReadOnlyList<CostResult> policies = tested.Result.Policies;
        string title = $"Cumulative saving on {tested.Title}";
        var chart = new Chart(title, Chart.Rows(tested.Rows), Chart.Linear("cost saved against naive-so")) { IsWide = isAlone };
        IReadOnlyList<double> baseline = policies.First(policy => policy.Policy == Policy.NaiveSo).Costs;
        foreach (CostResult policy in policies)
        {
            double total = 0;
            chart.Line(
                Policies.Label(policy),
                policy.Periods.Select((period, index) => (period.Row, Saved: baseline[index] - policy.Costs[index]))
                    .Where(period => double.IsFinite(period.Saved))
                    .Select(period => (Chart.RowPosition(tested.Rows, period.Row), total += period.Saved)));
        }

        return chart;
    }

    private static Fields WithCosts(Fields fields, double meanCost, double meanBound, double? saving, double? standardError)
    {
        fields["meanCost"] = meanCost;
        fields["meanBound"] = meanBound;
        fields["saving"] = saving;
        fields["savingStandardError"] = standardError;
        return fields;
    }
}
