using System.Globalization;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads one date in any of its usual spellings.</summary>
internal static class Dates
{
    private const int LongestDate = 48;

    public static bool IsDate(ReadOnlySpan<char> cell) => TryParse(cell, true, out _) || TryParse(cell, false, out _);

    /// <summary>Whether the cell is yyyymm or yyyymmdd.</summary>
    public static bool IsCompactDate(ReadOnlySpan<char> cell) => cell.Length is 6 or 8 && TryParseCompact(cell, out _);

    /// <summary>
    /// Reads a date that could not be taken for a number: 2024-01-31, 31.01.2024, 1/31/24 10:30, 31 Jan 2024, 2024-01, 2024Q1.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> cell, bool dayFirst, out Stamp stamp)
    {
        stamp = default;
        if (cell.Length is < 6 or > LongestDate || !cell.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        int colon = cell.IndexOf(':');
        int time = colon < 0 ? cell.Length : cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        return (TryParseIso(cell[..time], out stamp) || DateParts.TryParse(cell[..time], dayFirst, out stamp))
            && (colon < 0 || TryAddTime(cell[time..], ref stamp));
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
    public static int Digits(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : -1;

    private static bool TryParseIso(ReadOnlySpan<char> text, out Stamp stamp)
    {
        stamp = default;
        return text is [_, _, _, _, '-', _, _, '-', _, _]
            && TryCreate(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..]), Precision.Day, out stamp);
    }

    private static bool TryAddTime(ReadOnlySpan<char> time, ref Stamp stamp)
    {
        string text = $"2000-01-01 {time}".Replace("UTC", "Z");
        if (!DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset clock))
        {
            return false;
        }

        stamp = new Stamp(
            stamp.Start + clock.TimeOfDay, clock.TimeOfDay == TimeSpan.Zero ? Precision.Day : Precision.Time, clock.Offset);
        return true;
    }
}
