using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems;

/// <summary>The portfolio's nominal objective on a weighted sample of losses.</summary>
/// <param name="ValueAtRisk">The loss at which the tail begins.</param>
/// <param name="Cost">CVaR + meanWeight·(mean loss).</param>
internal readonly record struct MeanCvar(double ValueAtRisk, double Cost)
{
    /// <summary>The objective of an allocation, whose loss in each sample is written to <paramref name="losses"/>.</summary>
    public static MeanCvar Of(double[] allocation, WeightedSample sample, double tail, double meanWeight, Span<double> losses)
    {
        ReadOnlySpan<double> returns = sample.Points;
        for (int i = 0; i < losses.Length; i++)
        {
            losses[i] = -Sums.OfProducts(allocation, returns.Slice(i * allocation.Length, allocation.Length));
        }

        ProblemSize.RequireFinite(losses);
        double valueAtRisk = WeightedQuantile.BelowTail(losses, sample.Weights, tail);
        (double above, double below) = WeightedQuantile.Deviations(losses, sample.Weights, valueAtRisk);
        return new(valueAtRisk, valueAtRisk + (above / tail) + (meanWeight * (valueAtRisk + above - below)));
    }
}
