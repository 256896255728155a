namespace NwDroEngine.Cli.Input;

/// <summary>The values of one column in the rows that are in use: numbers or categories, each traceable to its cell.</summary>
/// <param name="Column">Where the values come from.</param>
/// <param name="Rows">The table's row that gave each value, or -1 if there is none.</param>
/// <param name="Numbers">The numbers, NaN where missing; null for categories.</param>
/// <param name="Categories">The folded categories, empty where missing; null for numbers.</param>
internal sealed record ColumnValues(Column Column, int[] Rows, double[]? Numbers, string[]? Categories = null)
{
    public string Name { get; init; } = Column.Name;

    public static ColumnValues OfNumbers(Column column, int[] rows, ReadOptions options) =>
        new(column, rows, column.ReadNumbers(rows, options));

    /// <summary>Reads categories.</summary>
    /// <param name="column">The column.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="isCategory">Tells whether a blank or a mark such as NA, folded, is a category and not a missing value.</param>
    public static ColumnValues OfCategories(Column column, int[] rows, Func<string, bool> isCategory) => new(
        column, rows, null, Labels.Read(column, rows, text =>
        {
            string label = text.Length == 0 ? Labels.Blank : Labels.Fold(text);
            return MissingMarks.IsMissingText(text) && !isCategory(label) ? "" : label;
        }));

    /// <summary>Reads yes and no as 1 and 0. An empty cell is no.</summary>
    public static ColumnValues OfTruths(Column column, int[] rows)
    {
        string[] words = Labels.Read(column, rows, text => Labels.Fold(text));
        double[] truths = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            truths[i] = rows[i] < 0 ? double.NaN : words[i] switch
            {
                "1" or "true" or "t" or "yes" or "y" or "x" => 1,
                "0" or "false" or "f" or "no" or "n" or "" => 0,
                _ when MissingMarks.IsMissingText(column[rows[i]]) => double.NaN,
                string word when Input.Numbers.TryParse(word.Replace(',', '.'), '.', out double number, out _) && number is 0 or 1 =>
                    number,
                _ => throw column.Error(rows[i], "is neither true nor false. Write 1 or 0, true or false, yes or no."),
            };
        }

        return new ColumnValues(column, rows, truths);
    }

    public bool IsMissing(int index) => Numbers is null ? Categories![index].Length == 0 : double.IsNaN(Numbers[index]);

    public string Place(int index) => Rows[index] < 0 ? $"{Column.Table.Grid.Name}, column '{Column.Name}'" : Column.Place(Rows[index]);

    /// <summary>The values at the given places. A place of -1 gives a missing value.</summary>
    public ColumnValues Keep(int[] indices) => this with
    {
        Rows = Array.ConvertAll(indices, index => index < 0 ? -1 : Rows[index]),
        Numbers = Numbers is null ? null : Array.ConvertAll(indices, index => index < 0 ? double.NaN : Numbers[index]),
        Categories = Categories is null ? null : Array.ConvertAll(indices, index => index < 0 ? "" : Categories[index]),
    };
}
