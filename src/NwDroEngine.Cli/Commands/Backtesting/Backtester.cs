using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>What the backtests of costs and of returns have in common.</summary>
internal sealed class Backtester
{
    private readonly Run run;
    private readonly BacktestSplit split;
    private readonly List<Fields> periods = [];

    public Backtester(Run run)
    {
        this.run = run;
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Window, Options.Train);
        arguments.OnlyWith(Options.Window, Options.Retune);
        split = arguments.Has(Options.Window) ? BacktestSplit.Rolling(arguments.Integer(Options.Window, 1, 0))
            : arguments.Has(Options.Train) ? BacktestSplit.TrainTest(arguments.Integer(Options.Train, 1, 0))
            : throw new InputException(
                $"{arguments.Command.Name} needs --window N (rolling) or --train N (fitted once on the first N rows).");
    }

    public Summary Summary { get; } = new();

    public List<Fields> Results { get; } = [];

    public bool HasFailures { get; private set; }

    public BacktestResult<T> Test<T>(Subject subject, Func<History, BacktestSplit, BacktestOptions, BacktestResult<T>> backtest)
        where T : PolicyResult
    {
        BacktestResult<T> result;
        using (var progress = new ProgressBar(run.Terminal, subject.Problem is Newsvendor ? subject.Name : "backtest"))
        {
            var options = new BacktestOptions
            {
                Fit = FitSetup.Read(run, subject.Data),
                Radii = FitSetup.Radii(run.Arguments),
                RetuneEvery = run.Arguments.Has(Options.Retune) ? run.Arguments.Integer(Options.Retune, 1, 0) : null,
                Percent = run.Arguments.Has(Options.Percent),
                Progress = run.Arguments.Has(Options.Verbose) ? null : progress,
            };
            result = subject.WithHistory(history => backtest(history, split, options));
        }

        foreach (string warning in result.Warnings)
        {
            run.Terminal.Warn(
                subject.Problem is Newsvendor && subject.Data.Outcomes.Length > 1 ? $"{subject.Name}: {warning}" : warning);
        }

        HasFailures |= result.Policies.Any(policy => policy.Failures > 0);
        return result;
    }

    /// <summary>Says which rows were decided, and from which.</summary>
    public void SayPeriods(DataSet data) => Summary.Say(
        $"{data.Count - split.Rows} periods, " +
        $"{(data.IsDated ? "" : "lines ")}{data.Label(split.Rows)} to {data.Label(data.Count - 1)}, each decided from " +
        (split.IsRolling ? $"the {split.Rows} rows before it." : $"the first {split.Rows} rows."));

    /// <summary>Keeps a policy's decisions and what came of them, if --periods asks for them.</summary>
    public void KeepPeriods(Subject subject, PolicyResult policy, string key, IReadOnlyList<double> values)
    {
        foreach ((int index, BacktestPeriod period) in run.Arguments.Has(Options.Periods) ? policy.Periods.Index() : [])
        {
            var fields = new Fields { [subject.Data.IsDated ? "date" : "line"] = subject.Data.Label(period.Row) };
            if (subject.Problem is Newsvendor)
            {
                fields["item"] = subject.Name;
            }

            fields["policy"] = Policies.Word(policy.Policy);
            fields["radiusRule"] = policy.RadiusRule.ToString();
            fields["radius"] = period.Radius;
            fields["status"] = Statuses.Word(period.Status);
            fields["bound"] = period.Bound;
            fields[key] = values[index];
            fields["decision"] = Fields.Of(subject.Problem is Newsvendor ? ["order"] : subject.DecisionNames, period.Decision);
            periods.Add(fields);
        }
    }

    public int Finish(Func<IEnumerable<Reports.Chart>> charts)
    {
        run.Finish(Summary, Results, charts);
        run.Save(Options.Periods, writer => Csv.Write(writer, periods));
        return HasFailures ? ExitCode.NoOptimum : ExitCode.Answered;
    }
}
