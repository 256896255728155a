using System.Globalization;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads one date in any of its usual spellings.</summary>
internal static class Dates
{
    private const int LongestDate = 48;
    private const int ShortestInterval = 17;

    public static bool IsDate(ReadOnlySpan<char> cell) => TryParse(cell, true, out _) || TryParse(cell, false, out _);

    /// <summary>Whether the cell is yyyymm or yyyymmdd.</summary>
    public static bool IsCompactDate(ReadOnlySpan<char> cell) => cell.Length is 6 or 8 && TryParseCompact(cell, out _);

    /// <summary>
    /// Reads a date that could not be taken for a number: 2024-01-31, 31.01.2024, 1/31/24 10:30, 31 Jan 2024, 2024-01, 2024Q1.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> cell, bool dayFirst, out Stamp stamp)
    {
        stamp = default;
        cell = Start(cell);
        if (cell.Length is < 6 or > LongestDate || !cell.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        int time = TimeStart(cell);
        return TryParseDay(cell[..time], dayFirst, out stamp) && (time == cell.Length || TryAddTime(cell[time..], ref stamp));
    }

    /// <summary>The start of an interval written "start - end", or else the whole cell.</summary>
    public static ReadOnlySpan<char> Start(ReadOnlySpan<char> cell)
    {
        int dash = cell.Length < ShortestInterval
            ? -1
            : Math.Max(cell.IndexOf(" - "), Math.Max(cell.IndexOf(" – "), cell.IndexOf(" to ")));
        return dash >= 6 && cell[dash..].ContainsAnyInRange('0', '9') ? cell[..dash].TrimEnd() : cell;
    }

    /// <summary>Where the time of day begins, or the length of a cell that has none.</summary>
    public static int TimeStart(ReadOnlySpan<char> cell) =>
        cell.IndexOf(':') is >= 0 and int colon ? cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1 : cell.Length;

    /// <summary>Whether the cell begins like 2024-01-31.</summary>
    public static bool LooksIso(ReadOnlySpan<char> cell) =>
        cell is ['1' or '2', >= '0' and <= '9', _, _, '-', '0' or '1', _, '-', >= '0' and <= '3', >= '0' and <= '9', ..];

    /// <summary>Reads the part before any time of day.</summary>
    public static bool TryParseDay(ReadOnlySpan<char> text, bool dayFirst, out Stamp stamp) =>
        TryParseIso(text, out stamp) || DateParts.TryParse(text, dayFirst, out stamp);

    /// <summary>Adds a time of day, with its offset if it has one.</summary>
    public static bool TryAddTime(ReadOnlySpan<char> time, ref Stamp stamp)
    {
        // The general parser takes longer than all else that a line of a log needs.
        (TimeSpan clock, TimeSpan offset) = (PlainTime(time is [.., 'Z'] ? time[..^1] : time), default);
        if (clock < TimeSpan.Zero)
        {
            string text = $"2000-01-01 {time}".Replace("UTC", "Z");
            if (!DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset moment))
            {
                return false;
            }

            (clock, offset) = (moment.TimeOfDay, moment.Offset);
        }

        stamp = new Stamp(stamp.Start + clock, clock == TimeSpan.Zero ? Precision.Day : Precision.Time, (short)offset.TotalMinutes);
        return true;
    }

    /// <summary>Reads yyyy, yyyymm or yyyymmdd, from the years in which data was recorded.</summary>
    public static bool TryParseCompact(ReadOnlySpan<char> cell, out Stamp stamp)
    {
        stamp = default;
        cell = cell is [.., '.', '0'] ? cell[..^2] : cell;
        int year = cell.Length is 4 or 6 or 8 && Digits(cell) >= 0 ? Digits(cell[..4]) : -1;
        return year is >= 1800 and < 2200 && cell.Length switch
        {
            4 => TryCreate(year, 1, 1, Precision.Year, out stamp),
            6 => TryCreate(year, Digits(cell[4..]), 1, Precision.Month, out stamp),
            _ => TryCreate(year, Digits(cell[4..6]), Digits(cell[6..]), Precision.Day, out stamp),
        };
    }

    /// <summary>
    /// Reads a spreadsheet's count of days, or Unix seconds or milliseconds. Their plausible ranges do not overlap.
    /// </summary>
    public static bool TryParseSerial(ReadOnlySpan<char> cell, out Stamp stamp)
    {
        DateTime? moment = !Numbers.TryParse(cell, '.', out double value, out _) ? null : value switch
        {
            >= 3_000 and < 80_000 => DateTime.FromOADate(value),
            >= 1e8 and < 5e9 => DateTime.UnixEpoch.AddSeconds(value),
            >= 1e11 and < 5e12 => DateTime.UnixEpoch.AddMilliseconds(value),
            _ => null,
        };
        stamp = new Stamp(moment ?? default, moment?.TimeOfDay == TimeSpan.Zero ? Precision.Day : Precision.Time);
        return moment is not null;
    }

    public static bool TryCreate(int year, int month, int day, Precision precision, out Stamp stamp)
    {
        bool isValid = year is >= 1000 and <= 2999 && month is >= 1 and <= 12 && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        stamp = isValid ? new Stamp(new DateTime(year, month, day), precision) : default;
        return isValid;
    }

    /// <summary>The value of a short run of digits, or -1.</summary>
    public static int Digits(ReadOnlySpan<char> text)
    {
        int value = text.Length is 0 or > 9 ? -1 : 0;
        for (int i = 0; i < text.Length && value >= 0; i++)
        {
            value = char.IsAsciiDigit(text[i]) ? (10 * value) + text[i] - '0' : -1;
        }

        return value;
    }

    private static bool TryParseIso(ReadOnlySpan<char> text, out Stamp stamp)
    {
        stamp = default;
        return text is [_, _, _, _, '-', _, _, '-', _, _] or [_, _, _, _, '-', _, _, '-', _, _, ' ' or 'T']
            && TryCreate(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10]), Precision.Day, out stamp);
    }

    /// <summary>Reads HH:mm or HH:mm:ss. Anything else gives a negative time.</summary>
    private static TimeSpan PlainTime(ReadOnlySpan<char> time) =>
        time is [_, _, ':', _, _] or [_, _, ':', _, _, ':', _, _]
        && (Digits(time[..2]), Digits(time[3..5]), time.Length > 5 ? Digits(time[6..]) : 0)
            is ( >= 0 and < 24 and int hours, >= 0 and < 60 and int minutes, >= 0 and < 60 and int seconds)
            ? new TimeSpan(hours, minutes, seconds)
            : TimeSpan.MinValue;
}
