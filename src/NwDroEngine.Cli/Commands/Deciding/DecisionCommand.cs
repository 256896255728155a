using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>nwdro newsvendor, portfolio and solve: for each series, fit, and decide for each period ahead and query.</summary>
internal sealed class DecisionCommand
{
    private readonly Run run;
    private readonly Setup setup;
    private readonly QuerySource queries;
    private readonly RadiusRule? radius;

    private DecisionCommand(Run run, Func<Run, Setup> read)
    {
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Curve, Options.Radius, Options.Confidence, Options.SaveRule);
        RadiusRule[] rules = FitSetup.Radii(arguments);
        radius = rules.Length > 1
            ? throw Options.Radius.Error("give one radius, with a point as the decimal mark. For several, give --curve.")
            : arguments.Has(Options.Curve) ? RadiusRule.Fixed(0) : rules.Length > 0 ? rules[0] : null;
        (this.run, setup) = (run, read(run));

        // A rule can be saved for later without a query for today.
        string[] covariates = setup.Source.Request.Covariates;
        OnlySaves = arguments.Has(Options.SaveRule) && covariates.Length > 0 && !arguments.Has(Options.At)
            && !arguments.Has(Options.Queries);
        queries = new QuerySource(run, OnlySaves ? [] : covariates, setup.Source.KeyNames, arguments.Has(Options.Ahead));
    }

    private bool OnlySaves { get; }

    public static int Newsvendor(Run run) => new DecisionCommand(run, NewsvendorSetup.Read).Execute();

    public static int Portfolio(Run run)
    {
        run.Arguments.OnlyWith(Options.Holdings, Options.MaxTurnover, Options.TradingCost);
        return new DecisionCommand(run, PortfolioSetup.Read).Execute();
    }

    public static int Solve(Run run) => new DecisionCommand(run, ModelFile.Read).Execute();

    private int Execute()
    {
        var runner = new SeriesRunner(run);
        var output = new DecisionOutput(run, runner, streams: true);
        using RuleSaver? saver = RuleSaver.For(run);
        runner.Each(
            setup.Source,
            (data, job) =>
            {
                (Fitted[] Items, Today[] Queries)[] periods = Fit(data, job);
                DecisionRule[] rules = saver is null ? [] : [.. periods.SelectMany(period => period.Items).Select(RuleNote.Attach)];
                return new Decided(output.Prepare(new Decider(run, job).DecideAll(periods), job), rules);
            },
            decided =>
            {
                output.Add(decided.Answers);
                Array.ForEach(decided.Rules, rule => saver!.Add(rule));
            });
        saver?.Finish(run.Terminal);
        string saved = saver?.Count == 1 ? "1 rule" : $"{saver?.Count} rules";
        return output.Finish(OnlySaves ? $"Saved {saved}. 'nwdro decide' takes --at or --queries." : null);
    }

    private (Fitted[], Today[])[] Fit(DataSet data, SeriesJob job)
    {
        Training[] problems = setup.Problems(data, job);
        int[] horizons = DataSetup.Horizons(run.Arguments);
        job.Hint = PatternHint.For(data, setup.Source, run.Arguments);
        var periods = new (Fitted[], Today[])[horizons.Length];
        List<Notice> ofQueries = [];
        using ProgressBar? progress = job.Key.IsNamed || run.Arguments.Has(Options.Verbose)
            ? null
            : new ProgressBar(run.Terminal, "fitting", patience: 0.5);
        for (int period = 0; period < periods.Length; period++)
        {
            var items = new Fitted[problems.Length];
            Today[] todays = [];
            for (int item = 0; item < items.Length; item++)
            {
                // A mistake in a query is found before the fit is waited for.
                Training training = problems[item].For(horizons[period]);
                int known = job.Warnings.Count;
                todays = item > 0 || OnlySaves
                    ? todays
                    : queries.For(training.Subject, training.History, (period, periods.Length), job);
                ofQueries.AddRange(job.Warnings[known..]);
                IProgress<double>? part = progress?.Part((period * items.Length) + item, periods.Length * items.Length);
                FitOptions options = FitSetup.Read(run, training, job) with { Radius = radius, Progress = part };
                items[item] = Fitted.To(training, options, job, ofQueries, run.Cancellation);
            }

            periods[period] = (items, todays);
        }

        return periods;
    }

    private sealed record Decided(SeriesAnswers Answers, DecisionRule[] Rules);
}
