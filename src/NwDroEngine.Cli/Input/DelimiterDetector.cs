namespace NwDroEngine.Cli.Input;

/// <summary>Finds what separates the cells of a text file, by trying each candidate on its first lines.</summary>
internal static class DelimiterDetector
{
    // Enough lines to outweigh any preamble.
    private const int SampleLines = 200;
    private const int SampleLength = 1 << 22;

    // On a tie the comma loses, since it also stands inside numbers.
    private const string Candidates = "\t;|,";

    /// <summary>Splits the text, whose buffer becomes the grid's.</summary>
    public static Grid Split(ArraySegment<char> text, string file, ReadOptions options)
    {
        string sample = Sample(text);
        char delimiter = options.Delimiter ?? Declared(sample) ?? Detect(sample, file);
        int alignedWidth = delimiter == Grid.Spaces ? new RowShapes(Trial(sample, file, delimiter)).Width : 0;
        return TextSplitter.Split(text, file, delimiter, alignedWidth, options.Cancellation);
    }

    /// <summary>The first line may tell a spreadsheet the delimiter.</summary>
    private static char? Declared(string text) =>
        text is ['s' or 'S', 'e', 'p', '=', char delimiter, '\r' or '\n', ..] ? delimiter : null;

    private static string Sample(ReadOnlySpan<char> text)
    {
        int length = 0;
        for (int line = 0; line < SampleLines && length < Math.Min(text.Length, SampleLength); line++)
        {
            ReadOnlySpan<char> rest = text[length..].TrimStart("\r\n");
            int end = rest.IndexOfAny('\r', '\n');
            length = end < 0 ? text.Length : text.Length - rest.Length + end;
        }

        return text[..Math.Min(length, SampleLength)].ToString();
    }

    private static Grid Trial(string sample, string file, char delimiter) =>
        TextSplitter.Split(sample.ToCharArray(), file, delimiter, 0, default);

    private static char Detect(string sample, string file)
    {
        RowShapes? best = null;
        foreach (char candidate in Candidates)
        {
            RowShapes? shapes = sample.Contains(candidate) ? new RowShapes(Trial(sample, file, candidate)) : null;
            if (shapes is { IsTabular: true } && (best is null || Evidence(shapes) > Evidence(best)))
            {
                best = shapes;
            }
        }

        return best is { HasHeader: true } ? best.Grid.Delimiter : WithoutDelimitedHeader(sample, file, best?.Grid.Delimiter);
    }

    private static int Evidence(RowShapes shapes) => shapes.UsualRows + (shapes.HasHeader ? SampleLines : 0);

    /// <summary>With no header to confirm them, commas may be decimal marks, in one column or in aligned text.</summary>
    private static char WithoutDelimitedHeader(string sample, string file, char? unconfirmed)
    {
        if (unconfirmed is null && sample.TrimEnd() is [.., ',' or ';'] ended)
        {
            // One column, with an empty one after it.
            return ended[^1];
        }

        var single = new RowShapes(Trial(sample, file, Grid.NoDelimiter));
        if (single.IsMostlyValues && (single.HasHeader || unconfirmed is null))
        {
            return Grid.NoDelimiter;
        }

        var aligned = new RowShapes(Trial(sample, file, Grid.Spaces));
        bool isAligned = aligned is { IsTabular: true, HasValues: true }
            && (unconfirmed is null || aligned.HasHeader || aligned.HasOnlyValueColumns);
        return isAligned ? Grid.Spaces : unconfirmed ?? Grid.NoDelimiter;
    }
}
