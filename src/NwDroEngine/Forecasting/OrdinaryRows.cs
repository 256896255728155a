namespace NwDroEngine.Forecasting;

/// <summary>The rows of a history that a model may learn from: those with no wild outcome, with wild covariates imputed.</summary>
internal sealed class OrdinaryRows
{
    private readonly History _all;
    private readonly bool[]? _isWild;

    /// <summary>Sorts the rows.</summary>
    /// <param name="history">All of them.</param>
    /// <param name="setsWildAside">False for weights that ignore the outcomes, which a wild one cannot steer.</param>
    public OrdinaryRows(History history, bool setsWildAside)
    {
        _all = history;
        Rows = history.WildCovariates.Imputed;
        for (int k = 0; k < history.Dimension && setsWildAside; k++)
        {
            double[] column = history.OutcomeColumn(k);
            WildValues.Fences fences = WildValues.FencesOf(column);
            for (int row = 0; row < column.Length && fences.ExcludesAny; row++)
            {
                (_isWild ??= new bool[column.Length])[row] |= fences.Excludes(column[row]);
            }
        }

        int[] kept = _isWild is null ? [] : [.. Enumerable.Range(0, history.Count).Where(row => !_isWild[row])];

        // Many columns, or the caller's own weights, can leave nothing to learn from.
        _isWild = Array.Exists(kept, row => history.OwnWeights.IsEmpty || history.OwnWeights[row] > 0) ? _isWild : null;
        Rows = _isWild is null ? Rows : Rows.Gather(kept);
    }

    public History Rows { get; }

    public bool OmitsAny => _isWild is not null;

    /// <summary>
    /// Puts the wild rows back into a sample of the others, unshifted and with the weight that they have when the covariates are
    /// ignored. More would let one cell become the decision for every query that resembles its row.
    /// </summary>
    public WeightedSample Restore(WeightedSample sample)
    {
        int d = sample.Dimension, count = sample.Count + _all.Count - Rows.Count;
        double[] points = new double[count * d], weights = new double[count];
        double[] naive =
            _all.OwnWeights.IsEmpty ? WeightedSample.Uniform(_all.Count) : WeightedSample.Normalised(_all.OwnWeights, _all.Count);
        double ordinary = naive.Where((_, row) => !_isWild![row]).Sum();

        // A sample with a point for each row keeps the rows' order. Any other has the wild rows at its end.
        int[] wild = [.. Enumerable.Range(0, _all.Count).Where(row => _isWild![row])];
        for (int at = 0, next = 0, restored = 0; at < count; at++)
        {
            bool isWild = sample.Count == Rows.Count ? _isWild![at] : at >= sample.Count;
            (isWild ? _all.Outcome(wild[restored]) : sample.Point(next)).CopyTo(points.AsSpan(at * d));
            weights[at] = isWild ? naive[wild[restored++]] : ordinary * sample.Weights[next++];
        }

        return WeightedSample.Wrap(points, 0, d, weights);
    }
}
