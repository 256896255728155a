namespace NwDroEngine.Cli.Input;

/// <summary>The rows of a table from oldest to newest, with their dates if it has any.</summary>
internal sealed class Timeline
{
    private static readonly string[] DateWords =
        ["date", "datum", "dates", "time", "timestamp", "datetime", "period", "yyyymm", "yyyymmdd"];

    private Timeline(Table table, Column? column, Stamp[]? dates, int[] order)
    {
        Table = table;
        DateColumn = column;
        Stamps = dates;
        Order = order;
    }

    public Table Table { get; }

    public Column? DateColumn { get; }

    /// <summary>The date of each row of the table, in the table's own order.</summary>
    public Stamp[]? Stamps { get; }

    /// <summary>The table's rows, oldest first.</summary>
    public int[] Order { get; }

    /// <summary>Finds the dates and sorts by them.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">Its column of dates, or null if it has none.</param>
    /// <param name="exact">Whether the dates themselves matter, or only their order.</param>
    /// <param name="options">What is known of the file's form.</param>
    public static Timeline Of(Table table, Column? column, bool exact, ReadOptions options)
    {
        if (column is null)
        {
            WarnOfUnreadDates(table, options);
            return Undated(table);
        }

        Stamp[] dates = ReadDates(column, exact, options);
        int[] order = Sequence(table.RowCount);
        return new Timeline(table, column, dates, Direction(dates) > 0 ? order : Sorted(order, dates, column, options));
    }

    public static Timeline Undated(Table table) => new(table, null, null, Sequence(table.RowCount));

    /// <summary>0, 1, ... up to the count.</summary>
    public static int[] Sequence(int count)
    {
        int[] sequence = new int[count];
        for (int i = 0; i < count; i++)
        {
            sequence[i] = i;
        }

        return sequence;
    }

    /// <summary>The first column of dates. Numbers that the caller means to use as numbers are not taken for dates.</summary>
    public static Column? FindDateColumn(Table table, string[] inUse)
    {
        foreach (Column column in table.Columns)
        {
            // Bare numbers are dates only where the name or the place says so, and never as the only column.
            bool leads = table.Columns.Length > 1
                && (column.Index == 0 || (table.Columns[0].Name.Length == 0 && column.Index == 1));
            if (column.Mostly(Dates.IsDate)
                || (table.Columns.Length > 1 && HoldsBareDates(column, leads) && (leads || !IsAmong(column, inUse))))
            {
                return column;
            }
        }

        return null;
    }

    /// <summary>Whether the name alone says that the column holds dates.</summary>
    public static bool IsNamedDate(Column column) => Names.Fold(column.Name) is "date" or "datum";

    private static bool IsAmong(Column column, string[] names) =>
        Array.Exists(names, name => Names.Skeleton(name) == Names.Skeleton(column.Name));

    private static void WarnOfUnreadDates(Table table, ReadOptions options)
    {
        Column? named = Array.Find(table.Columns, IsNamedDate);
        if (named is not null && !named[0].IsEmpty)
        {
            options.Warn(
                named.Error(0, "is not a known form of date, so the rows are taken to be oldest first. Write 2024-01-31.").Message);
        }
    }

    private static bool HoldsBareDates(Column column, bool leads)
    {
        string name = Names.Fold(column.Name);
        bool isNamed = Array.IndexOf(DateWords, name) >= 0;
        return ((leads || isNamed || name == "month") && column.Mostly(Dates.IsCompactDate))
            || (isNamed && column.Mostly(cell => TryParse(cell, true, out _)))
            || (column.Index == 0 && name is "" or "year" && column.Mostly(cell => Dates.TryParseCompact(cell, out _)));
    }

    private static bool TryParse(ReadOnlySpan<char> cell, bool dayFirst, out Stamp stamp) =>
        Dates.TryParse(cell, dayFirst, out stamp) || Dates.TryParseCompact(cell, out stamp) || Dates.TryParseSerial(cell, out stamp)
        || (cell.Length > 6 && Dates.TryParseCompact(WithoutGrouping(cell), out stamp));

    // A spreadsheet that takes 196307 for a number may save it as 196,307.
    private static string WithoutGrouping(ReadOnlySpan<char> cell) =>
        string.Concat(cell.ToString().Where(letter => letter is not (',' or '.' or '\'') && !char.IsWhiteSpace(letter)));

    private static Stamp[] ReadDates(Column column, bool exact, ReadOptions options)
    {
        Stamp[] dayFirst = Read(column, options.DayFirst ?? true, out int dayFirstFault);
        if (options.DayFirst is not null)
        {
            return dayFirstFault < 0 ? dayFirst : throw NotADate(column, dayFirstFault);
        }

        Stamp[] monthFirst = Read(column, false, out int monthFirstFault);
        if (dayFirstFault >= 0 || monthFirstFault >= 0)
        {
            return dayFirstFault < 0 ? dayFirst
                : monthFirstFault < 0 ? monthFirst
                : throw NotADate(column, Math.Max(dayFirstFault, monthFirstFault));
        }

        for (int row = 0; row < dayFirst.Length; row++)
        {
            if (dayFirst[row].Start != monthFirst[row].Start)
            {
                bool isHarmless = !exact && Direction(dayFirst) != 0 && Direction(dayFirst) == Direction(monthFirst);
                return isHarmless
                    ? dayFirst
                    : throw column.Error(row, "could be day-first or month-first. Give --date-order dmy or mdy.");
            }
        }

        return dayFirst;
    }

    private static InputException NotADate(Column column, int row) => column[row].IsEmpty
        ? new InputException(
            $"{column.Place(row)}: the date is missing. Give --drop-missing, or --date none to take the rows as they stand.")
        : column.Error(row, "is not a date like the others. Mend it, or give --date none to take the rows as they stand.");

    private static Stamp[] Read(Column column, bool dayFirst, out int fault)
    {
        var dates = new Stamp[column.Table.RowCount];
        fault = -1;
        for (int row = 0; row < dates.Length && fault < 0; row++)
        {
            fault = TryParse(column[row], dayFirst, out dates[row]) ? -1 : row;
        }

        return dates;
    }

    /// <summary>1 if the dates never fall, else -1 if they never rise, else 0.</summary>
    private static int Direction(Stamp[] dates)
    {
        bool rises = false;
        bool falls = false;
        for (int row = 1; row < dates.Length; row++)
        {
            rises |= dates[row].Instant > dates[row - 1].Instant;
            falls |= dates[row].Instant < dates[row - 1].Instant;
        }

        return !falls ? 1 : rises ? 0 : -1;
    }

    private static int[] Sorted(int[] order, Stamp[] dates, Column column, ReadOptions options)
    {
        // Newest-first rows are reversed, not sorted, so that rows within one date turn round too.
        if (Direction(dates) < 0)
        {
            Array.Reverse(order);
            return order;
        }

        if (DateParts.HasShortYear(column[0]) && dates.Max(date => date.Start.Year) - dates.Min(date => date.Start.Year) > 50)
        {
            throw column.Error(0, "has a two-digit year, and the century is not clear. Write four digits, or give --date none.");
        }

        options.Warn($"{column.Table.Grid.Name}: the rows are not in date order, and have been sorted.");
        return [.. order.OrderBy(row => dates[row].Instant)];
    }
}
