using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>The Gaussian kernel whose neighbourhoods are as wide as a model's in each covariate.</summary>
/// <remarks>
/// Let ρ be the weighted mean squared distance from a query to the rows, over the same under equal weights. For a normal covariate and
/// the kernel exp(−u²/h²), ρ = (s + s²)/2 with s = h²/(h² + 2). For labels, the kernel multiplies the odds of a mismatch by exp(−1/h²).
/// </remarks>
internal static class EquivalentKernel
{
    private const int MostQueries = 64;

    /// <summary>A covariate whose neighbourhoods are this near to its full width is left out.</summary>
    private const double Unweighted = 0.9;

    /// <summary>Keeps the bandwidth positive where all the weight is on exact matches.</summary>
    private const double Narrowest = 1e-3;

    public static Kernel Of(ConditionalModel model)
    {
        History history = model.History;
        int queries = Math.Min(MostQueries, history.Count), p = history.CovariateCount;
        double[] weighted = new double[p], plain = new double[p];
        var scratch = new Scratch();
        foreach (int row in new SeededRandom(0).Choose([.. Enumerable.Range(0, history.Count)], queries))
        {
            ReadOnlySpan<double> weights = model.Given(history.Encoded(row), null, scratch).Sample.Weights;
            for (int j = 0; j < p && weights.Length == history.Count && weights[row] < 1; j++)
            {
                ReadOnlySpan<double> column = history.Column(j);
                bool isText = history.CovariateAt(j).IsText;
                double range = history.Summary(j).Range;
                for (int i = 0; i < column.Length; i++)
                {
                    double distance = column[i] == column[row] ? 0 : isText ? 1 : (column[i] - column[row]) / range;
                    weighted[j] += weights[i] / (1 - weights[row]) * distance * distance / queries;
                    plain[j] += distance * distance / (column.Length - 1) / queries;
                }
            }
        }

        double[] widths = [.. Enumerable.Range(0, p).Select(j => Bandwidth(weighted[j], plain[j], history.CovariateAt(j).IsText))];
        return Array.Exists(widths, double.IsFinite) ? Kernel.Gaussian(widths) : Kernel.Uniform;
    }

    private static double Bandwidth(double weighted, double plain, bool isText)
    {
        if (!(weighted < Unweighted * plain))
        {
            return double.PositiveInfinity;
        }

        double ratio = Math.Max(weighted / plain, Narrowest), s = (Math.Sqrt(1 + 8 * ratio) - 1) / 2;
        return isText
            ? 1 / Math.Sqrt(-Math.Log(ratio * Math.Max(1 - plain, Narrowest) / (1 - ratio * plain) * (1 - Narrowest)))
            : Math.Sqrt(2 * s / (1 - s));
    }
}
