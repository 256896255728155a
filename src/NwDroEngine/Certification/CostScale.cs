using NwDroEngine.Robust;

namespace NwDroEngine.Certification;

/// <summary>The size of some weighted values, measured so that a few huge ones do not count.</summary>
/// <param name="Median">Their median.</param>
/// <param name="Spread">Their mean distance from it, winsorised.</param>
internal readonly record struct CostScale(double Median, double Spread)
{
    // No distance counts for more than this many times the median of those that are not zero.
    private const double LongestDistance = 100;

    // When one value has nearly all the weight, the spread is still this share of that median.
    private const double LeastSpread = 1e-6;

    public double Level => Math.Abs(Median);

    public static CostScale Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double median = WeightedQuantile.BelowTail(values, weights, 0.5), apart = 0;
        var distances = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            distances[i] = Math.Abs(values[i] - median);
            apart += distances[i] > 0 ? weights[i] : 0;
        }

        double typical = WeightedQuantile.BelowTail(distances, weights, apart / 2), spread = 0;
        for (int i = 0; i < values.Length; i++)
        {
            spread += weights[i] * Math.Min(distances[i], LongestDistance * typical);
        }

        return new CostScale(median, Math.Max(spread, LeastSpread * typical));
    }
}
