using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>Reasons to distrust one answer.</summary>
internal static class Doubts
{
    /// <summary>Below this effective sample size, a decision is little more than a guess.</summary>
    public const double FewSamples = 5 - 1e-9;

    public static string[] About(History history, Query query, double[] point, double effectiveSize)
    {
        var doubts = new List<string>();
        if (effectiveSize < FewSamples)
        {
            doubts.Add(
                $"The effective sample size is only {Require.Rounded(effectiveSize)}, so the decision rests on very few rows.");
        }

        for (int j = 0; j < point.Length; j++)
        {
            Covariate covariate = history.CovariateAt(j);
            ColumnSummary summary = history.Summary(j);
            if (covariate.IsText && !history.Column(j).Contains(point[j]))
            {
                doubts.Add($"The query lies outside the data: no row has {covariate.Name} '{query[j].Text}'.");
            }
            else if (point[j] < summary.Lowest || point[j] > summary.Highest)
            {
                doubts.Add($"The query lies outside the data: {covariate.Name} is {Require.Text(point[j])}, " +
                    $"and the history runs from {Require.Text(summary.Lowest)} to {Require.Text(summary.Highest)}.");
            }
        }

        return doubts.ToArray();
    }
}
