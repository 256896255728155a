using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>A differentiable cost at a fixed decision.</summary>
/// <param name="outcome">The outcome y.</param>
/// <param name="gradient">Receives the derivative of the cost in each coordinate of y. It starts as zeros.</param>
/// <returns>The cost c(y).</returns>
public delegate double SmoothCost(ReadOnlySpan<double> outcome, Span<double> gradient);

/// <summary>The worst-case cost to first order in the radius.</summary>
/// <param name="NominalCost">The expected cost under the weighted sample.</param>
/// <param name="PriceOfRobustness">The gradient norm (Σ wᵢ‖∇c(yᵢ)‖*^q)^(1/q), where 1/p + 1/q = 1.</param>
/// <param name="WorstCaseCost">The nominal cost plus the radius times that norm. It is an estimate, not a bound.</param>
public readonly record struct GradientNormEstimate(double NominalCost, double PriceOfRobustness, double WorstCaseCost);

/// <summary>
/// The regularisation view: for a small radius, robustness is a penalty on the weighted norm of the cost's gradient.
/// </summary>
public static class GradientNorm
{
    /// <summary>
    /// Estimates the worst-case cost of any differentiable cost. Above order 1 the error shrinks faster than the radius, provided
    /// that the cost grows no faster than ‖y‖ᵖ. At order 1 that needs the cost to be nowhere steeper than at some sample.
    /// </summary>
    /// <param name="cost">The cost and its gradient. It is called once for each sample of positive weight.</param>
    /// <param name="sample">The centre of the ball, inside the support.</param>
    /// <param name="ball">The distributions to guard against, of any order and norm.</param>
    /// <exception cref="SampleException">The cost or its gradient is not finite at a sample.</exception>
    public static GradientNormEstimate Estimate(SmoothCost cost, WeightedSample sample, WassersteinBall ball)
    {
        ArgumentNullException.ThrowIfNull(cost);
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(ball);
        double[] slopes = new double[sample.Count], gradient = new double[sample.Dimension];
        double nominal = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            if (sample.Weights[i] > 0)
            {
                Array.Clear(gradient);
                double value = cost(sample.Point(i), gradient);
                slopes[i] = ball.DualNorm(gradient);
                nominal += double.IsFinite(value) && double.IsFinite(slopes[i])
                    ? sample.Weights[i] * value
                    : throw new SampleException("the cost or its gradient is not finite", nameof(sample), i);
            }
        }

        double price = ball.MeanSlope(slopes, sample.Weights), estimate = nominal + ball.Radius * price;
        ProblemSize.RequireFinite([estimate]);
        return new GradientNormEstimate(nominal, price, estimate);
    }
}
