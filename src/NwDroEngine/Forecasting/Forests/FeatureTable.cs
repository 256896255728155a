namespace NwDroEngine.Forecasting;

/// <summary>
/// What trees split on, in bins: the covariates, then for rows in time order their position, then any fitted means. With the position,
/// a tree can keep the rows before a change of level from those after it; a query stands after the last row.
/// </summary>
internal sealed class FeatureTable
{
    /// <summary>Bins some columns of numbers or label codes.</summary>
    /// <param name="design">The covariates, with the position if it is wanted.</param>
    /// <param name="fitted">Further columns.</param>
    /// <param name="bins">The bins of each column, or null to make them from these rows.</param>
    public FeatureTable(History design, double[][] fitted, Bins[]? bins)
    {
        int p = design.CovariateCount;
        (Count, Bins, Columns) = (design.Count, bins ?? new Bins[p + fitted.Length], new byte[p + fitted.Length][]);
        for (int j = 0; j < Columns.Length; j++)
        {
            ReadOnlySpan<double> column = j < p ? design.Column(j) : fitted[j - p];
            if (bins is null)
            {
                Bins[j] = j < p && design.CovariateAt(j).IsText ? Forecasting.Bins.OfLabels(column) : Forecasting.Bins.OfNumbers(column);
            }

            Columns[j] = Bins[j].Of(column);
        }

        IsTime = [.. Bins.Select((_, j) => j < p && design.IsTimeOrdered && AlwaysRises(design, j))];
        Varying = [.. Enumerable.Range(0, Bins.Length).Where(j => Bins[j].Varies)];
    }

    public int Count { get; }

    /// <summary>Whether each feature counts time, as the position and a trend do.</summary>
    public bool[] IsTime { get; }

    public Bins[] Bins { get; }

    public byte[][] Columns { get; }

    /// <summary>The features that a tree can split on.</summary>
    public int[] Varying { get; }

    /// <summary>Whether the rows are in time order and no covariate already counts them.</summary>
    public static bool WantsPosition(History history) =>
        history.IsTimeOrdered && !Enumerable.Range(0, history.CovariateCount).Any(j => AlwaysRises(history, j));

    public static bool AlwaysRises(History history, int covariate)
    {
        ReadOnlySpan<double> column = history.Column(covariate);
        int row = 1;
        while (row < column.Length && column[row] > column[row - 1])
        {
            row++;
        }

        return row == column.Length && !history.CovariateAt(covariate).IsText;
    }

    /// <summary>The history with each row's position as a last covariate, if that is wanted.</summary>
    public static History Design(History history, bool hasPosition) => hasPosition
        ? history.WithCovariate(
            Covariate.Numeric("position", [.. Enumerable.Range(0, history.Count).Select(row => (double)history.PositionOf(row))]))
        : history;

    /// <summary>A query as a row of the design.</summary>
    public static double[] Extend(ReadOnlySpan<double> point, History design) =>
        point.Length < design.CovariateCount ? [.. point, design.Summary(point.Length).Highest + 1] : point.ToArray();

    /// <summary>The bins of a row of the design, followed by those of its fitted means.</summary>
    public byte[] BinsOf(ReadOnlySpan<double> point, ReadOnlySpan<double> fitted)
    {
        var bins = new byte[Bins.Length];
        for (int j = 0; j < bins.Length; j++)
        {
            bins[j] = Bins[j].Of(j < point.Length ? point[j] : fitted[j - point.Length]);
        }

        return bins;
    }
}
