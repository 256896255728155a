namespace NwDroEngine.Cli.Input;

/// <summary>Matches the rows of two files by date or, where either has no dates, by the text of the first column.</summary>
internal static class Join
{
    /// <summary>For each of the given rows of the history, its position in the other file's time order, or -1.</summary>
    public static int[] Positions(Timeline history, int[] rows, Timeline other)
    {
        Precision? precision = history.Stamps is null || other.Stamps is null
            ? null
            : (Precision)Math.Min(history.Stamps.Max(date => (int)date.Precision), other.Stamps.Max(date => (int)date.Precision));
        Dictionary<string, int> positions = Index(other, other.Order, precision);
        Index(history, rows, precision);
        int[] found = Array.ConvertAll(rows, row => positions.GetValueOrDefault(Key(history, row, precision), -1));
        if (found.All(position => position < 0))
        {
            throw new InputException(
                $"{history.Table.Grid.Name} and {other.Table.Grid.Name} have no rows to join: " +
                $"the first has {Range(history, rows, precision)}, the second {Range(other, other.Order, precision)}.");
        }

        return found;
    }

    private static Column KeyColumn(Timeline timeline, Precision? precision) =>
        precision is null ? timeline.Table.Columns[0] : timeline.DateColumn!;

    private static string Key(Timeline timeline, int row, Precision? precision) =>
        precision is { } period ? $"{timeline.Stamps![row].Period(period)}" : Names.Fold(timeline.Table[row, 0]);

    private static string Range(Timeline timeline, int[] rows, Precision? precision) =>
        $"{Names.Quote(KeyColumn(timeline, precision)[rows[0]])} to {Names.Quote(KeyColumn(timeline, precision)[rows[^1]])}";

    private static Dictionary<string, int> Index(Timeline timeline, int[] rows, Precision? precision)
    {
        var positions = new Dictionary<string, int>(rows.Length);
        for (int position = 0; position < rows.Length; position++)
        {
            string key = Key(timeline, rows[position], precision);
            if (!positions.TryAdd(key, position))
            {
                string what = precision is null ? "key" : $"{precision}".ToLowerInvariant();
                throw KeyColumn(timeline, precision).Error(
                    rows[position],
                    $"is a duplicate: line {timeline.Table.Line(rows[positions[key]])} has the same {what}. A join needs one row for each.");
            }
        }

        return positions;
    }
}
