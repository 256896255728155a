namespace NwDroEngine.Cli.Input;

/// <summary>The values of one column in the rows that are in use: numbers or categories, each traceable to its cell.</summary>
internal sealed class Series
{
    private readonly int[] rows;

    private Series(Column column, int[] rows, double[]? numbers, string[]? categories)
    {
        Column = column;
        Numbers = numbers;
        Categories = categories;
        this.rows = rows;
    }

    public Column Column { get; }

    public string Name => Column.Name;

    /// <summary>The numbers, NaN where missing; null for categories.</summary>
    public double[]? Numbers { get; }

    /// <summary>The folded categories, empty where missing; null for numbers.</summary>
    public string[]? Categories { get; }

    public static Series OfNumbers(Column column, int[] rows, ReadOptions options) =>
        new(column, rows, NumberColumn.Read(column, rows, options), null);

    /// <summary>Reads categories. Where the user has declared the column to hold them, only an empty cell is missing.</summary>
    public static Series OfCategories(Column column, int[] rows, bool declared)
    {
        string[] categories = new string[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            categories[i] = rows[i] < 0 || (!declared && MissingMarks.IsMissingText(column[rows[i]]))
                ? ""
                : Category(column[rows[i]]);
        }

        return new Series(column, rows, null, categories);
    }

    /// <summary>The form in which categories are compared. Codes are numbers, so 1 and 1.0 are one category.</summary>
    public static string Category(ReadOnlySpan<char> text) =>
        Names.Fold(text is [.., >= '0' and <= '9', '.', '0'] ? text[..^2] : text);

    public bool IsMissing(int index) => Numbers is null ? Categories![index].Length == 0 : double.IsNaN(Numbers[index]);

    /// <summary>The table's row that gave the value, or -1 if a join found none.</summary>
    public int Row(int index) => rows[index];

    public string Place(int index) => Column.Place(rows[index]);

    public Series Keep(int[] indices) => new(
        Column,
        Array.ConvertAll(indices, index => rows[index]),
        Numbers is null ? null : Array.ConvertAll(indices, index => Numbers[index]),
        Categories is null ? null : Array.ConvertAll(indices, index => Categories[index]));
}
