namespace NwDroEngine.Problems.Screening;

/// <summary>The tail η, the weight γ of the mean, and the price P that the ball puts on each unit of the largest share.</summary>
internal readonly record struct Stakes(double Tail, double MeanWeight, double MaxNormPrice)
{
    /// <summary>
    /// The gap that counts as closed: relative to the cost, and never finer than its rounding. A spread counts only up to 1, or one
    /// wild return, even in an asset that is not held, would excuse any gap.
    /// </summary>
    public static double ClosedGap(double tolerance, double cost, double spread, double valueAtRisk) =>
        (0.25 * tolerance * (Math.Abs(cost) + Math.Min(spread, 1))) + (1e-14 * Math.Abs(valueAtRisk));

    /// <summary>The most stress on a sample. No one sample can take more than 1, so a larger cap would only hurt the scaling.</summary>
    public double Cap(double weight) => double.MinNative(weight / Tail, 2);

    /// <summary>A weight so light that all such samples together cannot move the cost.</summary>
    public double NegligibleWeight(int samples) => 1e-15 * Tail / samples;

    /// <summary>Writes the best reply to some losses: full stress above their value at risk, and what is left of 1 at it.</summary>
    public void StressTail(ReadOnlySpan<double> losses, ReadOnlySpan<double> weights, double valueAtRisk, Span<double> stress)
    {
        double above = 0, at = 0;
        for (int i = 0; i < losses.Length; i++)
        {
            above += losses[i] > valueAtRisk ? weights[i] : 0;
            at += losses[i] == valueAtRisk ? weights[i] : 0;
        }

        double share = Math.Max(0, Tail - above) / at;
        for (int i = 0; i < losses.Length; i++)
        {
            stress[i] = losses[i] >= valueAtRisk ? weights[i] / Tail * (losses[i] > valueAtRisk ? 1 : share) : 0;
        }
    }

    /// <summary>
    /// The least of gᵀz + P·max z on the simplex. The best reply holds equal shares of the assets that cost less than this
    /// value π, so π = (P + their costs)/(their number); iterating that equation from above reaches it in a few passes.
    /// </summary>
    public double LeastCost(ReadOnlySpan<double> costs)
    {
        for (double level = double.PositiveInfinity; ;)
        {
            double sum = MaxNormPrice;
            int count = 0;
            foreach (double cost in costs)
            {
                sum += cost < level ? cost : 0;
                count += cost < level ? 1 : 0;
            }

            if (count == 0 || !(sum / count < level))
            {
                return level < double.PositiveInfinity ? level : double.NaN;
            }

            level = sum / count;
        }
    }
}
