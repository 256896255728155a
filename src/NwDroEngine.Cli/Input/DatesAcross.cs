namespace NwDroEngine.Cli.Input;

/// <summary>Turns round a table that has a row for each item and a column for each date.</summary>
internal sealed class DatesAcross
{
    // Fewer dates in a row may be the details of an export, such as "From, To".
    private const int LeastDates = 3;
    private const int MostTitleRows = 10;

    private readonly Grid grid;
    private readonly int header, first, end;
    private readonly int[] items;

    private DatesAcross(Grid grid, int header, int first, int end)
    {
        (this.grid, this.header, this.first, this.end) = (grid, header, first, end);
        items = [.. Enumerable.Range(header + 1, grid.RowCount - header - 1)
            .Where(row => grid.Width(row) > first && !TableFinder.IsTotal(grid, row))];
    }

    /// <summary>
    /// Null unless the grid has that form. If the caller wants one of the columns in front of the dates, the result has those, the
    /// date and one column of values. Otherwise it has the date and a column for each item.
    /// </summary>
    public static Table? Read(Grid grid, IReadOnlyList<string> wanted)
    {
        for (int row = 0; row < Math.Min(grid.RowCount - 1, MostTitleRows); row++)
        {
            int end = grid.Width(row);
            end -= end > 0 && TableFinder.IsTotal(grid[row, end - 1]) ? 1 : 0;
            int first = end;
            while (first > 0 && (Dates.IsDate(grid[row, first - 1]) || Dates.IsCompactDate(grid[row, first - 1])))
            {
                first--;
            }

            // In an ordinary table the row below has dates in the same places, or there are numbers in front that only look like
            // dates.
            bool IsDate(int below, int column) => Dates.IsDate(grid[below, column]) || Dates.IsCompactDate(grid[below, column]);
            if (first > 0 && end - first >= LeastDates && !IsDate(row + 1, first) && !IsDate(row + 1, end - 1)
                && !IsDate(row + 1, 0) && !RowShapes.IsValue(grid[row, first - 1]))
            {
                var table = new DatesAcross(grid, row, first, end);
                return table.items.Length == 0 ? null : table.Turned(wanted);
            }

            if (grid.Width(row) > LeastDates && grid.Width(row) == grid.Width(row + 1))
            {
                return null;
            }
        }

        return null;
    }

    private Table? Turned(IReadOnlyList<string> wanted)
    {
        string[] keys = grid.Cells(header)[..first];
        bool IsAmong(string name, IEnumerable<string> names) => names.Any(other => Names.Skeleton(other) == Names.Skeleton(name));
        if (Array.Find(items, row => grid.Width(row) > grid.Width(header)) is > 0 and int wide && !grid.IsTyped)
        {
            throw new InputException($"{grid.Place(wide)}: {grid.Width(wide)} cells, but the table has {grid.Width(header)} columns.");
        }

        return wanted.Any(name => IsAmong(name, grid.Cells(header)[first..])) ? null
            : wanted.Any(name => IsAmong(name, keys)) ? Long(keys, wanted.FirstOrDefault(name => !IsAmong(name, keys)) ?? "value")
            : Wide();
    }

    private Table Wide()
    {
        string[] names = ["date", .. items.Select(row => string.Join(' ', grid.Cells(row)[..first]).Trim())];
        return Build(names, end - first, (row, column) => (column == 0 ? header : items[column - 1], first + row));
    }

    private Table Long(string[] keys, string value)
    {
        int dates = end - first;
        if ((long)items.Length * dates > Limits.Rows)
        {
            throw Limits.Exceeded(grid.Name, Limits.Rows, "values");
        }

        return Build(
            ["date", value, .. keys],
            items.Length * dates,
            (row, column) => (column == 0 ? header : items[row / dates], column < 2 ? first + (row % dates) : column - 2));
    }

    private Table Build(string[] names, int count, Func<int, int, (int Row, int Column)> cell) =>
        new(grid, grid.Sheet ?? "", header, names, [.. Enumerable.Range(0, count)], []) { Turn = cell };
}
