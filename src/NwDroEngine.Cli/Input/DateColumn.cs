namespace NwDroEngine.Cli.Input;

/// <summary>Reads a column of dates, settling from the evidence in it whether the day or the month comes first.</summary>
internal sealed class DateColumn
{
    private readonly bool dayFirst;

    // Spellings other than ISO's are slow to read, and a log repeats each day many times.
    private readonly Dictionary<string, Stamp> days = [];
    private bool hasTwoReadings;

    private DateColumn(Column column, bool dayFirst, CancellationToken cancellation)
    {
        this.dayFirst = dayFirst;
        Stamps = new Stamp[column.Table.RowCount];
        ReadOnlySpan<char> previous = default;
        for (int row = 0; row < Stamps.Length; row++)
        {
            ReadOnlySpan<char> cell = column[row];
            Stamps[row] = row > 0 && cell.SequenceEqual(previous) ? Stamps[row - 1] : Parse(cell);
            Faults += Stamps[row].IsKnown ? 0 : 1;
            previous = cell;
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The date of each row. Where a cell is no date, it is not <see cref="Stamp.IsKnown"/>.</summary>
    public Stamp[] Stamps { get; }

    /// <summary>Whether the day and the month may be swapped, so that only the order of the dates is certain.</summary>
    public bool IsOrderOnly { get; private set; }

    private int Faults { get; }

    /// <param name="column">The column.</param>
    /// <param name="exact">Whether the dates themselves matter, or only their order.</param>
    /// <param name="options">What is known of the file's form.</param>
    public static DateColumn Read(Column column, bool exact, ReadOptions options)
    {
        var first = new DateColumn(column, options.DayFirst ?? true, options.Cancellation);
        if (options.DayFirst is not null || !first.hasTwoReadings)
        {
            return first;
        }

        var second = new DateColumn(column, dayFirst: false, options.Cancellation);
        if (first.Faults != second.Faults || first.FirstFault() != second.FirstFault())
        {
            return first.Faults < second.Faults || (first.Faults == second.Faults && first.FirstFault() > second.FirstFault())
                ? first
                : second;
        }

        int row = first.Stamps.AsSpan().CommonPrefixLength(second.Stamps);
        int direction = Stamp.Direction(first.Stamps);
        first.IsOrderOnly = row < first.Stamps.Length;
        return !first.IsOrderOnly || (!exact && (first.Faults > 0 || (direction != 0 && direction == Stamp.Direction(second.Stamps))))
            ? first
            : throw column.Error(row, "could be day-first or month-first. Give --date-order dmy or mdy.");
    }

    /// <summary>Reads a date in any spelling, bare numbers included.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, bool dayFirst, out Stamp stamp) =>
        Dates.TryParse(cell, dayFirst, out stamp) || Dates.TryParseCompact(cell, out stamp) || Dates.TryParseSerial(cell, out stamp)
        || (cell.Length > 6 && Dates.TryParseCompact(WithoutGrouping(cell), out stamp));

    // A spreadsheet that takes 196307 for a number may save it as 196,307.
    private static string WithoutGrouping(ReadOnlySpan<char> cell) =>
        string.Concat(cell.ToString().Where(letter => letter is not (',' or '.' or '\'') && !char.IsWhiteSpace(letter)));

    private int FirstFault() => Array.FindIndex(Stamps, stamp => !stamp.IsKnown);

    private Stamp Parse(ReadOnlySpan<char> cell)
    {
        if (Dates.LooksIso(cell) && Dates.TryParse(cell, dayFirst, out Stamp stamp))
        {
            return stamp;
        }

        if (!cell.ContainsAnyExceptInRange('0', '9')
            && (Dates.TryParseCompact(cell, out stamp) || Dates.TryParseSerial(cell, out stamp)))
        {
            return stamp;
        }

        cell = Dates.Start(cell);
        int time = Dates.TimeStart(cell);
        Dictionary<string, Stamp>.AlternateLookup<ReadOnlySpan<char>> known = days.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!known.TryGetValue(cell[..time], out stamp))
        {
            known[cell[..time]] = stamp = Day(cell, time, dayFirst);
            hasTwoReadings = hasTwoReadings || stamp != Day(cell, time, !dayFirst);
        }

        return stamp.IsKnown && (time == cell.Length || Dates.TryAddTime(cell[time..], ref stamp)) ? stamp : default;
    }

    private static Stamp Day(ReadOnlySpan<char> cell, int time, bool dayFirst) =>
        (time == cell.Length ? TryParse(cell, dayFirst, out Stamp stamp) : Dates.TryParseDay(cell[..time], dayFirst, out stamp))
            ? stamp
            : default;
}
