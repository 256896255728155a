using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>One subject's backtest.</summary>
internal sealed record Tested<T>(Subject Subject, RowLabels Rows, BacktestResult<T> Result, Notice[] Warnings, int Gap)
    where T : PolicyResult
{
    public int Ahead => Subject.Target?.Ahead ?? 0;

    /// <summary>The subject among the others of its run, for a title.</summary>
    public string Title => $"{(Subject.Key.IsNamed ? $"{Subject.Key}, " : "")}{Subject.Name}{(Ahead > 0 ? $", {Ahead} ahead" : "")}";
}

/// <summary>
/// What the backtests of costs and of returns have in common: running the series, and giving their results and total.
/// </summary>
internal abstract class Backtester<T>
    where T : PolicyResult
{
    private const int MostCharted = 12;

    // The series of a run can be thousands, and only the first are kept whole.
    private readonly List<Tested<T>> kept = [];
    private readonly List<Fields> results = [], periods = [];
    private readonly SortedDictionary<int, BacktestTotal> totals = [];
    private readonly BacktestSplit split;
    private readonly RadiusRule[] radii;
    private bool hasFailures;

    protected Backtester(Run run)
    {
        Run = run;
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Window, Options.Train);
        arguments.OnlyWith(Options.Window, Options.Retune);
        split = arguments.Has(Options.Window) ? BacktestSplit.Rolling(arguments.Integer(Options.Window, 1, 0))
            : arguments.Has(Options.Train) ? BacktestSplit.TrainTest(arguments.Integer(Options.Train, 1, 0))
            : throw new InputException(
                $"{arguments.Command.Name} needs --window N (rolling) or --train N (fitted once on the first N rows).");
        radii = FitSetup.Radii(arguments);
    }

    protected Run Run { get; }

    /// <summary>The key of a period's cost or return, in --periods.</summary>
    protected abstract string ValueKey { get; }

    /// <summary>The table's columns after the series: each one's heading and key, and whether it is a percentage.</summary>
    protected abstract (string Heading, string Key, bool IsShare)[] Columns { get; }

    public int Execute(Func<Run, Setup> read)
    {
        Setup setup = read(Run);
        var runner = new SeriesRunner(Run);
        runner.Each(setup.Source, (data, job) => Test(setup.Problems(data, job), job), Add);
        bool isMany = setup.Source.KeyNames.Length > 0;
        List<Fields> sums = isMany
            ? [.. totals.SelectMany(total => total.Value.Policies.Select(policy => TotalRow(total.Key, policy)))]
            : [];
        Print(isMany ? sums : results);

        var summary = new Summary();
        if (sums.Count > 0)
        {
            summary.Add(Table(sums, []));
            summary.Say($"That is the total of the {runner.Count - runner.Failures} series below.");
        }

        if (results.Count > 0)
        {
            summary.Add(Table(results, setup.Source.KeyNames));
        }

        runner.SayFailures(summary);
        if (kept.Count > 0)
        {
            summary.Say(Periods(kept[0], isMany));
            Explain(summary, kept, isMany);
        }

        if (Run.ShowsSummary)
        {
            summary.Write(Run.Terminal);
        }

        Run.Save(Options.Out, writer => Csv.Write(writer, [.. results, .. sums]));
        Run.Save(Options.Report, writer => new Page(Run, summary)
            .Charts(kept.Select(tested => Draw(tested, isAlone: kept.Count == 1))).Write(writer, Run.Terminal.Warnings));
        Run.Save(Options.Periods, writer => Csv.Write(writer, periods));
        return hasFailures || runner.Failures > 0 ? ExitCode.NoOptimum : ExitCode.Answered;
    }

    protected abstract BacktestResult<T> Test(Training training, BacktestSplit split, BacktestOptions options);

    /// <summary>A subject's results as scripts see them, each begun by the given function.</summary>
    protected abstract IEnumerable<Fields> Rows(Tested<T> tested, Func<Fields> begin);

    protected abstract void AddTotal(Fields fields, PolicyTotal total);

    protected abstract IReadOnlyList<double> Values(T policy);

    protected abstract void Explain(Summary summary, List<Tested<T>> tested, bool isMany);

    protected abstract Chart Draw(Tested<T> tested, bool isAlone);

    private static Fields Begin(SeriesKey key, int ahead)
    {
        Fields fields = Fields.Of(key);
        if (ahead > 0)
        {
            fields["ahead"] = ahead;
        }

        return fields;
    }

    private Tested<T>[] Test(Training[] problems, SeriesJob job) =>
    [
        .. from ahead in DataSetup.Horizons(Run.Arguments)
           from problem in problems
           select Test(problem.For(ahead, split), job, namesItem: problems.Length > 1),
    ];

    private Tested<T> Test(Training training, SeriesJob job, bool namesItem)
    {
        (Subject subject, Arguments arguments) = (training.Subject, Run.Arguments);
        BacktestResult<T> result;
        using (var progress = new ProgressBar(Run.Terminal, subject.Problem is Newsvendor ? subject.Name : "backtest"))
        {
            var options = new BacktestOptions
            {
                Fit = FitSetup.Read(Run, training, job),
                Radii = radii,
                RetuneEvery = arguments.Has(Options.Retune) ? arguments.Integer(Options.Retune, 1, 0) : null,
                Progress = arguments.Has(Options.Verbose) || job.Key.IsNamed ? null : progress,
            };
            result = training.Located(() => Test(training, split, options));
        }

        Notice[] warnings = FitSetup.Warnings(result.WarningCodes, result.Warnings);
        Array.ForEach(warnings, warning => job.Tell(namesItem ? warning with { Text = $"{subject.Name}: {warning.Text}" } : warning));
        return new Tested<T>(subject, RowLabels.Of(training.Data), result, [.. job.Warnings, .. warnings], training.Gap);
    }

    private void Add(Tested<T>[] series)
    {
        foreach (Tested<T> tested in series)
        {
            Fields[] rows = [.. Rows(tested, () => Begin(tested.Subject.Key, tested.Ahead)).Select(row => row.With(tested.Warnings))];
            results.AddRange(rows);
            hasFailures |= tested.Result.Policies.Any(policy => policy.Failures > 0);
            if (kept.Count < MostCharted || !tested.Subject.Key.IsNamed)
            {
                kept.Add(tested);
            }

            if (Run.Arguments.Has(Options.Periods))
            {
                periods.AddRange(tested.Result.Policies.SelectMany(policy => PeriodRows(tested, policy)));
            }

            if (tested.Subject.Key.IsNamed)
            {
                totals.TryAdd(tested.Ahead, new BacktestTotal());
                totals[tested.Ahead].Add(tested.Result, tested.Rows.Dates is { } dates ? Stamp.Starts(dates) : null);
                Print(rows);
            }
        }
    }

    private void Print(IEnumerable<Fields> rows)
    {
        foreach (Fields row in Run.IsJson ? rows : [])
        {
            Run.Terminal.Write(Json.Line(row));
        }
    }

    private Fields TotalRow(int ahead, PolicyTotal total)
    {
        Fields fields = Begin(SeriesKey.None, ahead);
        fields.Insert(0, "total", true);
        fields["policy"] = Policies.Word(total.Policy);
        fields["radiusRule"] = total.RadiusRule.ToString();
        fields["periods"] = total.Periods;
        fields["failures"] = total.Failures;
        AddTotal(fields, total);
        return fields;
    }

    private TextTable Table(List<Fields> rows, string[] keyNames)
    {
        // A total has no mean radius, so it shows the rule.
        string radius = rows[0].ContainsKey("total") ? "radiusRule" : "radius";
        List<(string Heading, string Key, bool IsShare)> columns =
            [.. Columns.Select(column => column.Key == "radius" ? column with { Key = radius } : column)];
        columns.RemoveAll(column => !rows[0].ContainsKey(column.Key));
        if (DataSetup.Horizons(Run.Arguments).Length > 1)
        {
            columns.Insert(0, ("ahead", "ahead", false));
        }

        var table = new TextTable([.. keyNames, .. columns.Select(column => column.Heading)]);
        foreach (Fields row in rows)
        {
            IEnumerable<object?> key = (row.GetValueOrDefault("series") as Fields)?.Values ?? Enumerable.Empty<object?>();
            table.Add([.. key, .. columns.Select(column => column.IsShare ? Share.Of(row[column.Key]) : row[column.Key])]);
        }

        return table;
    }

    /// <summary>Says which rows were decided, and from which.</summary>
    private string Periods(Tested<T> tested, bool isMany)
    {
        IReadOnlyList<BacktestPeriod> decided = tested.Result.Policies[0].Periods;
        string source = (split.IsRolling, tested.Gap > 1) switch
        {
            (true, false) => $"the {split.Rows} rows before it",
            (true, true) => $"the {split.Rows} rows that end {tested.Gap} before it",
            (false, false) => $"the first {split.Rows} rows",
            _ => $"the first {split.Rows - tested.Gap + 1} rows, whose outcomes are known by then",
        };
        return $"{(isMany ? tested.Subject.Key.Prefix : "")}{decided.Count} periods, {(tested.Rows.Dates is null ? "lines " : "")}" +
            $"{tested.Rows[decided[0].Row]} to {tested.Rows[decided[^1].Row]}, each decided from {source}.";
    }

    /// <summary>A policy's decisions and what came of them.</summary>
    private IEnumerable<Fields> PeriodRows(Tested<T> tested, T policy) => policy.Periods.Zip(Values(policy), (period, value) =>
    {
        Subject subject = tested.Subject;
        Fields fields = Begin(subject.Key, tested.Ahead);
        fields[tested.Rows.Heading] = tested.Rows[period.Row];
        if (subject.Problem is Newsvendor)
        {
            fields["item"] = subject.Name;
        }

        fields["policy"] = Policies.Word(policy.Policy);
        fields["radiusRule"] = policy.RadiusRule.ToString();
        fields["radius"] = period.Radius;
        fields["status"] = Statuses.Word(period.Status);
        fields["bound"] = period.Bound;
        fields[ValueKey] = value;
        fields["decision"] = Fields.Of(subject.Problem is Newsvendor ? ["order"] : subject.DecisionNames, period.Decision);
        return fields;
    });
}
