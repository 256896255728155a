namespace NwDroEngine.Cli.Input;

/// <summary>A history as the files gave it: complete rows, oldest first.</summary>
/// <param name="Timeline">The main file.</param>
/// <param name="Rows">The row of its table that each row comes from or ends with; -1 for a period that has none.</param>
/// <param name="Outcomes">Where listings are allowed, an asset's are NaN before and after its own.</param>
/// <param name="Covariates">The named covariates.</param>
/// <param name="Weights">The given weights.</param>
internal sealed record DataSet(Timeline Timeline, int[] Rows, ColumnValues[] Outcomes, ColumnValues[] Covariates, ColumnValues? Weights)
{
    public Stamp[]? Dates { get; init; }

    /// <summary>Above 0 where the outcome is only a lower limit.</summary>
    public ColumnValues? SoldOut { get; init; }

    /// <summary>The periods, where the rows have been made or checked to be distinct ones.</summary>
    public Spacing? Spacing { get; init; }

    /// <summary>The most rows that share a date, where none of them may be decided from another; else 1.</summary>
    public int RowsPerDate { get; init; } = 1;

    public int Count => Rows.Length;

    public bool IsDated => Dates is not null;

    public string[] OutcomeNames => Array.ConvertAll(Outcomes, series => series.Name);

    public string[] CovariateNames => Array.ConvertAll(Covariates, series => series.Name);

    public ColumnValues[] AllSeries =>
        [.. Outcomes, .. Covariates, .. Weights is null ? [] : new[] { Weights }, .. SoldOut is null ? [] : new[] { SoldOut }];

    public string Place(int index) => Rows[index] < 0 ? $"{Timeline.Name}, {Label(index)}" : Timeline.Table.Place(Rows[index]);

    public int Line(int index) => Timeline.Table.Line(Rows[index]);

    /// <summary>The row's date, or else its line in the file.</summary>
    public string Label(int index) => Dates?[index].ToString() ?? $"{Line(index)}";

    public DataSet Keep(int[] indices) => this with
    {
        Rows = Array.ConvertAll(indices, index => Rows[index]),
        Dates = Dates is null ? null : Array.ConvertAll(indices, index => Dates[index]),
        Outcomes = Array.ConvertAll(Outcomes, series => series.Keep(indices)),
        Covariates = Array.ConvertAll(Covariates, series => series.Keep(indices)),
        Weights = Weights?.Keep(indices),
        SoldOut = SoldOut?.Keep(indices),
    };

    public WeightedSample Sample(ColumnValues[] outcomes) =>
        Weights is null ? new(Matrix(outcomes)) : new(Matrix(outcomes), Weights.Numbers);

    public History History(ColumnValues[] outcomes) => Weights is null
        ? new History(Array.ConvertAll(Covariates, AsCovariate), Matrix(outcomes)) { IsTimeOrdered = IsDated }
        : new History(Sample(outcomes)) { IsTimeOrdered = IsDated };

    /// <summary>The library's complaint about one row of a sample or history, at that row's place in the file.</summary>
    public InputException Locate(SampleException fault, ColumnValues[] outcomes)
    {
        ColumnValues? series = fault.ParamName switch
        {
            "weights" => Weights,
            "sample" or "history" => outcomes.ElementAtOrDefault(fault.Column ?? -1),
            _ => null,
        };
        return new InputException($"{series?.Place(fault.Row) ?? Place(fault.Row)}: {fault.Cause}.");
    }

    private static Covariate AsCovariate(ColumnValues series) =>
        series.Numbers is null ? Covariate.Text(series.Name, series.Categories!) : Covariate.Numeric(series.Name, series.Numbers);

    /// <summary>The cells outside an asset's listing hold 0, which a backtest never reads as a return.</summary>
    private double[,] Matrix(ColumnValues[] columns)
    {
        var matrix = new double[Count, columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            double[] values = columns[column].Numbers!;
            for (int row = 0; row < values.Length; row++)
            {
                matrix[row, column] = double.IsNaN(values[row]) ? 0 : values[row];
            }
        }

        return matrix;
    }
}
