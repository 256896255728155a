namespace NwDroEngine.Cli.Input;

/// <summary>
/// Finds the tables in a grid among titles, notes and totals. It passes over a row only above a header or below the last
/// data, or with a warning; anything else stays in the table, where it gives an error if it is used.
/// </summary>
internal sealed class TableFinder
{
    private static readonly string[] TotalWords =
        ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean"];

    private readonly Grid grid;
    private readonly RowShapes shapes;
    private readonly IReadOnlyList<string> wanted;
    private readonly List<Block> blocks = [];

    private TableFinder(Grid grid, IReadOnlyList<string> wanted)
    {
        this.grid = grid;
        this.wanted = wanted;
        shapes = new RowShapes(grid);
    }

    /// <summary>
    /// The grid's tables in order. The names of the columns that the caller wants help to tell a header from a title.
    /// </summary>
    public static List<Table> Find(Grid grid, IReadOnlyList<string> wanted)
    {
        if ((Quotes.WithTickers(grid) ?? DatesAcross.Read(grid, wanted)) is { } table)
        {
            return [table];
        }

        var finder = new TableFinder(grid, wanted);
        if (grid.RowCount > 0)
        {
            finder.Scan();
        }

        return finder.blocks.ConvertAll(finder.Build);
    }

    public static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell is [char first, ..] && char.IsLetter(first) && Array.IndexOf(TotalWords, Names.Fold(cell.TrimEnd(':'))) >= 0;

    public static bool IsTotal(Grid grid, int row)
    {
        int column = 0;
        while (grid[row, column].IsEmpty)
        {
            column++;
        }

        return IsTotal(grid[row, column]);
    }

    private void Scan()
    {
        int wordsFrom = 0;
        for (int row = 0; row < grid.RowCount; row++)
        {
            if (shapes.IsData(row) && !IsComment(row) && !IsHeaderOfNumbers(row))
            {
                if (wordsFrom < row || blocks.Count == 0)
                {
                    PlaceWords(wordsFrom, row);
                }

                blocks[^1].Rows.Add(row);
                wordsFrom = row + 1;
            }
        }

        if (blocks.Count == 0)
        {
            TakeAllAsWords();
        }
        else
        {
            PlaceFooter(wordsFrom);
        }
    }

    /// <summary>Columns may be named by numbers, such as tickers or years, under a first name that is a word or empty.</summary>
    private bool IsHeaderOfNumbers(int row) =>
        blocks.Count == 0 && row + 1 < grid.RowCount && grid.Width(row) >= shapes.Width && shapes.IsData(row + 1)
        && !RowShapes.IsValue(grid[row, 0]) && RowShapes.IsValue(grid[row + 1, 0])
        && (row == 0 || (grid.FollowsBlank(row) && grid.Width(row - 1) < shapes.Width));

    /// <summary>Gives a meaning to the rows of words from <paramref name="start"/> up to a row of data.</summary>
    private void PlaceWords(int start, int end)
    {
        int header = BestHeader(start, end);
        if (blocks.Count == 0 || (header >= 0 && StartsTable(header, start)))
        {
            blocks.Add(new Block(header, header < 0 ? "" : Title(start, header)));
            start = header < 0 ? end : header + 1;
        }

        for (int row = start; row < end; row++)
        {
            Block block = blocks[^1];
            if (!IsComment(row) && !RepeatsHeader(row))
            {
                bool isAside = shapes.IsRemark(row) || (block.Rows.Count == 0 && shapes.IsUnits(row));
                (isAside ? block.Skipped : block.Rows).Add(row);
            }
        }
    }

    // A header that merely comes again, as on a new page or in concatenated files, continues its table.
    private bool StartsTable(int header, int start) =>
        (grid.FollowsBlank(start) && (header > start || !RepeatsHeader(header)))
        || (header > start && shapes.IsRemark(start))
        || Matches(header) > Matches(blocks[^1].Header);

    private bool RepeatsHeader(int row) => blocks[^1].Header >= 0 && grid.Text(row) == grid.Text(blocks[^1].Header);

    /// <summary>
    /// Of the last rows before the data, the one with the most wanted names, then the most distinct, then no digit; or -1.
    /// </summary>
    private int BestHeader(int start, int end)
    {
        int best = -1;
        long bestScore = -1;
        for (int row = end - 1; row >= Math.Max(start, end - 4); row--)
        {
            int distinct = grid.Delimiter == Grid.Spaces ? 0 : Math.Min(new HashSet<string>(grid.Cells(row)).Count, shapes.Width);
            bool isPlain = grid.Delimiter == Grid.Spaces || !grid[row, 0].ContainsAnyInRange('0', '9');
            long score = ((long)Matches(row) << 32) + (2 * distinct) + (isPlain ? 1 : 0);
            bool fits = grid.Width(row) >= shapes.HeaderWidth || score >> 32 > 0 || (row == 0 && grid.Width(row) > 1);
            if (fits && score > bestScore && !IsMarkup(row))
            {
                (best, bestScore) = (row, score);
            }
        }

        return best;
    }

