using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>A table with the date of each row, if it has any.</summary>
/// <param name="Table">The table.</param>
/// <param name="DateColumn">Its column of dates.</param>
/// <param name="Stamps">The date of each row, in the table's own order.</param>
internal sealed record Timeline(Table Table, Column? DateColumn = null, Stamp[]? Stamps = null)
{
    private static readonly string[] DateWords =
        ["date", "datum", "dates", "time", "timestamp", "datetime", "period", "yyyymm", "yyyymmdd"];

    public string Name => Table.Grid.Name;

    /// <inheritdoc cref="Input.DateColumn.IsOrderOnly"/>
    public bool IsOrderOnly { get; private init; }

    /// <summary>Reads the dates. A cell that is no date is refused later, if its row is used.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">Its column of dates, or null if it has none.</param>
    /// <param name="exact">Whether the dates themselves matter, or only their order.</param>
    /// <param name="options">What is known of the file's form.</param>
    public static Timeline Of(Table table, Column? column, bool exact, ReadOptions options)
    {
        if (column is null)
        {
            WarnOfUnreadDates(table, options);
            return new Timeline(table);
        }

        DateColumn dates = Input.DateColumn.Read(column, exact, options);
        return new Timeline(table, column, dates.Stamps) { IsOrderOnly = dates.IsOrderOnly };
    }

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

    /// <summary>The dates of some rows, all of which must have one.</summary>
    public Stamp[] DatesOf(int[] rows)
    {
        var dates = new Stamp[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            dates[i] = Stamps![rows[i]].IsKnown ? Stamps[rows[i]] : throw NotADate(DateColumn!, rows[i]);
        }

        return dates;
    }

    /// <summary>Some rows, oldest first, with their dates.</summary>
    /// <param name="rows">In the table's order.</param>
    /// <param name="warnings">Is told if the rows have to be sorted; null where any order is usual.</param>
    public (int[] Rows, Stamp[]? Dates) InOrder(int[] rows, ReadOptions? warnings)
    {
        Stamp[]? dates = Stamps is null ? null : DatesOf(rows);
        int direction = dates is null ? 1 : Stamp.Direction(dates);
        if (direction > 0)
        {
            return (rows, dates);
        }

        rows = Sorted(rows, dates!, direction, warnings);
        return (rows, DatesOf(rows));
    }

    private int[] Sorted(int[] rows, Stamp[] dates, int direction, ReadOptions? warnings)
    {
        // Newest-first rows are reversed, not sorted, so that rows within one date turn round too.
        int[] order = [.. rows];
        if (direction < 0)
        {
            Array.Reverse(order);
            return order;
        }

        if (DateParts.HasShortYear(DateColumn![rows[0]])
            && dates.Max(date => date.Start.Year) - dates.Min(date => date.Start.Year) > 50)
        {
            throw DateColumn.Error(
                rows[0], "has a two-digit year, and the century is not clear. Write four digits, or give --date none.");
        }

        warnings?.Warn(Code.RowsSorted, $"{Name}: the rows are not in date order, and have been sorted.");
        SortStably(Array.ConvertAll(dates, date => date.Instant), order);
        return order;
    }

    private static void SortStably(long[] keys, int[] rows)
    {
        Array.Sort(keys, rows);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] == keys[start])
            {
                end++;
            }

            Array.Sort(rows, start, end - start);
        }
    }

    private static bool IsAmong(Column column, string[] names) =>
        Array.Exists(names, name => Names.Skeleton(name) == Names.Skeleton(column.Name));

    private static void WarnOfUnreadDates(Table table, ReadOptions options)
    {
        Column? named = Array.Find(table.Columns, IsNamedDate);
        if (named is not null && !named[0].IsEmpty)
        {
            options.Warn(
                Code.UnreadDates,
                named.Error(0, "is not a known form of date, so the rows are taken to be oldest first. Write 2024-01-31.").Message);
        }
    }

    private static bool HoldsBareDates(Column column, bool leads)
    {
        string name = Names.Fold(column.Name);
        bool isNamed = Array.IndexOf(DateWords, name) >= 0;
        return ((leads || isNamed || name == "month") && column.Mostly(Dates.IsCompactDate))
            || (isNamed && column.Mostly(cell => Input.DateColumn.TryParse(cell, true, out _)))
            || (column.Index == 0 && name is "" or "year" && column.Mostly(cell => Dates.TryParseCompact(cell, out _)));
    }

    private static InputException NotADate(Column column, int row) => column[row].IsEmpty
        ? new InputException(
            $"{column.Place(row)}: the date is missing. Give --drop-missing, or --date none to take the rows as they stand.")
        : column.Error(row, "is not a date like the others. Mend it, or give --date none to take the rows as they stand.");
}
