namespace NwDroEngine.Weighting;

/// <summary>
/// A history in which each wild covariate cell stands at the median of its column's other cells, as a missing value might. Its row
/// stays in use, and the cell steers neither a scale nor a slope.
/// </summary>
internal sealed class WildCovariates
{
    private readonly WildValues.Fences[] _fences;
    private readonly double[] _medians;

    public WildCovariates(History history)
    {
        (_fences, _medians) = (new WildValues.Fences[history.CovariateCount], new double[history.CovariateCount]);
        var columns = new double[]?[_fences.Length];
        for (int j = 0; j < _fences.Length; j++)
        {
            _fences[j] = history.CovariateAt(j).IsText ? WildValues.Fences.None : WildValues.FencesOf(history.Column(j));
            columns[j] = _fences[j].ExcludesAny ? ImputeColumn(history.Column(j).ToArray(), j) : null;
        }

        Imputed = Array.TrueForAll(columns, column => column is null) ? history : history.WithColumns(columns);
    }

    /// <summary>The history itself, if no cell is wild.</summary>
    public History Imputed { get; }

    public WildValues.Fences FencesOf(int covariate) => _fences[covariate];

    /// <summary>An encoded query, with a value as wild as its column's treated as they were.</summary>
    public ReadOnlySpan<double> Impute(ReadOnlySpan<double> query)
    {
        double[]? copy = null;
        for (int j = 0; j < _fences.Length; j++)
        {
            if (_fences[j].Excludes(query[j]))
            {
                (copy ??= query.ToArray())[j] = _medians[j];
            }
        }

        return copy is null ? query : copy;
    }

    private double[] ImputeColumn(double[] values, int covariate)
    {
        WildValues.Fences fences = _fences[covariate];
        double[] ordinary = Array.FindAll(values, value => !fences.Excludes(value));
        double median = _medians[covariate] = Selection.Smallest(ordinary, ordinary.Length / 2);
        return Array.ConvertAll(values, value => fences.Excludes(value) ? median : value);
    }
}
