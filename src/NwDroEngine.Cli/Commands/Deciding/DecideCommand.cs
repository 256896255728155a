using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>nwdro decide: answers from saved rules, as the command that saved them would.</summary>
internal sealed class DecideCommand
{
    private readonly Run run;
    private readonly QuerySource queries;
    private readonly ItemTable items;
    private readonly (string Column, string Value)[] filters;
    private readonly (int, int) shard;

    private DecideCommand(Run run, Fitted first)
    {
        (this.run, Subject subject) = (run, first.Subject);
        string[] keyNames = subject.Key.Columns;
        if (!subject.IsOrders && Array.Find([Options.OnHand, Options.Pack, Options.Items], run.Arguments.Has) is { } ofOrders)
        {
            throw ofOrders.Error("this is not a rule for orders.");
        }

        if (subject.Problem is not Portfolio && run.Arguments.Has(Options.Holdings))
        {
            throw Options.Holdings.Error("this is not a rule for a portfolio.");
        }

        if (keyNames.Length == 0 && Array.Find([Options.Where, Options.Shard], run.Arguments.Has) is { } ofSeries)
        {
            throw ofSeries.Error("the rule was saved without --by, so it has no series to choose from.");
        }

        filters = Array.ConvertAll(
            DataSetup.Filters(run.Arguments),
            filter => (keyNames[Values.IndexOf(Options.Where, filter.Column, keyNames)], Labels.Fold(filter.Value)));
        shard = DataSetup.Shard(run.Arguments);
        queries = new QuerySource(run, NamesOf(first), keyNames, subject.Target is not null);
        items = new ItemTable(run, keyNames, hasItems: true);
    }

    public static int Execute(Run run)
    {
        string path = run.Arguments.Operands[0];
        using Stream stream = FileBytes.Open(path);
        try
        {
            using IEnumerator<Fitted> rules =
                DecisionRule.LoadAll(stream, new RuleLoadOptions { Threads = run.Threads }).Select(RuleNote.Read).GetEnumerator();
            rules.MoveNext();
            return new DecideCommand(run, rules.Current).Decide(rules);
        }
        catch (InvalidDataException fault)
        {
            throw new InputException($"{(path == FileBytes.StandardInput ? "standard input" : path)}: {fault.Message}");
        }
    }

    private static string[] NamesOf(Fitted fitted) =>
        Array.ConvertAll(QuerySource.Named(fitted.Subject, fitted.Rule.History), covariate => covariate.Name);

    /// <summary>Nothing is printed until the whole file has proved sound.</summary>
    private int Decide(IEnumerator<Fitted> rules)
    {
        var runner = new SeriesRunner(run);
        var output = new DecisionOutput(run, runner, streams: false);
        runner.Each(Series(rules), 0, (fitted, job) => output.Prepare(Decide(fitted, job), job), output.Add);
        return runner.Count == 0 && filters.Length > 0 && !run.Arguments.Has(Options.Shard)
            ? throw Options.Where.Error($"no series of {run.Arguments.Operands[0]} matches.")
            : output.Finish(null);
    }

    /// <summary>The chosen series, each with its rules: one for each period ahead and item.</summary>
    private IEnumerable<(SeriesKey, List<Fitted>)> Series(IEnumerator<Fitted> rules)
    {
        (Fitted first, bool isMore) = (rules.Current, true);
        while (isMore)
        {
            SeriesKey key = rules.Current.Subject.Key;
            List<Fitted> own = [];
            for (; isMore && rules.Current.Subject.Key.Values.SequenceEqual(key.Values); isMore = rules.MoveNext())
            {
                run.Cancellation.ThrowIfCancellationRequested();
                own.Add(IsLike(rules.Current, first) ? rules.Current : throw new InvalidDataException(
                    "Its rules are of different commands. Only the parts of one command can be joined."));
            }

            if (key.IsIn(shard) && filters.GroupBy(filter => filter.Column, filter => filter.Value)
                .All(filter => filter.Contains(Labels.Fold(key.Values[Array.IndexOf(key.Columns, filter.Key)]))))
            {
                yield return (key, own);
            }
        }
    }

    private static bool IsLike(Fitted rule, Fitted other) =>
        rule.Subject.Key.Columns.SequenceEqual(other.Subject.Key.Columns)
        && rule.Subject.Problem.GetType() == other.Subject.Problem.GetType()
        && (rule.Subject.Target is null) == (other.Subject.Target is null) && NamesOf(rule).SequenceEqual(NamesOf(other));

    private List<Answer> Decide(List<Fitted> rules, SeriesJob job)
    {
        Fitted[][] periods = [.. rules.GroupBy(rule => rule.Subject.Target?.Ahead).Select(period => AsOfToday([.. period], job))];
        foreach (Notice warning in rules.SelectMany(rule => rule.Warnings).Distinct())
        {
            job.Tell(warning);
        }

        Today[] QueriesFor(int period) =>
            queries.For(periods[period][0].Subject, periods[period][0].Rule.History, (period, periods.Length), job);
        return new Decider(run, job).DecideAll([.. periods.Select((items, period) => (items, QueriesFor(period)))]);
    }

    /// <summary>Today's stock, packs and holdings replace those that were saved.</summary>
    private Fitted[] AsOfToday(Fitted[] rules, SeriesJob job) => rules[0].Subject.IsOrders ? WithStock(rules, job)
        : run.Arguments.Has(Options.Holdings) ? Array.ConvertAll(rules, rule => WithHoldings(rule, job))
        : rules;

    private Fitted WithHoldings(Fitted rule, SeriesJob job)
    {
        var portfolio = (Portfolio)rule.Subject.Problem;
        double[] holdings = PortfolioSetup.Holdings(run.Arguments, rule.Subject.OutcomeNames, portfolio.Net, job);
        return rule with { Subject = rule.Subject with { Problem = UsageException.Guard(() => portfolio.WithHoldings(holdings)) } };
    }

    private Fitted[] WithStock(Fitted[] rules, SeriesJob job)
    {
        ItemFacts[] facts = items.Of(job, [.. rules.SelectMany(rule => rule.Subject.DecisionNames)]);
        return [.. rules.Select((rule, index) =>
        {
            Subject subject = rule.Subject;
            IReadOnlyList<Newsvendor> saved = (subject.Problem as MultiItemNewsvendor)?.Items ?? [(Newsvendor)subject.Problem];
            ItemFacts[] own = facts[(index * saved.Count)..((index + 1) * saved.Count)];
            if (own.Where((fact, item) => !fact.HasCostsOf(saved[item])).Any())
            {
                job.Options.Warn(
                    Code.NoEffect,
                    $"The costs of '{subject.Name}' in --items are not those that the rule was fitted for, which stay.");
            }

            Stock[] stock = [.. own.Select((fact, item) =>
                new Stock { OnHand = fact.OnHand ?? subject.Stock?[item].OnHand ?? 0, Pack = fact.Pack ?? subject.Stock?[item].Pack })];
            return items.HasStock ? rule with { Subject = subject with { Stock = stock } } : rule;
        })];
    }
}
