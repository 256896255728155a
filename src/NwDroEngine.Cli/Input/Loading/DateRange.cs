namespace NwDroEngine.Cli.Input;

/// <summary>--from and --to. Both include the whole period that they name.</summary>
internal sealed record DateRange(Stamp? From, Stamp? To)
{
    public static DateRange Of(DataRequest request, Timeline file, ReadOptions options) =>
        (request.From ?? request.To) is null || file.Stamps is not null
            ? new(Parse("--from", request.From, options), Parse("--to", request.To, options))
            : throw new InputException($"--from and --to need dates, and {file.Name} has none. --date names the column.");

    public bool Contains(Stamp date) => date.CompareWith(From ?? date) >= 0 && date.CompareWith(To ?? date) <= 0;

    /// <summary>The positions of the dates within the range, of which there must be some.</summary>
    public int[] Positions(Stamp[]? dates, int count, string file)
    {
        int[] all = Timeline.Sequence(count);
        int[] kept = (From ?? To) is null ? all : Array.FindAll(all, position => Contains(dates![position]));
        return kept.Length > 0 ? kept : throw Empty(dates![0], dates[^1], file);
    }

    public static InputException Empty(Stamp first, Stamp last, string file) =>
        new($"No row of {file} lies within --from and --to. Its dates run from {first} to {last}.");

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
