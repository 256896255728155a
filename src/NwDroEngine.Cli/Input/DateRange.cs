namespace NwDroEngine.Cli.Input;

/// <summary>Applies --from and --to. Both include the whole period that they name.</summary>
internal static class DateRange
{
    /// <summary>The positions in time order of the rows within the range.</summary>
    public static int[] Positions(Timeline timeline, string? from, string? to, ReadOptions options)
    {
        int[] all = Timeline.Sequence(timeline.Order.Length);
        return from is null && to is null ? all : Filter(all, timeline, Parse("--from", from, options), Parse("--to", to, options));
    }

    private static int[] Filter(int[] positions, Timeline timeline, Stamp? from, Stamp? to)
    {
        string file = timeline.Table.Grid.Name;
        Stamp[] dates = timeline.Stamps
            ?? throw new InputException($"--from and --to need dates, and {file} has none. --date names the column.");
        bool IsWithin(Stamp date) => date.CompareWith(from ?? date) >= 0 && date.CompareWith(to ?? date) <= 0;
        int[] kept = Array.FindAll(positions, position => IsWithin(dates[timeline.Order[position]]));
        return kept.Length > 0 ? kept : throw new InputException(
            $"No row of {file} lies within --from and --to. " +
            $"Its dates run from {dates[timeline.Order[0]]} to {dates[timeline.Order[^1]]}.");
    }

    private static Stamp? Parse(string option, string? text, ReadOptions options)
    {
        if (text is null)
        {
            return null;
        }

        if (Dates.TryParseCompact(text, out Stamp stamp))
        {
            return stamp;
        }

        bool first = Dates.TryParse(text, options.DayFirst ?? true, out stamp);
        bool second = Dates.TryParse(text, options.DayFirst ?? false, out Stamp other);
        return !first && !second ? throw new InputException($"{option}: '{text}' is not a date. Write 2018, 2018-12 or 2018-12-31.")
            : first && second && stamp != other
                ? throw new InputException($"{option}: '{text}' could be day-first or month-first. Write {stamp} or {other}.")
            : first ? stamp : other;
    }
}
