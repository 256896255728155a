using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Tells people what the worst case does to the history: which rows it moves, and where to.</summary>
internal static class WorstCaseSummary
{
    public const string NotAttained = "The bound is approached but not reached: ever less weight moves ever farther.";

    private const int MostAnswers = 5;
    private const int MostAtoms = 10;
    private const int MostColumns = 8;

    public static void Add(Summary summary, List<Answer> answers, CancellationToken cancellation)
    {
        foreach (Answer answer in answers.Where(answer => answer.HasDecision && answer.Fitted is not null).Take(MostAnswers))
        {
            Add(summary, answer, answers.Count > 1 ? $" for {answer.Title}" : "", answer.WorstCase(cancellation));
        }

        summary.Say("--json gives every point of the worst case.");
    }

    private static void Add(Summary summary, Answer answer, string title, WorstCaseDistribution worst)
    {
        WeightedSample sample = answer.Outlook().Sample;
        double From(int atom, int column) => sample.Point(worst.Origins[atom])[column];
        double To(int atom, int column) => worst.Atoms.Point(atom)[column];
        IEnumerable<int> all = Enumerable.Range(0, sample.Dimension);
        int[] moved =
            [.. Enumerable.Range(0, worst.Atoms.Count).Where(atom => all.Any(column => From(atom, column) != To(atom, column)))];
        History history = answer.Fitted!.Rule.History;
        bool isShifted = Enumerable.Range(0, sample.Count).Any(row => !sample.Point(row).SequenceEqual(history.OutcomeAt(row)));
        string origin = isShifted ? ", from where the shift put them" : "";
        string caveat = worst.IsAttained ? "" : $" {NotAttained}";
        summary.Say($"The worst case{title} moves {moved.Length} of its {worst.Atoms.Count} points{origin}.{caveat}");
        if (moved.Length == 0)
        {
            return;
        }

        int[] shown = [.. moved.OrderByDescending(atom => worst.Atoms.Weights[atom]).Take(MostAtoms)];
        int[] columns = [.. all.Where(column => shown.Any(atom => From(atom, column) != To(atom, column))).Take(MostColumns)];
        IEnumerable<string> headings = columns.SelectMany(column => (string[])[answer.Subject.OutcomeNames[column], "moved to"]);
        var table = new TextTable([answer.Fitted.Rows.Heading, "weight", .. headings]);
        foreach (int atom in shown)
        {
            IEnumerable<object> values = columns.SelectMany(column => (object[])[From(atom, column), To(atom, column)]);
            table.Add([answer.Fitted.Rows[worst.Origins[atom]], worst.Atoms.Weights[atom], .. values]);
        }

        summary.Add(table);
    }
}
