using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Decisions as people see them.</summary>
internal static class DecisionSummary
{
    private const int MostSentences = 10;

    private static readonly string[] CostHeadings = ["worst-case cost", "nominal cost", "radius", "effective samples"];

    public static Summary Of(List<Answer> answers, Run run)
    {
        var summary = new Summary();
        if (answers.Exists(answer => answer.HasDecision))
        {
            AddTables(summary, answers);
        }

        foreach (Answer answer in answers)
        {
            if (answer.Solution.Status != SolveStatus.Optimal && summary.Parts.Count < MostSentences)
            {
                summary.Say($"{answer.Today.Place}{Statuses.Word(answer.Solution.Status)}: {answer.Solution.Reason}");
            }
        }

        Explain(summary, answers);
        if (run.Arguments.Has(Options.WorstCase))
        {
            WorstCaseSummary.Add(summary, answers, run.Cancellation);
        }

        return summary;
    }

    private static void AddTables(Summary summary, List<Answer> answers)
    {
        Answer first = answers[0];
        if (first.Subject.Problem is Newsvendor)
        {
            summary.Add(Rows(answers, ["item", "order"], answer => [answer.Subject.Name, Value(answer, 0)]));
        }
        else if (answers.Count > 1)
        {
            summary.Add(SideBySide(answers));
        }
        else
        {
            summary.Add(Listed(first));
            summary.Add(Rows(answers, [], _ => []));
        }
    }

    private static double? Value(Answer answer, int index) => answer.HasDecision ? answer.Solution.Decision[index] : null;

    /// <summary>A row for each answer: its query, the given cells, and its costs.</summary>
    private static TextTable Rows(List<Answer> answers, string[] headings, Func<Answer, object?[]> cells)
    {
        int skipped = answers[0].Today.Number > 0 ? 0 : 1;
        string[] all = ["query", .. headings, .. CostHeadings];
        var table = new TextTable(all[skipped..]);
        foreach (Answer answer in answers)
        {
            RobustSolution solution = answer.Solution;
            object[] costs = [solution.WorstCaseCost, solution.NominalCost, solution.Radius, solution.EffectiveSamples];
            object?[] row = [answer.Today.Label, .. cells(answer), .. costs];
            table.Add(row[skipped..]);
        }

        return table;
    }

    /// <summary>A column for each decision, but none for an asset that is never held.</summary>
    private static TextTable SideBySide(List<Answer> answers)
    {
        Subject subject = answers[0].Subject;
        int[] shown =
            [.. Enumerable.Range(0, subject.DecisionNames.Count).Where(index => answers.Exists(answer => IsShown(answer, index)))];
        return Rows(
            answers,
            [.. shown.Select(index => subject.DecisionNames[index])],
            answer => [.. shown.Select(index => (object?)Value(answer, index))]);
    }

    private static TextTable Listed(Answer answer)
    {
        Subject subject = answer.Subject;
        TextTable table = subject.IsOrders ? new("item", "order") : subject.Problem is Portfolio ? new("asset", "share") : new(
            "decision", "value");
        for (int index = 0; index < subject.DecisionNames.Count; index++)
        {
            if (IsShown(answer, index))
            {
                table.Add(subject.DecisionNames[index], Value(answer, index));
            }
        }

        return table;
    }

    private static bool IsShown(Answer answer, int index) =>
        answer.Subject.Problem is not Portfolio || Value(answer, index) is not (0 or null);

    private static void Explain(Summary summary, List<Answer> answers)
    {
        bool namesItems = answers.Exists(answer => !ReferenceEquals(answer.Subject, answers[0].Subject));
        foreach (Answer answer in answers)
        {
            if (answer.Today.Number == answers[0].Today.Number && answer.Rule.Report.Validation is not null)
            {
                summary.Say($"{(namesItems ? answer.Subject.Name + ": " : "")}{answer.Rule.Report}");
            }
        }

        if (answers is [{ Solution: PortfolioSolution { Turnover: > 0 } portfolio }])
        {
            summary.Say($"The turnover from the holdings is {TextTable.Number(portfolio.Turnover)}.");
        }

        if (answers.Exists(answer => answer is { Solution: NewsvendorSolution { IgnoresRadius: true, Radius: > 0 } }))
        {
            summary.Say("Here the radius raises the worst-case cost but not the order. With --order 2 the order responds too.");
        }
    }
}
