using System.Globalization;
using System.Text;

namespace NwDroEngine.Cli.Input;

/// <summary>
/// Reads a date from the pattern of its parts: Y for four digits, n for one or two, N for a month's name, Q and W for those
/// letters.
/// </summary>
internal static class DateParts
{
    // Two-digit years run from 1950 to 2049.
    private const int FirstShortYear = 50;

    public static bool TryParse(ReadOnlySpan<char> text, bool dayFirst, out Stamp stamp)
    {
        stamp = default;
        List<int> n = [];
        string? pattern = Pattern(text, n);

        // Dots between day and month are never American, and one dot or comma makes a number.
        dayFirst |= text.Count('.') == 2;
        bool couldBeNumber = !text.ContainsAny("-/mM年");
        return pattern switch
        {
            "Ynn" or "YNn" => Dates.TryCreate(n[0], n[1], n[2], Precision.Day, out stamp),
            "nnY" or "nnn" => Dates.TryCreate(Year(n[2]), n[dayFirst ? 1 : 0], n[dayFirst ? 0 : 1], Precision.Day, out stamp)
                && text.ContainsAny("-/."),
            "nNY" or "nNn" => Dates.TryCreate(Year(n[2]), n[1], n[0], Precision.Day, out stamp),
            "NnY" or "Nnn" => Dates.TryCreate(Year(n[2]), n[0], n[1], Precision.Day, out stamp),
            "Yn" or "nY" when couldBeNumber => false,
            "Yn" or "YN" => Dates.TryCreate(n[0], n[1], 1, Precision.Month, out stamp),
            "nY" or "NY" or "Nn" => Dates.TryCreate(Year(n[1]), n[0], 1, Precision.Month, out stamp),
            "YQn" => Dates.TryCreate(n[0], (3 * n[1]) - 2, 1, Precision.Quarter, out stamp),
            "QnY" => Dates.TryCreate(n[1], (3 * n[0]) - 2, 1, Precision.Quarter, out stamp),
            "YWn" => TryCreateWeek(n[0], n[1], out stamp),
            _ => false,
        };
    }

    /// <summary>Whether the date's year has only two digits, so that its century is a guess.</summary>
    public static bool HasShortYear(ReadOnlySpan<char> text) => Pattern(text, []) is "nnn" or "nNn" or "Nnn" or "Nn";

    private static int Year(int written) => written >= 100 ? written : written + (written >= FirstShortYear ? 1900 : 2000);

    private static bool TryCreateWeek(int year, int week, out Stamp stamp)
    {
        bool isValid = Dates.TryCreate(year, 1, 1, Precision.Day, out stamp) && week >= 1 && week <= ISOWeek.GetWeeksInYear(year);
        stamp = isValid ? new Stamp(ISOWeek.ToDateTime(year, week, DayOfWeek.Monday), Precision.Day) : default;
        return isValid;
    }

    /// <summary>
    /// The pattern, or null if something in the text cannot be part of a date. The parts' values are added to the list.
    /// </summary>
    private static string? Pattern(ReadOnlySpan<char> text, List<int> values)
    {
        var pattern = new StringBuilder();
        while (!(text = text.TrimStart(" -/.,_年月日")).IsEmpty)
        {
            bool isDigits = char.IsAsciiDigit(text[0]);
            int length = 1;
            while (length < text.Length && (isDigits ? char.IsAsciiDigit(text[length]) : char.IsAsciiLetter(text[length])))
            {
                length++;
            }

            string part = text[..length].ToString().ToUpperInvariant();
            text = text[length..];
            int month = isDigits ? 0 : 1 + IndexOfName(part, DateTimeFormatInfo.InvariantInfo.MonthNames);
            if (month > 0 || (isDigits && length is 1 or 2 or 4))
            {
                pattern.Append(month > 0 ? 'N' : length == 4 ? 'Y' : 'n');
                values.Add(month > 0 ? month : Dates.Digits(part));
            }
            else if (part is "Q" or "W")
            {
                pattern.Append(part);
            }
            else if (part is not ("T" or "M" or "ST" or "ND" or "RD" or "TH")
                && IndexOfName(part, DateTimeFormatInfo.InvariantInfo.DayNames) < 0)
            {
                return null;
            }
        }

        return pattern.ToString();
    }

    private static int IndexOfName(string word, string[] names) =>
        word.Length < 3 ? -1 : Array.FindIndex(names, name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));
}
