using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>The uncertainty of a mean.</summary>
internal static class StandardError
{
    /// <summary>
    /// Values in time order may be correlated, and get Newey and West's estimate over the square root of their number in lags.
    /// It is never taken below the plain one.
    /// </summary>
    public static double OfMean(ReadOnlySpan<double> values, bool inTimeOrder)
    {
        var summary = new ColumnSummary(values);
        if (summary.IsConstant)
        {
            return 0;
        }

        double inflation = 1;
        if (inTimeOrder)
        {
            var standard = new double[values.Length];
            for (int i = 0; i < standard.Length; i++)
            {
                standard[i] = (values[i] - summary.Mean) / summary.Deviation;
            }

            for (int lag = 1, lags = (int)Math.Sqrt(values.Length); lag < lags; lag++)
            {
                inflation += 2 * (1 - (double)lag / lags) * Sums.OfProducts(standard.AsSpan(lag), standard) / (values.Length - 1);
            }
        }

        return summary.Deviation * Math.Sqrt(Math.Max(inflation, 1) / values.Length);
    }
}
