using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>nwdro backtest newsvendor and backtest solve.</summary>
internal static class CostsBacktest
{
    public static int Newsvendor(Run run) => Execute(run, new Backtester(run), NewsvendorSetup.Read(run));

    public static int Solve(Run run) => Execute(run, new Backtester(run), [ModelFile.Read(run)]);

    private static int Execute(Run run, Backtester backtester, Subject[] subjects)
    {
        BacktestResult<CostResult>[] results = Array.ConvertAll(subjects, subject =>
            backtester.Test(
                subject, (history, split, options) => Backtest.Costs(subject.Problem, history, split, options, run.Cancellation)));
        foreach ((Subject subject, BacktestResult<CostResult> result) in subjects.Zip(results))
        {
            backtester.Results.AddRange(subject.IsOrders ? ItemRows(subject, result.Policies) : result.Policies.Select(ModelRow));
            foreach (CostResult policy in result.Policies)
            {
                backtester.KeepPeriods(subject, policy, "cost", policy.Costs);
            }
        }

        backtester.Summary.Add(Table(backtester.Results, subjects[0].IsOrders));
        backtester.SayPeriods(subjects[0].Data);
        Explain(backtester.Summary, subjects, results);
        return backtester.Finish(
            () => subjects.Zip(results, (subject, result) => Savings(subject, result.Policies, isWide: subjects.Length == 1)));
    }

    private static IEnumerable<Fields> ItemRows(Subject subject, IReadOnlyList<CostResult> policies) =>
        subject.DecisionNames.SelectMany((name, index) => policies.Select(policy =>
        {
            ItemResult item = policy.Items[index];
            Fields fields = Row(new Fields { ["item"] = name }, policy, item.MeanCost, item.Saving, item.SavingStandardError);
            fields["serviceLevel"] = item.ServiceLevel;
            return fields;
        }));

    private static Fields ModelRow(CostResult policy) =>
        Row([], policy, policy.MeanCost, policy.Saving, policy.SavingStandardError);

    private static Fields Row(Fields fields, CostResult policy, double meanCost, double? saving, double? standardError)
    {
        fields.With(policy);
        fields["meanCost"] = meanCost;
        fields["meanBound"] = policy.MeanBound;
        fields["saving"] = saving;
        fields["savingStandardError"] = standardError;
        return fields;
    }

    private static TextTable Table(List<Fields> rows, bool hasItems)
    {
        string[] headings = ["item", "policy", "radius", "mean cost", "mean bound", "saving", "standard error", "service level"];
        Range shown = hasItems ? .. : 1..^1;
        var table = new TextTable(headings[shown]);
        foreach (Fields row in rows)
        {
            object?[] cells =
            [
                row.GetValueOrDefault("item"), row["policy"], row["radius"], row["meanCost"], row["meanBound"],
                Share.Of(row["saving"]), Share.Of(row["savingStandardError"]), Share.Of(row.GetValueOrDefault("serviceLevel")),
            ];
            table.Add(cells[shown]);
        }

        return table;
    }

    private static void Explain(Summary summary, Subject[] subjects, BacktestResult<CostResult>[] results)
    {
        summary.Say("The saving is against naive-so, which ignores the covariates and has no ball.");
        if (subjects[0].Problem is MultiItemNewsvendor)
        {
            summary.Say("The bound is for all items together.");
        }

        foreach ((int index, CostResult policy) in results[0].Policies.Index())
        {
            Share? mean = Share.Of(results.Average(result => result.Policies[index].Saving));
            if (subjects.Length > 1 && policy.Policy == Policy.NwDro && mean is not null)
            {
                summary.Say($"Over the {subjects.Length} items, the mean saving of {Policies.Label(policy)} is {mean}.");
            }
        }

        if (results is [{ LastFit.Validation: not null } only])
        {
            summary.Say($"The last tuning: {only.LastFit}");
        }
    }

    private static Chart Savings(Subject subject, IReadOnlyList<CostResult> policies, bool isWide)
    {
        string title = $"Cumulative saving on {subject.Name}";
        var chart = new Chart(title, Chart.Rows(subject.Data), Chart.Linear("cost saved against naive-so")) { IsWide = isWide };
        IReadOnlyList<double> baseline = policies.First(policy => policy.Policy == Policy.NaiveSo).Costs;
        foreach (CostResult policy in policies)
        {
            double total = 0;
            chart.Line(
                Policies.Label(policy),
                policy.Periods.Select((period, index) => (period.Row, Saved: baseline[index] - policy.Costs[index]))
                    .Where(period => double.IsFinite(period.Saved))
                    .Select(period => (Chart.RowPosition(subject.Data, period.Row), total += period.Saved)));
        }

        return chart;
    }
}
