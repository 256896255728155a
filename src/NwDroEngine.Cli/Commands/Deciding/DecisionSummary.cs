using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Decisions as people see them.</summary>
internal static class DecisionSummary
{
    private const int MostSentences = 10;
    private const int MostBriefRows = 20;
    private const int PrecedentsNamed = 5;

    private static readonly string[] CostHeadings = ["worst-case cost", "nominal cost", "radius", "effective samples"];

    /// <param name="answers">The answers of all series.</param>
    /// <param name="run">The run.</param>
    /// <param name="runner">Knows which series failed.</param>
    /// <param name="isBrief">Whether the first rows of many series will do, since a file holds them all.</param>
    public static Summary Of(List<Answer> answers, Run run, SeriesRunner runner, bool isBrief)
    {
        var summary = new Summary();
        bool isMany = answers is [{ Subject.Key.IsNamed: true }, ..];
        List<Answer> shown = isMany && isBrief && answers.Count > MostBriefRows ? answers[..MostBriefRows] : answers;
        if (shown.Exists(answer => answer.HasDecision))
        {
            AddTables(summary, shown);
        }

        if (shown.Count < answers.Count)
        {
            summary.Say($"{run.Arguments.Text(Options.Out)} has these and the other {answers.Count - shown.Count} results.");
        }

        foreach (Answer answer in answers)
        {
            if (answer.Solution.Status != SolveStatus.Optimal && summary.Parts.Count < MostSentences)
            {
                string place = answer.Subject.Key.Prefix + answer.Today.Place;
                summary.Say($"{place}{Statuses.Word(answer.Solution.Status)}: {answer.Solution.Reason}");
            }
        }

        runner.SayFailures(summary);
        if (!isMany && answers.Count > 0)
        {
            Explain(summary, answers);
        }

        if (run.Arguments.Has(Options.WorstCase))
        {
            WorstCaseSummary.Add(summary, answers, run.Cancellation);
        }

        return summary;
    }

    /// <summary>The past periods that weigh most in an answer, or none if all weigh alike.</summary>
    public static IReadOnlyList<Precedent> Precedents(Outlook outlook, int count) =>
        outlook.Sample.EffectiveSize < 0.99 * outlook.Sample.Count ? outlook.Precedents(count) : [];

    private static void AddTables(Summary summary, List<Answer> answers)
    {
        Answer first = answers[0];
        if (first.Subject.Problem is Newsvendor)
        {
            bool hasStock = answers.Exists(answer => answer.Orders is not null);
            summary.Add(Rows(answers, OrderHeadings(hasStock), answer => OrderCells(answer, 0, hasStock)));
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

    private static string[] OrderHeadings(bool hasStock) => hasStock ? ["item", "order", "target"] : ["item", "order"];

    private static object?[] OrderCells(Answer answer, int item, bool hasStock) => hasStock
        ? [answer.Subject.DecisionNames[item], Value(answer, item), answer.HasDecision ? answer.Solution.Decision[item] : null]
        : [answer.Subject.DecisionNames[item], Value(answer, item)];

    private static double? Value(Answer answer, int index) => answer.HasDecision && index >= 0 ? answer.Decision[index] : null;

    /// <summary>A row for each answer: its series and query, the given cells, and its costs.</summary>
    private static TextTable Rows(List<Answer> answers, string[] headings, Func<Answer, object?[]> cells)
    {
        bool isLabelled = answers[0].Today.Label is not null;
        string[] query = isLabelled ? [answers[0].Today.Heading] : [];
        var table = new TextTable([.. answers[0].Subject.Key.Columns, .. query, .. headings, .. CostHeadings]);
        foreach (Answer answer in answers)
        {
            RobustSolution solution = answer.Solution;
            object?[] label = isLabelled ? [answer.Today.Label] : [];
            object[] costs = [solution.WorstCaseCost, solution.NominalCost, solution.Radius, solution.EffectiveSamples];
            table.Add([.. answer.Subject.Key.Values, .. label, .. cells(answer), .. costs]);
        }

        return table;
    }

    /// <summary>A column for each decision, but none for an asset that is never held. Series may differ in their assets.</summary>
    private static TextTable SideBySide(List<Answer> answers)
    {
        HashSet<string> held =
            [.. answers.SelectMany(answer => answer.Subject.DecisionNames.Where((_, index) => IsShown(answer, index)))];
        string[] shown = [.. answers.SelectMany(answer => answer.Subject.DecisionNames).Distinct().Where(held.Contains)];
        return Rows(answers, shown, answer =>
        {
            Dictionary<string, int> places = answer.Subject.DecisionNames.Index().ToDictionary(each => each.Item, each => each.Index);
            return [.. shown.Select(name => (object?)Value(answer, places.GetValueOrDefault(name, -1)))];
        });
    }

    private static TextTable Listed(Answer answer)
    {
        Subject subject = answer.Subject;
        bool hasStock = answer.Orders is not null;
        TextTable table = subject.IsOrders ? new(OrderHeadings(hasStock))
            : subject.Problem is Portfolio ? new("asset", "share")
            : new("decision", "value");
        for (int index = 0; index < subject.DecisionNames.Count; index++)
        {
            if (IsShown(answer, index))
            {
                table.Add(OrderCells(answer, index, hasStock));
            }
        }

        return table;
    }

    private static bool IsShown(Answer answer, int index) =>
        answer.Subject.Problem is not Portfolio || Value(answer, index) is not (0 or null);

    private static void Explain(Summary summary, List<Answer> answers)
    {
        Today first = answers[0].Today;
        bool namesItems = answers.Exists(answer => answer.Subject.Name != answers[0].Subject.Name);
        bool hasOneQuery = answers.TrueForAll(answer => (answer.Today.Number, answer.Today.Ahead) == (first.Number, first.Ahead));
        string period = answers.Exists(answer => answer.Today.Ahead != first.Ahead) ? $"For {first.Label}: " : "";
        foreach (Answer answer in answers)
        {
            if ((answer.Today.Number, answer.Today.Ahead) == (first.Number, first.Ahead)
                && answer.Fitted!.Rule.Report is { Validation: not null } report)
            {
                string prefix = period + (namesItems ? answer.Subject.Name + ": " : "");
                summary.Say($"{prefix}{report}");
                if (hasOneQuery && Precedents(answer.Outlook(), PrecedentsNamed) is { Count: > 0 } precedents)
                {
                    RowLabels rows = answer.Fitted.Rows;
                    IEnumerable<string> named = precedents.Select(each => $"{rows[each.Row]} ({new Share(each.Weight)})");
                    summary.Say(
                        $"{prefix}The past {(rows.Dates is null ? "lines" : "periods")} that weigh most: {string.Join(", ", named)}.");
                }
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
