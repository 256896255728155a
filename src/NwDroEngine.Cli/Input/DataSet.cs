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

    /// <summary>The row's date, or else its line in the file.</summary>
    public string Label(int index) => Timeline.Stamps?[Rows[index]].ToString() ?? $"{Timeline.Table.Line(Rows[index])}";

    public DataSet Keep(int[] indices) => new(
        Timeline,
        Array.ConvertAll(indices, index => Rows[index]),
        Array.ConvertAll(Outcomes, series => series.Keep(indices)),
        Array.ConvertAll(Covariates, series => series.Keep(indices)),
        Weights?.Keep(indices));

    /// <summary>The numbers of the given series, one to a column.</summary>
    public double[,] Matrix(Series[] columns)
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
