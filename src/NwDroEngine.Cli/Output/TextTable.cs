using System.Globalization;
using System.Text;

namespace NwDroEngine.Cli.Output;

/// <summary>A table for people: text to the left, numbers to the right with one number of decimals to a column.</summary>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<object?[]> rows = [];

    public string[] Headings => headings;

    /// <summary>The significant digits of the largest number in each column.</summary>
    public int Digits { get; init; } = 4;

    /// <summary>A number for a sentence: four significant digits, or all of its whole part.</summary>
    public static string Number(double value) =>
        value.ToString(Math.Abs(value) is >= 1000 and < 1e15 ? "F0" : "G4", CultureInfo.InvariantCulture)
        .Replace("Infinity", "inf").Replace('E', 'e');

    /// <summary>Adds a row of text, whole numbers and doubles. Null and NaN are shown as a dash.</summary>
    public void Add(params object?[] cells) => rows.Add(cells);

    public bool IsNumeric(int column) => rows.Exists(row => row[column] is double or int or Share);

    /// <summary>The cells as text, row by row.</summary>
    public string[][] Format()
    {
        string[][] cells = new string[rows.Count][];
        string[] formats = new string[headings.Length];
        for (int row = 0; row < rows.Count; row++)
        {
            cells[row] = new string[headings.Length];
            for (int column = 0; column < headings.Length; column++)
            {
                cells[row][column] = rows[row][column] switch
                {
                    null or double.NaN => "-",
                    double value => (value + 0.0).ToString(formats[column] ??= FormatOf(column), CultureInfo.InvariantCulture),
                    object other => other.ToString()!.Replace('\n', ' '),
                };
            }
        }

        return cells;
    }

    public void Write(Terminal terminal)
    {
        string[][] cells = [headings, .. Format()];
        var lines = new StringBuilder[cells.Length];
        for (int column = 0; column < headings.Length; column++)
        {
            int width = 0;
            foreach (string[] row in cells)
            {
                width = Math.Max(width, row[column].Length);
            }

            bool isNumeric = IsNumeric(column);
            for (int row = 0; row < cells.Length; row++)
            {
                (lines[row] ??= new()).Append(isNumeric ? cells[row][column].PadLeft(width) : cells[row][column].PadRight(width))
                    .Append("  ");
            }
        }

        foreach (StringBuilder line in lines)
        {
            terminal.Write(line.ToString().TrimEnd());
        }
    }

    private string FormatOf(int column)
    {
        double largest = 0;
        foreach (object?[] row in rows)
        {
            largest = row[column] is double value && double.IsFinite(value) ? Math.Max(largest, Math.Abs(value)) : largest;
        }

        int wholeDigits = largest > 0 ? (int)Math.Floor(Math.Log10(largest)) + 1 : Digits;
        return wholeDigits is < -4 or > 12 ? "0.000e+0" : $"F{Math.Max(Digits - wholeDigits, 0)}";
    }
}
