namespace NwDroEngine.Cli.Input;

/// <summary>A history as the files gave it: complete rows, oldest first.</summary>
internal sealed record DataSet(Timeline Timeline, int[] Rows, Series[] Outcomes, Series[] Covariates, Series? Weights)
{
    public int Count => Rows.Length;

    public bool IsDated => Timeline.Stamps is not null;

    public string[] OutcomeNames => Array.ConvertAll(Outcomes, series => series.Name);

    public string[] CovariateNames => Array.ConvertAll(Covariates, series => series.Name);

    public Series[] AllSeries => Weights is null ? [.. Outcomes, .. Covariates] : [.. Outcomes, .. Covariates, Weights];

    public string Place(int index) => Timeline.Table.Place(Rows[index]);

    public int Line(int index) => Timeline.Table.Line(Rows[index]);

    /// <summary>The row's date, or else its line in the file.</summary>
    public string Label(int index) => Timeline.Stamps?[Rows[index]].ToString() ?? $"{Line(index)}";

    public DataSet Keep(int[] indices) => new(
        Timeline,
        Array.ConvertAll(indices, index => Rows[index]),
        Array.ConvertAll(Outcomes, series => series.Keep(indices)),
        Array.ConvertAll(Covariates, series => series.Keep(indices)),
        Weights?.Keep(indices));

    public WeightedSample Sample(Series[] outcomes) =>
        Weights is null ? new(Matrix(outcomes)) : new(Matrix(outcomes), Weights.Numbers);

    public History History(Series[] outcomes) => Weights is null
        ? new History(Array.ConvertAll(Covariates, AsCovariate), Matrix(outcomes)) { IsTimeOrdered = IsDated }
        : new History(Sample(outcomes)) { IsTimeOrdered = IsDated };

    /// <summary>The library's complaint about one row of a sample or history, at that row's place in the file.</summary>
    public InputException Locate(SampleException fault, Series[] outcomes)
    {
        Series? series = fault.ParamName switch
        {
            "weights" => Weights,
            "sample" or "history" => outcomes.ElementAtOrDefault(fault.Column ?? -1),
            _ => null,
        };
        return new InputException($"{series?.Place(fault.Row) ?? Place(fault.Row)}: {fault.Cause}.");
    }

    private static Covariate AsCovariate(Series series) =>
        series.Numbers is null ? Covariate.Text(series.Name, series.Categories!) : Covariate.Numeric(series.Name, series.Numbers);

    private double[,] Matrix(Series[] columns)
    {
        var matrix = new double[Count, columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            double[] values = columns[column].Numbers!;
            for (int row = 0; row < values.Length; row++)
            {
                matrix[row, column] = values[row];
            }
        }

        return matrix;
    }
}
