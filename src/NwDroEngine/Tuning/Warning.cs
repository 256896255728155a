using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>A reason to doubt a result.</summary>
/// <param name="Code">A <see cref="WarningCode"/>.</param>
/// <param name="Text">One or two sentences.</param>
internal readonly record struct Warning(string Code, string Text)
{
    private static readonly IReadOnlyList<string> None = Array.AsReadOnly(Array.Empty<string>());

    /// <summary>The texts and the codes, as lists that cannot be changed.</summary>
    public static (IReadOnlyList<string> Texts, IReadOnlyList<string> Codes) Split(IReadOnlyList<Warning> warnings) => warnings.Count == 0
        ? (None, None)
        : (Array.AsReadOnly(warnings.Select(each => each.Text).ToArray()), Array.AsReadOnly(warnings.Select(each => each.Code).ToArray()));

    /// <summary>The warnings for one query, given in the order of the covariates and encoded as the point.</summary>
    public static List<Warning> ForQuery(RobustProblem problem, History history, Query query, double[] point, Forecast forecast)
    {
        var warnings = new List<Warning>();
        if (forecast.IsThin)
        {
            warnings.Add(new(
                WarningCode.FewSamples,
                $"The effective sample size is only {Require.Rounded(forecast.Sample.EffectiveSize)}, " +
                "so the decision rests on very few rows."));
        }

        for (int j = 0; j < point.Length; j++)
        {
            Covariate covariate = history.CovariateAt(j);
            ColumnSummary summary = history.WildCovariates.Imputed.Summary(j);
            if (covariate.IsDerived)
            {
                continue;
            }

            if (covariate.IsText && !history.Column(j).Contains(point[j]))
            {
                warnings.Add(
                    new(WarningCode.OutsideData, $"The query lies outside the data: no row has {covariate.Name} '{query[j].Text}'."));
            }
            else if (point[j] < summary.Lowest || point[j] > summary.Highest)
            {
                warnings.Add(
                    new(WarningCode.OutsideData, $"The query lies outside the data: {covariate.Name} is {Require.Text(point[j])}, " +
                    $"and the history runs from {Require.Text(summary.Lowest)} to {Require.Text(summary.Highest)}."));
            }
        }

        if (forecast.HidesLevel(problem))
        {
            warnings.Add(new(
                WarningCode.CensoredLevel,
                $"The history cannot show the level that this decision needs: {Require.Text(Math.Round(100 * forecast.Unseen))}% of the " +
                "weight lies above every outcome that was seen in full. " +
                "The best decision may be higher, and may cost more than the bound."));
        }

        return warnings;
    }

    /// <summary>A warning for each column with wild cells.</summary>
    public static IEnumerable<Warning> ForWildValues(History history)
    {
        for (int j = 0; j < history.CovariateCount; j++)
        {
            if (history.WildCovariates.FencesOf(j).ExcludesAny && !history.CovariateAt(j).IsDerived)
            {
                yield return Wild(history.CovariateAt(j).Name, history.Column(j), "Such a cell counts as the column's median.");
            }
        }

        for (int k = 0; k < history.Dimension; k++)
        {
            double[] column = history.OutcomeColumn(k);
            if (WildValues.FencesOf(column).ExcludesAny)
            {
                string name = history.Dimension == 1 ? "the outcome" : "outcome " + Require.Text(k);
                yield return Wild(name, column, "Such a row stays in the sample, but takes no part in tuning.");
            }
        }
    }

    private static Warning Wild(string name, ReadOnlySpan<double> column, string treatment)
    {
        IReadOnlyList<int> rows = WildValues.Find(column);
        string others = rows.Count == 1 ? "" : $", as in {Require.Text(rows.Count - 1)} more";
        return new(WarningCode.WildValue, $"In row {Require.Text(rows[0])} (counted from 0) {name} is {Require.Text(column[rows[0]])}, " +
            $"far from the other values{others}. {treatment}");
    }
}
