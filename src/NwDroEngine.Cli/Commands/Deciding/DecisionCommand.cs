using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Reports;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>
/// nwdro newsvendor, portfolio and solve: fit, decide for each query, and give the answers in every form asked for.
/// </summary>
internal static class DecisionCommand
{
    // A batch can have the same doubt about every row. JSON keeps them all.
    private const int MostDoubtfulShown = 5;

    public static int Newsvendor(Run run) => Execute(run, NewsvendorSetup.Read(run));

    public static int Portfolio(Run run)
    {
        run.Arguments.OnlyWith(Options.Holdings, Options.MaxTurnover, Options.TradingCost);
        return Execute(run, [PortfolioSetup.Read(run)]);
    }

    public static int Solve(Run run) => Execute(run, [ModelFile.Read(run)]);

    private static int Execute(Run run, Subject[] subjects)
    {
        Today[] queries = Today.Read(run, subjects[0].Data);
        if (run.Arguments.Has(Options.Export)
            && (queries.Length > 1 || subjects.Length > 1 || run.Arguments.List(Options.Curve).Length > 1))
        {
            throw Options.Export.Error(
                "one file holds one program, so ask for one query, one radius, and one item or a --capacity.");
        }

        List<Answer> answers = DecideAll(run, Fit(run, subjects), queries);
        Warn(run, answers, subjects.Length > 1);
        run.Save(Options.Export, writer => LpFile.WriteMps(answers[0].LinearProgram(), writer));
        if (run.ShowsSummary)
        {
            DecisionSummary.Of(answers, run).Write(run.Terminal);
        }

        if (run.IsJson || run.Arguments.Has(Options.Out))
        {
            run.Publish(DecisionFields.Of(answers, run));
        }

        run.Save(Options.Report, writer => DecisionReport.Of(answers, run).Write(writer, run.Terminal.Warnings));
        return answers.TrueForAll(answer => answer.Solution.Status == SolveStatus.Optimal) ? ExitCode.Answered : ExitCode.NoOptimum;
    }

    private static Decider[] Fit(Run run, Subject[] subjects)
    {
        var deciders = new Decider[subjects.Length];
        for (int index = 0; index < subjects.Length; index++)
        {
            deciders[index] = new Decider(
                run, subjects[index], run.Arguments.Has(Options.Evaluate) ? Given(run, subjects, index) : null);
            foreach (string warning in deciders[index].Report.Warnings)
            {
                run.Terminal.Warn(warning);
            }
        }

        return deciders;
    }

    /// <summary>One subject's part of the decision that the user fixed. Assets that are not named have no share.</summary>
    private static double[] Given(Run run, Subject[] subjects, int index)
    {
        bool isPortfolio = subjects[0].Problem is Portfolio;
        string[] names = [.. subjects.SelectMany(subject => subject.DecisionNames)];
        double[] values = run.Arguments.NumberEach(Options.Evaluate, names, isPortfolio ? 0 : double.NaN);
        if (isPortfolio && Math.Abs(values.Sum() - 1) > 0.01)
        {
            run.Terminal.Warn($"The shares of --evaluate sum to {values.Sum():G6}, not 1.");
        }

        return subjects.Length == 1 ? values : [values[index]];
    }

    private static List<Answer> DecideAll(Run run, Decider[] deciders, Today[] queries)
    {
        var parts = new Answer[queries.Length * deciders.Length][];
        void Decide(int index) => parts[index] = deciders[index % deciders.Length].Decide(queries[index / deciders.Length]);
        if (queries.Length > 1 && run.Threads > 1 && !run.Arguments.Has(Options.Verbose))
        {
            InParallel(parts.Length, run.Threads, Decide);
        }

        List<Answer> answers = [];
        for (int index = 0; index < parts.Length; index++)
        {
            if (parts[index] is null)
            {
                Decide(index);
            }

            answers.AddRange(parts[index]);
        }

        return answers;
    }

    /// <summary>
    /// Stops at any failure and leaves the rest undone. The caller then meets the first failure in order, whatever the threads
    /// did.
    /// </summary>
    private static void InParallel(int count, int threads, Action<int> work) =>
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads }, (index, loop) =>
        {
            try
            {
                work(index);
            }
            catch (Exception)
            {
                loop.Break();
            }
        });

    private static void Warn(Run run, List<Answer> answers, bool namesItems)
    {
        List<Answer> doubtful = answers.FindAll(answer => answer.Warnings.Count > 0);
        for (int index = 0; index < Math.Min(doubtful.Count, MostDoubtfulShown); index++)
        {
            foreach (string warning in doubtful[index].Warnings)
            {
                run.Terminal.Warn(
                    $"{doubtful[index].Today.Place}{(namesItems ? doubtful[index].Subject.Name + ": " : "")}{warning}");
            }
        }

        if (doubtful.Count > MostDoubtfulShown)
        {
            run.Terminal.Warn($"{doubtful.Count - MostDoubtfulShown} more results have such warnings; --json lists them.");
        }
    }
}
