namespace NwDroEngine.Cli.Input;

/// <summary>Reads columns whose cells are names, each distinct text once.</summary>
internal static class Labels
{
    /// <summary>The category of an empty cell.</summary>
    public const string Blank = "(blank)";

    private const int SpellingRows = 5;

    /// <summary>The form in which labels are compared. Codes are numbers, so 1 and 1.0 are one label.</summary>
    public static string Fold(ReadOnlySpan<char> text) => Names.Fold(text is [.., >= '0' and <= '9', '.', '0'] ? text[..^2] : text);

    /// <summary>The folded labels of a series' key, as one text to look up.</summary>
    public static string Fold(IEnumerable<string> key) => string.Join('\n', key.Select(label => Fold(label)));

    /// <summary>What each row's text stands for. A row of -1 gives the empty string.</summary>
    public static string[] Read(Column column, int[] rows, Func<string, string> meaning)
    {
        Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> known =
            new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();
        string[] labels = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            ReadOnlySpan<char> cell = rows[i] < 0 ? default : column[rows[i]];
            if (!known.TryGetValue(cell, out string? label))
            {
                string text = cell.ToString();
                known.Dictionary[text] = label = meaning(text);
            }

            labels[i] = rows[i] < 0 ? "" : label;
        }

        return labels;
    }

    /// <summary>
    /// The series that the rows form, with their rows in the order given. Each is named as most of its first rows spell it.
    /// </summary>
    public static (IReadOnlyList<string> Key, int[] Rows)[] Split(Column[] columns, int[] rows)
    {
        (IReadOnlyList<string>, int[]) Named(SeriesGroup group)
        {
            int[] own = group.Rows.ToArray();
            for (int index = 0; index < own.Length; index++)
            {
                own[index] = rows[own[index]];
            }

            string Spelling(Column column) =>
                own.Take(SpellingRows).CountBy(row => column[row].ToString()).MaxBy(spelling => spelling.Value).Key;
            return (Array.ConvertAll(columns, Spelling), own);
        }

        IReadOnlyList<string> Folded(Column column) => Read(column, rows, text => Fold(text));
        return [.. SeriesGroup.Split(Array.ConvertAll(columns, Folded)).Select(Named)];
    }
}
