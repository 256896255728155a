namespace NwDroEngine.Cli.Input;

/// <summary>Refuses a history with gaps, saying where they all are, or drops their rows on request.</summary>
internal static class MissingValues
{
    public static DataSet Resolve(DataSet data, bool drop, Action<string> warn)
    {
        bool[] isGap = new bool[data.Count];
        bool any = false;
        foreach (Series series in data.AllSeries)
        {
            for (int index = 0; index < isGap.Length; index++)
            {
                any |= isGap[index] |= series.IsMissing(index);
            }
        }

        return !any ? data : drop ? Drop(data, isGap, warn) : throw Report(data, isGap);
    }

    private static DataSet Drop(DataSet data, bool[] isGap, Action<string> warn)
    {
        int[] kept = [.. Enumerable.Range(0, data.Count).Where(index => !isGap[index])];
        if (kept.Length == 0)
        {
            throw new InputException(
                $"Every row of {data.Timeline.Table.Grid.Name} has a missing value. Gaps by column: {Counts(data)}.");
        }

        warn($"Dropped {data.Count - kept.Length} of {data.Count} rows for missing values. Gaps by column: {Counts(data)}.");
        return data.Keep(kept);
    }

    private static InputException Report(DataSet data, bool[] isGap)
    {
        int first = Array.IndexOf(isGap, true);
        int complete = Array.LastIndexOf(isGap, true) + 1;
        int rows = isGap.Count(gap => gap);
        Series series = data.AllSeries.First(series => series.IsMissing(first));
        string place = series.Row(first) < 0
            ? $"{data.Place(first)}: {series.Column.Table.Grid.Name} has no matching row, so '{series.Name}' is missing."
            : $"{series.Place(first)}: the value is missing ({Names.Quote(series.Column[series.Row(first)])}).";
        string extent = rows > 1 ? $" {rows} of {data.Count} rows have gaps. Gaps by column: {Counts(data)}." : "";
        string later = rows > 1 && data.IsDated && complete < data.Count
            ? $", or --from {data.Label(complete)} to start after them"
            : "";
        return new InputException($"{place}{extent} Give --drop-missing to leave out such rows{later}.");
    }

    private static string Counts(DataSet data) => Names.List(
    [
        .. from series in data.AllSeries
           let gaps = Enumerable.Range(0, data.Count).Count(series.IsMissing)
           where gaps > 0
           select $"{series.Name} {gaps}",
    ]);
}
