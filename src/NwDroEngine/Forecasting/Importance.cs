using NwDroEngine.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>
/// Permutation importance, for any model: how far the forecast moves when one covariate of a past row takes another row's value.
/// </summary>
/// <remarks>
/// The move is the squared change in each outcome's mean and standard deviation, which is the squared 2-Wasserstein distance between
/// two normal laws, in units of the outcome's variance.
/// </remarks>
internal static class Importance
{
    /// <summary>Forecasts for this many points in all take a few hundredths of a second.</summary>
    private const double AffordablePoints = 6e5;

    private const int FewestQueries = 12, MostQueries = 64;

    /// <summary>A share for each covariate. They sum to 1, or are all 0.</summary>
    public static double[] Of(ConditionalModel model)
    {
        History history = model.History;
        int[] used = [.. Enumerable.Range(0, history.CovariateCount).Where(j => model.Uses(j) && !history.Summary(j).IsConstant)];
        var shares = new double[history.CovariateCount];
        double affordable = AffordablePoints / ((double)history.Outcomes.Length * (used.Length + 1));
        var random = new SeededRandom(0);
        int[] rows = random.Choose(
            [.. Enumerable.Range(0, history.Count)], used.Length == 0 ? 0 : (int)Math.Clamp(affordable, FewestQueries, MostQueries));
        ColumnSummary[] outcomes = [.. Enumerable.Range(0, history.Dimension).Select(k => new ColumnSummary(history.OutcomeColumn(k)))];
        var scratch = new Scratch();
        foreach (int row in rows)
        {
            double[] point = history.Encoded(row);
            double[]? before = Moments(model, point, outcomes, scratch);
            foreach (int j in used)
            {
                // A row that differs is drawn, and counted as often as one would be, so that a rare label is not missed.
                (double other, double chance) = Other(history.Column(j), point[j], random);
                double[] changed = [.. point];
                changed[j] = other;
                if (before is not null && Moments(model, changed, outcomes, scratch) is { } after)
                {
                    Sums.AddMultiple(-1, before, after);
                    shares[j] += chance * Sums.OfSquares(after);
                }
            }
        }

        double total = Sums.Of(shares);
        return total > 0 && double.IsFinite(total) ? Array.ConvertAll(shares, share => share / total) : new double[shares.Length];
    }

    private static (double Value, double Chance) Other(ReadOnlySpan<double> column, double value, SeededRandom random)
    {
        int differing = 0;
        foreach (double each in column)
        {
            differing += each != value ? 1 : 0;
        }

        int row = 0;
        for (int skipped = random.Below(differing); column[row] == value || skipped-- > 0;)
        {
            row++;
        }

        return (column[row], (double)differing / column.Length);
    }

    /// <summary>Each outcome's mean and deviation in standard units, or null where a compact kernel reaches no row.</summary>
    private static double[]? Moments(ConditionalModel model, double[] point, ColumnSummary[] outcomes, Scratch scratch)
    {
        WeightedSample sample;
        try
        {
            sample = model.Given(point, null, scratch).Sample;
        }
        catch (ArgumentException fault) when (fault.ParamName == "query")
        {
            return null;
        }

        ReadOnlySpan<double> weights = sample.Weights, points = sample.Points;
        var moments = new double[2 * outcomes.Length];
        for (int k = 0; k < outcomes.Length; k++)
        {
            double mean = 0, square = 0, origin = outcomes[k].Mean, perUnit = outcomes[k].IsConstant ? 0 : 1 / outcomes[k].Deviation;
            for (int i = 0; i < weights.Length; i++)
            {
                double standard = (points[i * outcomes.Length + k] - origin) * perUnit;
                (mean, square) = (mean + weights[i] * standard, square + weights[i] * standard * standard);
            }

            (moments[2 * k], moments[2 * k + 1]) = (mean, Math.Sqrt(Math.Max(0, square - mean * mean)));
        }

        return moments;
    }
}
