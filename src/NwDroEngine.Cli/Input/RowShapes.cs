namespace NwDroEngine.Cli.Input;

/// <summary>What a typical data row of a grid looks like: its width, and which of its columns hold numbers or dates.</summary>
internal sealed class RowShapes
{
    private const int SampleRows = 200;

    // A few columns tell data from prose as well as all of them do.
    private const int ProbedColumns = 8;

    private readonly List<int> valueColumns = [];

    public RowShapes(Grid grid)
    {
        Grid = grid;
        int count = Math.Min(grid.RowCount, SampleRows);
        List<int> valued = [];
        List<int> all = [];
        for (int row = 0; row < count; row++)
        {
            all.Add(row);
            if (HasValue(row))
            {
                valued.Add(row);
            }
        }

        List<int> usual = WithUsualWidth(valued.Count > 0 ? valued : all);
        Width = usual.Count > 0 ? grid.Width(usual[0]) : 0;
        FindValueColumns(usual);
        foreach (int row in all)
        {
            UsualRows += grid.Width(row) == Width ? 1 : 0;
            HasHeader = HasHeader || (grid.Width(row) >= HeaderWidth && !IsData(row) && (valued.Count == 0 || row < valued[^1]));
        }

        // Names may be dates, over rows that end in numbers.
        HasHeader = HasHeader || (usual.Count > 1 && Width > 3 && !IsValue(grid[usual[0], 0])
            && Dates.IsDate(grid[usual[0], Width - 2]) && Numbers.IsNumber(grid[usual[1], Width - 2]));
        IsMostlyValues = 2 * valued.Count >= count;
        IsTabular = Width > 1 && (4 * UsualRows >= count || (HasHeader && UsualRows > 1 && count < 20));
    }

    public Grid Grid { get; }

    public int Width { get; }

    /// <summary>The least width of a header. Aligned text has nothing to hold the place of an unnamed first column.</summary>
    public int HeaderWidth => Grid.Delimiter == Grid.Spaces ? Width - 1 : Width;

    /// <summary>How many of the first rows have the usual width.</summary>
    public int UsualRows { get; }

    /// <summary>Whether a row of words above the data is wide enough to name its columns.</summary>
    public bool HasHeader { get; }

    public bool IsMostlyValues { get; }

    /// <summary>Whether a fair share of the rows agree on a width of two or more.</summary>
    public bool IsTabular { get; }

    public bool HasValues => valueColumns.Count > 0;

    public bool HasOnlyValueColumns => valueColumns.Count == Math.Min(Width, ProbedColumns);

    /// <summary>Whether the cell is a number, a date, or a mark for a missing one.</summary>
    public static bool IsValue(ReadOnlySpan<char> cell) => !cell.IsEmpty
        && (Dates.Digits(cell) >= 0 || (Dates.LooksIso(cell) && cell.Length is 10 or 16 or 19)
            || Numbers.IsNumber(cell) || Dates.IsDate(cell) || MissingMarks.IsMissingNumber(cell) || IsInfinity(cell));

    /// <summary>Whether the row has values, and no more words than values, where values belong.</summary>
    public bool IsData(int row)
    {
        int values = 0;
        int dashes = 0;
        int words = 0;

        // Half of the columns settle it. Dates, which are slow to read, tend to come first, so they are tried last.
        for (int index = valueColumns.Count - 1; index >= 0 && (values == dashes || 2 * values < valueColumns.Count); index--)
        {
            ReadOnlySpan<char> cell = Grid[row, valueColumns[index]];
            bool isValue = IsValue(cell);
            values += isValue ? 1 : 0;
            dashes += cell is ['-'] ? 1 : 0;
            words += isValue || cell.IsEmpty ? 0 : 1;
        }

        // Dashes alone make no data: in a row of units, they mean "none".
        return values > dashes && values >= words;
    }

    /// <summary>Whether the row opens with a word where the others have a date or number, as "Source" or "Exported" do.</summary>
    public bool IsLabelled(int row) => Width > 1 && LeadsWithValue && char.IsLetter(Grid[row, 0] is [char first, ..] ? first : ' ')
        && !IsValue(Grid[row, 0]);

    /// <summary>
    /// Whether a row of words is a remark, and not a row of data that has lost its numbers. Under a first column of text, only a
    /// sentence is.
    /// </summary>
    public bool IsRemark(int row) => (Grid.Width(row) < Width || Width == 1 || Grid.Delimiter == Grid.Spaces)
        && (IsLabelled(row) || Grid[row, 0].Contains(':') || Grid[row, 0].Count(' ') > 1);

    /// <summary>Whether a row of words under the header can be its units, such as ",kg,%" or "(kg)".</summary>
    public bool IsUnits(int row) => !Grid.Text(row).AsSpan().ContainsAnyInRange('0', '9')
        && (IsLabelled(row) || Grid[row, 0] is [] or ['-' or '(' or '[' or '%', ..]);

    private bool LeadsWithValue => valueColumns is [0, ..];

    private static bool IsInfinity(ReadOnlySpan<char> cell) => cell.TrimStart('-') is "inf" or "Inf" or "Infinity";

    private bool HasValue(int row)
    {
        for (int column = 0; column < Grid.Width(row); column++)
        {
            if (IsValue(Grid[row, column]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The rows of the width that accounts for the most cells.</summary>
    private List<int> WithUsualWidth(List<int> rows)
    {
        var cells = new Dictionary<int, int>();
        int usual = 0;
        int most = 0;
        foreach (int row in rows)
        {
            // A long sentence must not outvote a short table, so a row counts for no more than a few cells.
            int width = Grid.Width(row);
            cells.TryGetValue(width, out int sum);
            cells[width] = sum += Math.Min(width, 3);
            (usual, most) = sum >= most ? (width, sum) : (usual, most);
        }

        return rows.FindAll(row => Grid.Width(row) == usual);
    }

    private void FindValueColumns(List<int> rows)
    {
        for (int column = 0; column < Width && valueColumns.Count < ProbedColumns; column++)
        {
            int values = 0;
            foreach (int row in rows)
            {
                values += IsValue(Grid[row, column]) ? 1 : 0;
            }

            if (2 * values >= rows.Count)
            {
                valueColumns.Add(column);
            }
        }
    }
}
