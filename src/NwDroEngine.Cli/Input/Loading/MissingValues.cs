using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Refuses a history with gaps, saying where they all are, or drops their rows on request.</summary>
internal static class MissingValues
{
    /// <param name="data">The history.</param>
    /// <param name="drop">Whether to leave out each row that has a missing value.</param>
    /// <param name="allowsListings">Whether, if not, an outcome may be missing before its first value and after its last.</param>
    /// <param name="options">Takes the warning.</param>
    /// <param name="cure">A further way out, for the error.</param>
    public static DataSet Resolve(DataSet data, bool drop, bool allowsListings, ReadOptions options, string cure = "")
    {
        bool[] isGap = new bool[data.Count];
        ColumnValues[] all = data.AllSeries;
        (int first, ColumnValues? culprit) = (data.Count, null);
        for (int column = 0; column < all.Length; column++)
        {
            (int start, int end) = allowsListings && !drop && column < data.Outcomes.Length ? Span(all[column]) : (0, data.Count);
            for (int index = start; index < end; index++)
            {
                if (all[column].IsMissing(index))
                {
                    isGap[index] = true;
                    (first, culprit) = index < first ? (index, all[column]) : (first, culprit);
                }
            }
        }

        return culprit is null ? data : drop ? Drop(data, isGap, options) : throw Report(data, isGap, culprit, cure);
    }

    /// <summary>The place of the first number, and that after the last; both 0 if there is none.</summary>
    public static (int Start, int End) Span(ColumnValues series) =>
        (Math.Max(0, Array.FindIndex(series.Numbers!, double.IsFinite)), Array.FindLastIndex(series.Numbers!, double.IsFinite) + 1);

    private static DataSet Drop(DataSet data, bool[] isGap, ReadOptions options)
    {
        int[] kept = [.. Enumerable.Range(0, data.Count).Where(index => !isGap[index])];
        if (kept.Length == 0)
        {
            throw new InputException(
                $"Every row of {data.Timeline.Table.Grid.Name} has a missing value. Gaps by column: {Counts(data)}.");
        }

        options.Warn(
            Code.RowsDropped,
            $"Dropped {data.Count - kept.Length} of {data.Count} rows for missing values. Gaps by column: {Counts(data)}.");
        return data.Keep(kept);
    }

    private static InputException Report(DataSet data, bool[] isGap, ColumnValues series, string cure)
    {
        int first = Array.IndexOf(isGap, true);
        int complete = Array.LastIndexOf(isGap, true) + 1;
        int rows = isGap.Count(gap => gap);
        string place = series.Rows[first] < 0
            ? $"{data.Place(first)}: {series.Column.Table.Grid.Name} has no matching row, so '{series.Name}' is missing."
            : $"{series.Place(first)}: the value is missing ({Names.Quote(series.Column[series.Rows[first]])}).";
        string extent = rows > 1 ? $" {rows} of {data.Count} rows have gaps. Gaps by column: {Counts(data)}." : "";
        string later = rows > 1 && data.IsDated && complete < data.Count
            ? $", or --from {data.Label(complete)} to start after them"
            : "";
        return new InputException($"{place}{extent} Give --drop-missing to leave out such rows{later}.{cure}");
    }

    private static string Counts(DataSet data) => Names.List(
    [
        .. from series in data.AllSeries
           let gaps = Enumerable.Range(0, data.Count).Count(series.IsMissing)
           where gaps > 0
           select $"{series.Name} {gaps}",
    ]);
}
