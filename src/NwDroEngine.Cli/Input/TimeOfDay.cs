namespace NwDroEngine.Cli.Input;

/// <summary>Adds to a file's dates the times of day that stand in a column of their own.</summary>
internal static class TimeOfDay
{
    /// <summary>A column of times such as 09:58:11, or one of hours that is named so.</summary>
    public static Column? Find(Table table) =>
        Array.Find(table.Columns, column => column.Mostly(cell => cell.Length <= 16 && cell.Contains(':') && IsTime(cell)))
        ?? Array.Find(
            table.Columns,
            column => Names.Skeleton(column.Name) is "hour" or "hr" or "hourofday" && column.Mostly(cell => Hour(cell) >= 0));

    /// <summary>The timeline with times, or null if it has no column of them. A row whose time cannot be read has no date.</summary>
    public static Timeline? Add(Timeline file)
    {
        if (Find(file.Table) is not { } times)
        {
            return null;
        }

        Stamp[] stamps = [.. file.Stamps!];
        for (int row = 0; row < stamps.Length; row++)
        {
            ref Stamp stamp = ref stamps[row];
            stamp = !stamp.IsKnown ? default
                : Hour(times[row]) is >= 0 and int hour ? new Stamp(stamp.Start.AddHours(hour), Precision.Time)
                : times[row].Contains(':') && Dates.TryAddTime(times[row], ref stamp) ? stamp
                : throw times.Error(row, "is not a time of day like the others.");
        }

        return file with { Stamps = stamps };
    }

    private static int Hour(ReadOnlySpan<char> cell) => cell.Length <= 2 && Dates.Digits(cell) is <= 24 and int hour ? hour : -1;

    private static bool IsTime(ReadOnlySpan<char> cell)
    {
        var stamp = new Stamp(DateTime.UnixEpoch, Precision.Day);
        return Dates.TryAddTime(cell, ref stamp);
    }
}
