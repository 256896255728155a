namespace NwDroEngine.Cli.Input;

/// <summary>The ways in which people and programs write that a value is missing.</summary>
internal static class MissingMarks
{
    /// <summary>Among categories, "none" and "-" are values like any other.</summary>
    public static bool IsMissingText(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || cell is ['#', .., '!' or '?'] || IsAmong(cell, "na n/a #n/a <na> nan null");

    public static bool IsMissingNumber(ReadOnlySpan<char> cell) =>
        cell.IsEmpty
            || (!char.IsAsciiDigit(cell[^1]) && (IsMissingText(cell) || IsAmong(cell, @"none missing n.a. - -- . .. ? \n —")));

    /// <summary>The codes of Kenneth French's data library.</summary>
    public static bool IsCode(double value) => value is -99.99 or -999;

    /// <summary>
    /// Whether the table's preamble declares those codes, or it has the library's form: yyyymm or yyyymmdd in front.
    /// </summary>
    public static bool UsesCodes(Table table)
    {
        Grid grid = table.Grid;
        for (int row = 0; row < 30 && grid.Line(row) < table.Line(0); row++)
        {
            if (!RowShapes.IsValue(grid[row, 0]) && grid.Text(row).Contains("-99.99"))
            {
                return true;
            }
        }

        return table.Columns[0].Mostly(Dates.IsCompactDate);
    }

    private static bool IsAmong(ReadOnlySpan<char> cell, string marks)
    {
        foreach (Range mark in marks.AsSpan(0, cell.Length <= "missing".Length ? marks.Length : 0).Split(' '))
        {
            if (cell.Equals(marks.AsSpan()[mark], StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}