    private int Matches(int row)
    {
        if (row < 0)
        {
            return 0;
        }

        var cells = new HashSet<string>(Array.ConvertAll(grid.Cells(row), Names.Skeleton));
        int count = 0;
        foreach (string name in wanted)
        {
            count += cells.Contains(Names.Skeleton(name)) ? 1 : 0;
        }

        return count;
    }

    /// <summary>The paragraph that stands directly above the header.</summary>
    private string Title(int start, int header)
    {
        string title = "";
        for (int row = header; row > Math.Max(start, header - 8) && !grid.FollowsBlank(row); row--)
        {
            title = grid.Text(row - 1) + " " + title;
        }

        return title.Trim();
    }

    /// <summary>A table without numbers or dates, such as queries over categories, or a header alone.</summary>
    private void TakeAllAsWords()
    {
        int header = 0;
        for (int row = 1; row < Math.Min(grid.RowCount, 50); row++)
        {
            int lead = Matches(row) - Matches(header);
            header = lead > 0 || (lead == 0 && grid.Width(header) < shapes.Width) ? row : header;
        }

        blocks.Add(new Block(header, Title(0, header)));
        blocks[0].Rows.AddRange(Enumerable.Range(header + 1, grid.RowCount - header - 1).Where(row => !IsMarkup(row)));
    }

    /// <summary>Words right under the data are more likely damaged data than a note, unless they read like one.</summary>
    private void PlaceFooter(int start)
    {
        bool isApart = false;
        for (int row = start; row < grid.RowCount; row++)
        {
            isApart |= grid.FollowsBlank(row);
            bool isRemark = shapes.IsRemark(row);
            if (!IsComment(row) && !(isApart && isRemark))
            {
                (isApart || isRemark ? blocks[^1].Skipped : blocks[^1].Rows).Add(row);
            }
        }
    }

    private bool IsComment(int row) => IsMarkup(row) || (grid[row, 0] is ['#'] or ['#', ' ', ..] && blocks.Count > 0);

    /// <summary>A code fence, a ruled line, or the line that declares the delimiter.</summary>
    private bool IsMarkup(int row) =>
        grid[row, 0] is ['`', '`', '`', ..] or ['-', '-', '-', ..] or ['=', '=', '=', ..] or ['s', 'e', 'p', '='];

    private bool IsTotal(int row) => IsTotal(grid, row);

    private Table Build(Block block)
    {
        List<int> rows = block.Rows;
        int end = rows.Count;
        for (int last = end - 1; last > 0 && (IsTotal(rows[last]) || shapes.IsLabelled(rows[last])) && !IsTotal(rows[0]); last--)
        {
            // Totals go, and so do labelled values such as "Rows,3" if they are narrow or a blank row sets them apart.
            bool isAside = IsTotal(rows[last]) || grid.Width(rows[last]) < shapes.Width;
            end = grid.FollowsBlank(rows[last]) || (isAside && end == last + 1) ? last : end;
        }

        block.Skipped.AddRange(rows[end..]);
        string title = grid.Sheet is null ? block.Title : $"{grid.Sheet} {block.Title}".Trim();
        return new Table(grid, title, block.Header, HeaderNames(block), end < rows.Count ? rows[..end] : rows, block.Skipped);
    }

    private string[] HeaderNames(Block block)
    {
        if (block.Header < 0)
        {
            return [.. Enumerable.Range(1, shapes.Width).Select(column => $"{column}")];
        }

        // NumPy writes its header as a comment.
        string[] names = grid.Cells(block.Header);
        names = grid.Delimiter == Grid.Spaces && names is ["#", _, ..] ? names[1..] : names;
        names[0] = names[0] is ['#', ' ', .. string name] ? name : names[0];
        bool lacksFirst = grid.Delimiter == Grid.Spaces && block.Rows.Count > 0 && names.Length == grid.Width(block.Rows[0]) - 1;
        return lacksFirst ? ["", .. names] : names;
    }

    private sealed record Block(int Header, string Title)
    {
        public List<int> Rows { get; } = [];

        public List<int> Skipped { get; } = [];
    }
}
