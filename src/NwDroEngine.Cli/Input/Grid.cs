namespace NwDroEngine.Cli.Input;

/// <summary>
/// The cells of a file before any meaning is given to them: trimmed, in rows of any width, without blank rows. All text lies in
/// one buffer, which grows if it must, so a cell costs four bytes more than its characters.
/// </summary>
internal sealed class Grid(string file, string? sheet, char delimiter, char[] text)
{
    /// <summary>The delimiter of a worksheet, and of text that has a single column.</summary>
    public const char NoDelimiter = '\n';

    /// <summary>The delimiter of text that is aligned with runs of spaces.</summary>
    public const char Spaces = ' ';

    private const string Padding = " \t\r\n\0\u001A\u00A0\u200B\u202F\u3000\uFEFF";

    private readonly List<int> cellStarts = [0];
    private readonly List<int> rowStarts = [0];

    // The rows that are not on the line after the row before, and their lines.
    private readonly List<int> jumpRows = [];
    private readonly List<int> jumpLines = [];
    private readonly List<int> rowsAfterBlanks = [0];
    private int filledCells;
    private int lastLine = int.MinValue;

    public Grid(string file, string? sheet, char delimiter, int capacity)
        : this(file, sheet, delimiter, new char[capacity])
    {
    }

    public string? Sheet => sheet;

    public char Delimiter => delimiter;

    /// <summary>The file, and the sheet if it has sheets, for messages.</summary>
    public string Name => sheet is null ? file : $"{file}, sheet '{sheet}'";

    public int RowCount => rowStarts.Count - 1;

    /// <summary>Whether the file holds numbers as numbers, in rows and not lines, as a workbook and a Parquet file do.</summary>
    public bool IsTyped { get; init; }

    /// <summary>The cell's text, which is empty beyond the row's width.</summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            int cell = rowStarts[row] + column;
            return cell < rowStarts[row + 1] ? text.AsSpan(cellStarts[cell], cellStarts[cell + 1] - cellStarts[cell]) : default;
        }
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width(int row) => rowStarts[row + 1] - rowStarts[row];

    /// <summary>The row's number as an editor or spreadsheet shows it.</summary>
    public int Line(int row)
    {
        int jump = jumpRows.BinarySearch(row);
        jump = jump < 0 ? ~jump - 1 : jump;
        return jumpLines[jump] + row - jumpRows[jump];
    }

    public bool FollowsBlank(int row) => rowsAfterBlanks.BinarySearch(row) >= 0;

    public string Place(int row) => $"{Name}, {(IsTyped ? "row" : "line")} {Line(row)}";

    /// <summary>The texts of the row's cells.</summary>
    public string[] Cells(int row)
    {
        string[] cells = new string[Width(row)];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = this[row, column].ToString();
        }

        return cells;
    }

    /// <summary>The row as one line of prose.</summary>
    public string Text(int row) => string.Join(' ', Cells(row)).Trim();

    /// <summary>Makes room for about so many rows and cells.</summary>
    public void Reserve(int rows, int cells)
    {
        rowStarts.EnsureCapacity(Math.Min(rows, Limits.Rows) + 2);
        cellStarts.EnsureCapacity(Math.Min(cells, Limits.Cells) + 2);
    }

    public void Add(ReadOnlySpan<char> cell)
    {
        cell = cell is [> ' ' and <= '~', ..] and [.., > ' ' and <= '~'] ? cell : cell.Trim(Padding);
        int start = cellStarts[^1];
        if (start + cell.Length > text.Length)
        {
            Array.Resize(ref text, Grown(start + cell.Length));
        }

        cell.CopyTo(text.AsSpan(start));
        cellStarts.Add(start + cell.Length);
        filledCells = cell.IsEmpty ? filledCells : cellStarts.Count - 1;
        if (cellStarts.Count - 1 - rowStarts[^1] > Limits.Columns)
        {
            throw Limits.Exceeded(file, Limits.Columns, "columns");
        }
    }

    /// <summary>Closes the row. A blank one is left out, unless the file's form says that it is a row of missing values.</summary>
    public void EndRow(int line, bool keepBlank = false)
    {
        cellStarts.RemoveRange(filledCells + 1, cellStarts.Count - filledCells - 1);
        if (filledCells == rowStarts[^1] && !keepBlank)
        {
            if (rowsAfterBlanks[^1] < RowCount)
            {
                rowsAfterBlanks.Add(RowCount);
            }

            return;
        }

        if (line != lastLine + 1)
        {
            jumpRows.Add(RowCount);
            jumpLines.Add(line);
        }

        lastLine = line;
        rowStarts.Add(filledCells);
        if (RowCount > Limits.Rows || filledCells > Limits.Cells)
        {
            throw filledCells > Limits.Cells
                ? Limits.Exceeded(file, Limits.Cells, "cells")
                : Limits.Exceeded(file, Limits.Rows, "rows");
        }
    }

    // A workbook can repeat one long shared string in every cell, so the size of the file does not bound its text.
    private int Grown(int needed) =>
        needed <= Limits.TableBytes
            ? Math.Min(2 * needed, Limits.TableBytes)
            : throw Limits.Exceeded(file, Limits.TableBytes, "characters");
}
