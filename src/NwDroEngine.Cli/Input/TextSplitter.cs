namespace NwDroEngine.Cli.Input;

/// <summary>Splits text into a grid at a given delimiter: RFC 4180, but with any line end, padding and ragged rows.</summary>
/// <remarks>The grid packs its cells into the text's own buffer. A cell never grows, so writing stays behind reading.</remarks>
internal sealed class TextSplitter
{
    private readonly char[] text;
    private readonly int length;
    private readonly char delimiter;
    private readonly Grid grid;
    private int position;
    private int line = 1;

    private TextSplitter(ArraySegment<char> content, string file, char delimiter)
    {
        (text, length, this.delimiter) = (content.Array!, content.Count, delimiter);
        grid = new Grid(file, null, delimiter, text);
        if (length > 1 << 20)
        {
            // Counting is far quicker than growing the lists, and leaves no outgrown copies in memory.
            int rows = content.AsSpan().Count('\n') + 1;
            grid.Reserve(rows, rows + (delimiter is Grid.NoDelimiter or Grid.Spaces ? 0 : content.AsSpan().Count(delimiter)));
        }
    }

    private ReadOnlySpan<char> Rest => text.AsSpan(position, length - position);

    /// <summary>Splits the text.</summary>
    /// <param name="text">The decoded file, from the start of its buffer. It is overwritten.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="delimiter">The character between cells, or one of the grid's constants.</param>
    /// <param name="alignedWidth">For aligned text, its usual number of cells, if known. It tells where cells hold single
    /// spaces.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Split(ArraySegment<char> text, string file, char delimiter, int alignedWidth, CancellationToken cancellation)
    {
        var splitter = new TextSplitter(text, file, delimiter);
        while (splitter.position < text.Count)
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
            if (position == length || text[position] != '"' || !TryReadQuoted())
            {
                int end = CellEnd();
                grid.Add(text.AsSpan(position, end - position));
                position = end;
            }

            if (position == length || text[position] is '\r' or '\n')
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
        int close = NextQuote(position + 1);
        while (close >= 0 && close + 1 < length && text[close + 1] == '"')
        {
            close = NextQuote(close + 2);
        }

        int end = delimiter == Grid.Spaces ? close + 1 : PastPadding(close + 1);
        if (close < 0 || (end < length && !EndsCell(text[end])))
        {
            return false;
        }

        ReadOnlySpan<char> cell = text.AsSpan(position + 1, close - position - 1);
        line += cell.ContainsAny('\r', '\n') ? cell.Count('\n') + cell.Count('\r') - cell.Count("\r\n") : 0;
        grid.Add(cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"") : cell);
        position = end;
        return true;
    }

    /// <summary>
    /// Reads a line with too many words as cells that are two or more spaces apart, if that gives the usual width.
    /// </summary>
    private bool TryReadPhrases(int width)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        int end = Rest.IndexOfAny('\r', '\n') is >= 0 and int offset ? position + offset : length;
        string row = new(text, position, end - position);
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

    private bool EndsCell(char letter) =>
        letter == delimiter || letter is '\r' or '\n' || (letter == '\t' && delimiter == Grid.Spaces);

    private int CellEnd()
    {
        int offset = delimiter == Grid.Spaces ? Rest.IndexOfAny(" \t\r\n") : Rest.IndexOfAny(delimiter, '\r', '\n');
        return offset < 0 ? length : position + offset;
    }

    private int NextQuote(int start) => Array.IndexOf(text, '"', start, length - start);

    private int PastPadding(int start)
    {
        while (start < length && (text[start] == ' ' || (text[start] == '\t' && delimiter != '\t')))
        {
            start++;
        }

        return start;
    }

    private void PassLineEnd()
    {
        position += position + 1 < length && text[position] == '\r' && text[position + 1] == '\n' ? 2 : 1;
        line++;
    }
}
