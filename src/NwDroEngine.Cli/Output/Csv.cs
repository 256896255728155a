using System.Globalization;

namespace NwDroEngine.Cli.Output;

/// <summary>Writes results as CSV that a spreadsheet opens without running any of it.</summary>
internal static class Csv
{
    /// <summary>Writes one row for each result. Nested fields become columns of their own, and arrays are left to JSON.</summary>
    /// <param name="writer">Where to.</param>
    /// <param name="results">With none, nothing is written.</param>
    /// <param name="last">Keys that end each row even if no result has them, so that the files of shards have the same columns.</param>
    public static void Write(TextWriter writer, IReadOnlyList<Fields> results, params string[] last)
    {
        if (results.Count == 0)
        {
            return;
        }

        var columns = new OrderedDictionary<(string Key, string? Inner), string>();
        foreach ((string key, object? value) in results.SelectMany(result => result).Where(field => field.Value is not Array))
        {
            foreach (string? inner in value is Fields nested ? nested.Keys : (IEnumerable<string?>)[null])
            {
                columns.TryAdd((key, inner), inner ?? key);
            }
        }

        foreach (string key in last)
        {
            columns.Remove((key, null));
            columns.Add((key, null), key);
        }

        // An asset may be called "radius", or share its name with a covariate.
        ILookup<string, string> uses = columns.Values.ToLookup(name => name);
        string Heading(string key, string? inner) => inner is null ? key : uses[inner].Count() == 1 ? inner : $"{key}.{inner}";
        WriteRow(writer, columns.Keys.Select(column => Heading(column.Key, column.Inner)));
        foreach (Fields result in results)
        {
            WriteRow(writer, columns.Keys.Select(column => Cell(result, column.Key, column.Inner)));
        }
    }

    public static void WriteRow(TextWriter writer, IEnumerable<object?> cells) =>
        writer.Write(string.Join(',', cells.Select(Text)) + '\n');

    private static object? Cell(Fields result, string key, string? inner) =>
        inner is null ? result.GetValueOrDefault(key) : (result.GetValueOrDefault(key) as Fields)?.GetValueOrDefault(inner);

    private static string Text(object? cell) => cell switch
    {
        // A leading apostrophe tells a spreadsheet that what follows is text, not a formula.
        string text =>
            Quoted(text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text),
        double number => double.IsFinite(number) ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : "",
        int number => number.ToString(CultureInfo.InvariantCulture),
        bool truth => truth ? "true" : "false",
        _ => "",
    };

    // Semicolons and tabs are quoted too, since a spreadsheet in another locale splits at them.
    private static string Quoted(string text) => text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
