using System.Globalization;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads one number as spreadsheets and accountants write it: 1,234.5, 1 234,5, (12), 12-, $12, 12%.</summary>
internal static class Numbers
{
    /// <summary>The unit of a bare number.</summary>
    public const char NoUnit = ' ';

    private const int LongestDecorated = 64;
    private const string Units = "%$€£¥";
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // Every whole number of up to this many digits is a double, and so is ten to that power.
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        ScanDecimal(cell, '.', out _, out _) > 0 || TryParse(cell, '.', out _, out _) || TryParse(cell, ',', out _, out _);

    /// <summary>
    /// Reads the cell with the given decimal mark. A percent or currency sign is reported and does not scale the value.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value, out char unit)
    {
        unit = NoUnit;
        value = 0;

        // Dates are ruled out by their shape, as every row has one and a failed attempt is slow.
        if (cell.IsEmpty || char.IsAsciiLetter(cell[0]) || cell is [>= '1' and <= '2', _, _, >= '0' and <= '9', '-', _, _, ..])
        {
            return false;
        }

        // Clinger's fast path: both numbers are exact, so their quotient is correctly rounded.
        if (ScanDecimal(cell, mark, out long digits, out int decimals) is > 0 and <= ExactDigits)
        {
            value = cell[0] == '-' ? -(digits / PowersOfTen[decimals]) : digits / PowersOfTen[decimals];
            return true;
        }

        return (mark == '.' && double.TryParse(cell, Plain, CultureInfo.InvariantCulture, out value))
            || (cell.Length <= LongestDecorated && !cell.ContainsAny('/', ':') && TryParseDecorated(cell, mark, out value, out unit));
    }

    /// <summary>The number of digits, if the cell holds only those, one mark and a leading minus at most; otherwise 0.</summary>
    private static int ScanDecimal(ReadOnlySpan<char> cell, char mark, out long digits, out int decimals)
    {
        cell = cell is ['-', ..] ? cell[1..] : cell;
        (digits, decimals) = (0, 0);
        long whole = 0;
        int markAt = -1;
        for (int i = 0; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit(cell[i]))
            {
                whole = (10 * whole) + (cell[i] - '0');
            }
            else if (cell[i] == mark && markAt < 0)
            {
                markAt = i;
            }
            else
            {
                return 0;
            }
        }

        (digits, decimals) = (whole, markAt < 0 ? 0 : cell.Length - 1 - markAt);
        return markAt < 0 ? cell.Length : cell.Length - 1;
    }

    private static bool TryParseDecorated(ReadOnlySpan<char> cell, char mark, out double value, out char unit)
    {
        Span<char> text = stackalloc char[cell.Length];
        for (int i = 0; i < cell.Length; i++)
        {
            text[i] = char.IsWhiteSpace(cell[i]) ? ' ' : Names.Narrow(cell[i]);
        }

        unit = NoUnit;
        text = WithoutUnit(text, ref unit);
        bool isNegative = text is ['(', .., ')'] or ['-', ..] or [.., '-'];
        text = text is ['(', .., ')'] ? text[1..^1] : text is ['-' or '+', ..] ? text[1..] : isNegative ? text[..^1] : text;
        text = WithoutUnit(text, ref unit);

        value = 0;
        int length = Ungroup(text, mark);
        if (length <= 0 || text[0] is '-' or '+'
            || !double.TryParse(text[..length], Plain, CultureInfo.InvariantCulture, out value))
        {
            return false;
        }

        value = isNegative ? -value : value;
        return true;
    }

    private static Span<char> WithoutUnit(Span<char> text, scoped ref char unit)
    {
        if (unit != NoUnit || text.Length < 2 || !(Units.Contains(text[0]) || Units.Contains(text[^1])))
        {
            return text;
        }

        bool leads = Units.Contains(text[0]);
        unit = leads ? text[0] : text[^1];
        return (leads ? text[1..] : text[..^1]).Trim(' ');
    }

    /// <summary>
    /// Removes thousands separators and makes the decimal mark a point. Gives the new length, or -1 for ill-formed groups.
    /// </summary>
    private static int Ungroup(Span<char> text, char mark)
    {
        int whole = text.IndexOfAny(mark, 'e', 'E') is >= 0 and int end ? end : text.Length;
        int length = 0;
        int digits = 0;
        bool isGrouped = false;
        for (int i = 0; i < whole; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                text[length++] = text[i];
                digits++;
                continue;
            }

            // India groups by twos before the last three.
            bool fits = isGrouped ? digits is 2 or 3 : digits is >= 1 and <= 3 && text[0] != '0';
            if (!fits || text[i] is not ('.' or ',' or ' ' or '\''))
            {
                return -1;
            }

            (isGrouped, digits) = (true, 0);
        }

        for (int i = whole; i < text.Length; i++)
        {
            text[length++] = text[i] == mark ? '.' : text[i] == '.' ? '?' : text[i];
        }

        return isGrouped && digits != 3 ? -1 : length;
    }
}
