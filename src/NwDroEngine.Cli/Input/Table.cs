using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Named columns over some rows of a grid.</summary>
internal sealed class Table
{
    private readonly int header;
    private readonly List<int> rows;
    private readonly List<int> skipped;

    public Table(Grid grid, string title, int header, string[] names, List<int> rows, List<int> skipped)
    {
        Grid = grid;
        Title = title;
        ColumnNames = names;
        this.header = header;
        this.rows = rows;
        this.skipped = skipped;
        Columns = new Column[names.Length];
        for (int index = 0; index < names.Length; index++)
        {
            Columns[index] = new Column(this, index, names[index]);
        }
    }

    public Grid Grid { get; }

    public string Title { get; }

    public string[] ColumnNames { get; }

    public Column[] Columns { get; }

    public int RowCount => rows.Count;

    public bool HasHeader => header >= 0;

    /// <summary>The ticker of a table of quotes that has one, in a row under its header.</summary>
    public string? OnlyTicker { get; init; }

    /// <summary>For a table whose dates run across the file, where in the grid each cell stands.</summary>
    public Func<int, int, (int Row, int Column)>? Turn { get; init; }

    public ReadOnlySpan<char> this[int row, int column] =>
        Turn is not null && Turn(rows[row], column) is (int down, int across) ? Grid[down, across] : Grid[rows[row], column];

    public string Place(int row) => Turn is null ? Grid.Place(rows[row]) : $"{Grid.Name}, column '{this[row, 0]}'";

    public string Place(int row, int column) => Turn?.Invoke(rows[row], column) is (int down, int across)
        ? $"{Grid.Place(down)}, column '{Grid[header, across]}'"
        : $"{Place(row)}, column {(ColumnNames[column].Length > 0 ? $"'{ColumnNames[column]}'" : column + 1)}";

    public int Line(int row) => Grid.Line(Turn?.Invoke(rows[row], 1).Row ?? rows[row]);

    public Table Where(Func<int, bool> keep) =>
        new(Grid, Title, header, ColumnNames, [.. rows.Where((_, row) => keep(row))], skipped) { OnlyTicker = OnlyTicker, Turn = Turn };

    public Column? Find(string name) => Names.IndexOf(name, ColumnNames, Grid.Name) is >= 0 and int index ? Columns[index] : null;

    public Column Get(string name) => Find(name) ?? throw NoColumn(name, [this]);

    public static InputException NoColumn(string name, IEnumerable<Table> tables)
    {
        string files = string.Join(" or ", tables.Select(table => table.Grid.Name));
        return new InputException(tables.All(table => table.HasHeader)
            ? $"There is no column '{name}' in {files}. {Names.Suggest(name, [.. tables.SelectMany(table => table.ColumnNames)])}"
            : $"There is no column '{name}' in {files}. No row of names was found, so the columns are called 1, 2 and so on.");
    }

    /// <summary>
    /// Refuses a table whose cells may have slipped into the wrong columns, and tells of the rows that were passed over.
    /// </summary>
    public void Check(Action<string, string> warn)
    {
        if (rows.Count == 0)
        {
            throw new InputException($"{Grid.Name} has no rows of data below its header.");
        }

        // Short rows cost the grid nothing, but their gaps would have to be visited.
        if ((long)rows.Count * Columns.Length > Limits.Cells)
        {
            throw Limits.Exceeded(Grid.Name, Limits.Cells, "cells");
        }

        foreach (int row in rows)
        {
            if (Turn is null && Grid.Width(row) != Columns.Length)
            {
                CheckRagged(row);
            }
        }

        if (skipped.Count > 0)
        {
            WarnOfSkipped(warn);
        }

        if (Columns.Length == 1 && rows.FindIndex(HasHeader ? 0 : 1, Grid.FollowsBlank) is >= 0 and int gap)
        {
            warn(
                Code.RowsSkipped,
                $"{Place(gap)} follows a blank, which is left out. With one column, a blank row and a missing value look alike.");
        }
    }

    private void CheckRagged(int row)
    {
        // A cell beside a worksheet's table is a note. In text, a stray delimiter or a gap has moved every later cell.
        bool isAligned = Grid.Delimiter == Grid.Spaces;
        if (isAligned || (Grid.Sheet is null && Grid.Width(row) > Columns.Length))
        {
            string cure = isAligned ? "Write NA in gaps and quote cells that hold spaces" : "Quote cells that hold the delimiter";
            throw new InputException(
                $"{Grid.Place(row)}: {Grid.Width(row)} cells, but the table has {Columns.Length} columns. {cure}, or give --delimiter.");
        }
    }

    private void WarnOfSkipped(Action<string, string> warn)
    {
        string others = skipped.Count > 1 ? $" So are {skipped.Count - 1} more such rows." : "";
        warn(Code.RowsSkipped, $"{Grid.Place(skipped[0])}: {Names.Quote(Grid.Text(skipped[0]))} is not data and is left out.{others}");
    }
}
