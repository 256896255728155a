namespace NwDroEngine.Backtesting;

/// <summary>The assets that a portfolio may hold in some period, among all those of a history.</summary>
internal sealed class Universe(int[] assets, int dimension)
{
    public int[] Assets => assets;

    public bool IsWhole => assets.Length == dimension;

    /// <summary>Some consecutive rows, with only these assets.</summary>
    public History Of(History history, int start, int count)
    {
        History rows = history.Slice(start, count);
        if (IsWhole)
        {
            return rows;
        }

        var outcomes = new double[count * assets.Length];
        for (int cell = 0; cell < outcomes.Length; cell++)
        {
            outcomes[cell] = rows.Outcome(cell / assets.Length)[assets[cell % assets.Length]];
        }

        Covariate[] covariates = [.. rows.Covariates.Select((covariate, j) => covariate.With(rows.Column(j).ToArray()))];
        double[]? weights = rows.OwnWeights.IsEmpty ? null : rows.OwnWeights.ToArray();
        return History.Of(covariates, outcomes, assets.Length, weights, censored: null, start, isTimeOrdered: true);
    }

    public RobustProblem Of(RobustProblem problem) => IsWhole ? problem : ((Portfolio)problem).Among(assets);

    /// <summary>A decision for all assets, with 0 for the others.</summary>
    public IReadOnlyList<double> Widen(IReadOnlyList<double> decision)
    {
        if (IsWhole || decision.Count == 0)
        {
            return decision;
        }

        var shares = new double[dimension];
        for (int k = 0; k < assets.Length; k++)
        {
            shares[assets[k]] = decision[k];
        }

        return Array.AsReadOnly(shares);
    }
}
