using System.Diagnostics;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Answers the queries of one series with its rules.</summary>
internal sealed class Decider(Run run, SeriesJob job)
{
    // A batch can have the same warning for every row. JSON keeps them all.
    private const int MostWarnedAnswers = 5;

    private readonly double[] radii = run.Arguments.Numbers(Options.Curve);
    private readonly SolverOptions solver = run.SolverOptions() with { Threads = job.Threads };

    /// <summary>The answers by period ahead, then by query, item and radius.</summary>
    /// <param name="periods">For each period ahead, the rule of each item and the queries.</param>
    public List<Answer> DecideAll(IEnumerable<(Fitted[] Items, Today[] Queries)> periods)
    {
        List<Question> questions = [];
        bool namesItems = false, isBatch = false;
        foreach ((Fitted[] items, Today[] queries) in periods)
        {
            (namesItems, isBatch) = (items.Length > 1, isBatch || queries.Length > 1);
            double[]? given = run.Arguments.Has(Options.Evaluate) ? Given(items) : null;
            foreach (Today today in queries)
            {
                for (int item = 0; item < items.Length; item++)
                {
                    questions.Add(new Question(items[item], today, given is null || items.Length == 1 ? given : [given[item]]));
                }
            }
        }

        List<Answer> answers = [];
        if (isBatch && !run.Arguments.Has(Options.Verbose))
        {
            SeriesRunner.InOrder(questions, job.Threads, Decide, answers.AddRange);
        }
        else
        {
            questions.ForEach(question => answers.AddRange(Decide(question)));
        }

        Warn(answers, namesItems);
        return answers;
    }

    /// <summary>The decision that the user fixed. Assets that are not named have no share.</summary>
    private double[] Given(Fitted[] items)
    {
        var portfolio = items[0].Subject.Problem as Portfolio;
        string[] names = [.. items.SelectMany(item => item.Subject.DecisionNames)];
        double[] values = run.Arguments.NumberEach(Options.Evaluate, names, portfolio is null ? double.NaN : 0);
        if (portfolio is not null && Math.Abs(values.Sum() - portfolio.Net) > 0.01)
        {
            job.Options.Warn(Code.SharesSum, $"The shares of --evaluate sum to {values.Sum():G6}, not {portfolio.Net}.");
        }

        return values;
    }

    /// <summary>One answer, or one for each radius of a curve.</summary>
    private Answer[] Decide(Question question)
    {
        (Fitted fitted, Today today, double[]? given) = question;
        try
        {
            long start = Stopwatch.GetTimestamp();
            if (given is not null || radii.Length > 0 || fitted.Subject.Stock is not null
                || fitted.Subject.Problem != fitted.Rule.Problem)
            {
                return DecideAsAsked(question, start);
            }

            Advice advice = fitted.Rule.Decide(fitted.Subject.Complete(today.Query), run.Cancellation);
            var ball = new WassersteinBall(advice.Solution.Radius, fitted.Rule.Options.Order, fitted.Rule.Options.Norm);
            return
            [
                new Answer(fitted.Subject, today, advice.Solution, ball, Run.SecondsSince(start))
                {
                    Fitted = fitted,
                    Warnings = Notice.Of(advice.WarningCodes, advice.Warnings),
                },
            ];
        }
        catch (ArgumentException fault) when (fault.ParamName == "query")
        {
            throw new InputException(today.Place + Tool.Explain(fault));
        }
    }

    private Answer[] DecideAsAsked(Question question, long start)
    {
        (Fitted fitted, Today today, double[]? given) = question;
        Subject subject = fitted.Subject;
        Outlook outlook = fitted.Rule.Given(subject.Complete(today.Query), run.Cancellation);
        Replenishment? stock = subject.Stock is null ? null : new Replenishment(subject.Problem, subject.Stock);
        double weighing = Run.SecondsSince(start);
        return Array.ConvertAll(radii.Length > 0 ? radii : [outlook.Ball.Radius], radius =>
        {
            long solving = Stopwatch.GetTimestamp();
            WassersteinBall ball = UsageException.Guard(() => outlook.Ball with { Radius = radius });
            Purchase? purchase = given is null
                ? stock?.Solve(outlook.Sample, ball, solver, run.Cancellation)
                : stock?.Evaluate(given, outlook.Sample, ball, run.Cancellation);
            RobustSolution solution = purchase?.Solution ?? (given is null
                ? subject.Problem.Solve(outlook.Sample, ball, solver, run.Cancellation)
                : subject.Problem.Evaluate(given, outlook.Sample, ball, run.Cancellation));
            return new Answer(subject, today, solution, ball, weighing + Run.SecondsSince(solving))
            {
                Fitted = fitted,
                Orders = purchase?.Orders,
                Warnings = Notice.Of(outlook.WarningCodes, outlook.Warnings),
                IsEvaluation = given is not null,
            };
        });
    }

    private void Warn(List<Answer> answers, bool namesItems)
    {
        List<Answer> warned = answers.FindAll(answer => answer.Warnings.Count > 0);
        for (int index = 0; index < Math.Min(warned.Count, MostWarnedAnswers); index++)
        {
            foreach (Notice warning in warned[index].Warnings)
            {
                string item = namesItems ? $"{warned[index].Subject.Name}: " : "";
                job.Tell(warning with { Text = warned[index].Today.Place + item + warning.Text });
            }
        }

        if (warned.Count > MostWarnedAnswers)
        {
            string code = warned[MostWarnedAnswers].Warnings[0].Code;
            job.Tell(new Notice(code, $"{warned.Count - MostWarnedAnswers} more results have such warnings; --json lists them."));
        }
    }

    private sealed record Question(Fitted Fitted, Today Today, double[]? Given);
}
