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
        var view = new View(column, rows, meaning);
        string[] labels = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            labels[i] = view[i];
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

        IReadOnlyList<string> Folded(Column column) => new View(column, rows, text => Fold(text));
        return [.. SeriesGroup.Split(Array.ConvertAll(columns, Folded)).Select(Named)];
    }

    /// <summary>Reads each label when it is asked for, since a log's millions would take long to store.</summary>
    private sealed class View(Column column, int[] rows, Func<string, string> meaning) : IReadOnlyList<string>
    {
        private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> known =
            new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();

        public int Count => rows.Length;

        public string this[int index] => rows[index] < 0 ? "" : Of(column[rows[index]]);

        public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

        private string Of(ReadOnlySpan<char> cell) =>
            known.TryGetValue(cell, out string? label) ? label : known[cell] = meaning(cell.ToString());
    }
}
