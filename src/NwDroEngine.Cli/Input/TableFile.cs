using System.Globalization;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads one table from a file of any supported form.</summary>
internal static class TableFile
{
    /// <summary>Reads a table.</summary>
    /// <param name="path">The file.</param>
    /// <param name="choice">The table's number or words from its title; null for the first that has the wanted columns.</param>
    /// <param name="wanted">Names of columns that the caller will look for.</param>
    /// <param name="options">What is known of the file's form.</param>
    public static Table Read(string path, string? choice, IReadOnlyList<string> wanted, ReadOptions options)
    {
        using Stream content = FileBytes.OpenContent(path, Limits.TableBytes, options.Cancellation);
        byte[] head = FileBytes.Head(content);
        string file = path == FileBytes.StandardInput ? "standard input" : path;
        List<Table> tables = FileBytes.IsWorkbook(head) ? WorkbookTables(content, file, wanted, options)
            : FileBytes.IsParquet(head) ? [ParquetFile.Read(content, file, options)]
            : TableFinder.Find(DelimiterDetector.Split(TextDecoder.Decode(content, file, options), file, options), wanted);
        Table table = tables.Count == 0 ? throw new InputException($"{file} is empty.")
            : choice is not null ? Chosen(tables, choice, file, options)
            : tables.Count == 1 ? tables[0]
            : Default(tables, wanted, file, options);
        table.Check(options.Warn);
        return table;
    }

    private static List<Table> WorkbookTables(Stream content, string file, IReadOnlyList<string> wanted, ReadOptions options) =>
        [.. Workbook.Read(content, file, options.Cancellation).SelectMany(sheet => TableFinder.Find(sheet, wanted))];

    private static Table Default(List<Table> tables, IReadOnlyList<string> wanted, string file, ReadOptions options)
    {
        // A few rows before a much longer table are a cover sheet or the details of an export.
        int longest = tables.Max(table => table.RowCount);
        Table first = tables
            .OrderByDescending(table => table.ColumnNames.Select(Names.Skeleton).Intersect(wanted.Select(Names.Skeleton)).Count())
            .ThenBy(table => table.RowCount <= 5 && 2 * table.RowCount < longest)
            .First();
        options.Warn(
            Code.TableChosen, $"{file} holds {tables.Count} tables; reading {Describe(first, tables)}. --table chooses another.");
        return first;
    }

    private static Table Chosen(List<Table> tables, string choice, string file, ReadOptions options)
    {
        string[] words = Names.Fold(choice).Split(' ');
        Table? exact = tables.Find(table => Names.Fold(table.Grid.Sheet ?? table.Title) == Names.Fold(choice));
        bool isNumber = int.TryParse(choice, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        List<Table> matches = exact is not null ? [exact]
            : isNumber && number >= 1 && number <= tables.Count ? [tables[number - 1]]
            : tables.FindAll(table => words.All(Names.Fold(table.Title).Contains));
        if (matches.Count == 0)
        {
            string list = string.Concat(tables.Take(40).Select(table => $"\n  {Describe(table, tables)}"));
            throw new InputException($"{file} has no table '{choice}'. Give the number of one, or words from its title:{list}");
        }

        if (matches.Count > 1)
        {
            options.Warn(
                Code.TableChosen, $"{matches.Count} tables of {file} match '{choice}'; reading {Describe(matches[0], tables)}.");
        }

        return matches[0];
    }

    private static string Describe(Table table, List<Table> tables)
    {
        // Long titles tend to differ only after their first line.
        string title = table.Title.Length > 0 ? $", {Names.Quote(table.Title, longest: 130)}" : "";
        return $"table {tables.IndexOf(table) + 1}{title} ({table.RowCount} rows)";
    }
}
