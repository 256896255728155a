namespace NwDroEngine.Cli.Input;

/// <summary>Splits text into a grid at a given delimiter: RFC 4180, but with any line end, padding and ragged rows.</summary>
internal sealed class TextSplitter
{
    private readonly string text;
    private readonly Grid grid;
    private readonly string cellEnds;
    private readonly string padding;
    private int position;
    private int line = 1;

    private TextSplitter(string text, string file, char delimiter)
    {
        this.text = text;
        grid = new Grid(file, null, delimiter, text.Length);
        cellEnds = delimiter == Grid.Spaces ? " \t\r\n" : delimiter + "\r\n";
        padding = delimiter == '\t' ? " " : " \t";
    }

    /// <summary>Splits the text.</summary>
    /// <param name="text">The decoded file.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="delimiter">The character between cells, or one of the grid's constants.</param>
    /// <param name="alignedWidth">For aligned text, its usual number of cells, if known. It tells where cells hold single
    /// spaces.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Split(string text, string file, char delimiter, int alignedWidth, CancellationToken cancellation)
    {
        var splitter = new TextSplitter(text, file, delimiter);
        while (splitter.position < text.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = splitter.line;
            if (alignedWidth == 0 || !splitter.TryReadPhrases(alignedWidth))
            {
                splitter.ReadCells();
            }

            splitter.grid.EndRow(first);
            splitter.PassLineEnd();
        }

        return splitter.grid;
    }

    private void ReadCells()
    {
        while (true)
        {
            position = PastPadding(position);
            if (position == text.Length || text[position] != '"' || !TryReadQuoted())
            {
                int end = Next(cellEnds);
                grid.Add(text.AsSpan(position, end - position));
                position = end;
            }

            if (position == text.Length || text[position] is '\r' or '\n')
            {
                return;
            }

            position++;
        }
    }

    /// <summary>
    /// Reads a quoted cell. A quote that does not close just before the cell's end is ordinary text, so that a stray one cannot
    /// swallow the rows below it.
    /// </summary>
    private bool TryReadQuoted()
    {
        int close = text.IndexOf('"', position + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
        {
            close = text.IndexOf('"', close + 2);
        }

        int end = grid.Delimiter == Grid.Spaces ? close + 1 : PastPadding(close + 1);
        if (close < 0 || (end < text.Length && !cellEnds.Contains(text[end])))
        {
            return false;
        }

        ReadOnlySpan<char> cell = text.AsSpan(position + 1, close - position - 1);
        grid.Add(cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"") : cell);
        line += cell.Count('\n') + cell.Count('\r') - cell.Count("\r\n");
        position = end;
        return true;
    }

    /// <summary>
    /// Reads a line with too many words as cells that are two or more spaces apart, if that gives the usual width.
    /// </summary>
    private bool TryReadPhrases(int width)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        int end = Next("\r\n");
        string row = text[position..end];
        string[] phrases = row.Split("  ", width + 2, Tidy);
        if (row.Contains('"') || phrases.Length > width || phrases.Length < width - 1
            || row.Split(' ', width + 1, Tidy).Length <= width)
        {
            return false;
        }

        foreach (string phrase in phrases)
        {
            grid.Add(phrase);
        }

        position = end;
        return true;
    }

    private int Next(string stops)
    {
        int offset = text.AsSpan(position).IndexOfAny(stops);
        return offset < 0 ? text.Length : position + offset;
    }

    private int PastPadding(int start)
    {
        while (start < text.Length && padding.Contains(text[start]))
        {
            start++;
        }

        return start;
    }

    private void PassLineEnd()
    {
        position += position + 1 < text.Length && text[position] == '\r' && text[position + 1] == '\n' ? 2 : 1;
        line++;
    }
}
