using NwDroEngine.Lp.Simd;
using NwDroEngine.Robust;

namespace NwDroEngine.Problems.Screening;

/// <summary>
/// The long-only portfolio as a game between an allocation z on the simplex and a stress q, with 0 ≤ qᵢ ≤ wᵢ/η and Σq = 1:
/// <code>
/// cost(z, q) = gᵀz + P·max z,    g = −γ·mean − Yᵀq
/// </code>
/// The best reply to any z bounds the optimum from above, and the best reply to any q from below. Each takes one pass over
/// the data, so optimality is checked on the whole problem however little of it the solver saw.
/// </summary>
internal sealed unsafe class Game
{
    private readonly WeightedSample sample;
    private readonly double* losses, costs, meanCosts;

    public Game(WeightedSample sample, double* returns, double tail, double meanWeight, double maxNormPrice, Arena arena)
    {
        (this.sample, Tail, MeanWeight, MaxNormPrice) = (sample, tail, meanWeight, maxNormPrice);
        Returns = new Panel(returns, sample.Dimension, sample.Count, sample.Dimension);
        losses = arena.Uninitialized(Samples);
        costs = arena.Uninitialized(Assets);
        meanCosts = arena.Zeros(Assets);
        fixed (double* weights = sample.Weights)
        {
            Kernels.Best.Multiply(Returns, -meanWeight, weights, meanCosts);
        }
    }

    /// <summary>Yᵀ: one column for each sample.</summary>
    public Panel Returns { get; }

    public int Samples => Returns.Columns;

    public int Assets => Returns.Rows;

    public ReadOnlySpan<double> Weights => sample.Weights;

    public double Tail { get; }

    public double MeanWeight { get; }

    /// <summary>P, which the ball adds for each unit of the largest share.</summary>
    public double MaxNormPrice { get; }

    /// <summary>−γ·mean.</summary>
    public ReadOnlySpan<double> MeanCosts => new(meanCosts, Assets);

    /// <summary>−Y·z for the last allocation.</summary>
    public ReadOnlySpan<double> Losses => new(losses, Samples);

    /// <summary>The loss above which the best reply to the last allocation stresses a sample in full.</summary>
    public double ValueAtRisk { get; private set; }

    /// <summary>The mean distance of the last losses from their value at risk.</summary>
    public double LossSpread { get; private set; }

    /// <summary>The last allocation's cost without P.</summary>
    public double NominalCost { get; private set; }

    /// <summary>g for the last stress. The caller fills it.</summary>
    public Span<double> Costs => new(costs, Assets);

    /// <summary>The worst-case cost of an allocation.</summary>
    public double UpperBound(ReadOnlySpan<double> allocation)
    {
        new Span<double>(losses, Samples).Clear();
        fixed (double* z = allocation)
        {
            Kernels.Best.MultiplyTransposed(Returns, -1, z, losses);
        }

        ValueAtRisk = WeightedQuantile.BelowTail(Losses, Weights, Tail);
        (double above, double below) = WeightedQuantile.Deviations(Losses, Weights, ValueAtRisk);
        LossSpread = above + below;
        NominalCost = ValueAtRisk + (above / Tail) + (MeanWeight * (ValueAtRisk + above - below));
        return NominalCost + (MaxNormPrice * Largest(allocation));
    }

    /// <summary>
    /// The least cost against <see cref="Costs"/>. The best reply holds equal shares of the assets that cost less than this
    /// value π, so π = (P + their costs)/(their number); iterating that equation from above reaches it in a few passes.
    /// </summary>
    public double LowerBound()
    {
        for (double level = double.PositiveInfinity; ;)
        {
            double sum = MaxNormPrice;
            int count = 0;
            foreach (double cost in Costs)
            {
                sum += cost < level ? cost : 0;
                count += cost < level ? 1 : 0;
            }

            if (count == 0 || !(sum / count < level))
            {
                return level;
            }

            level = sum / count;
        }
    }

    /// <summary>costs −= stress·yᵢ.</summary>
    public void Stress(int i, double stress, double* costs) => Kernels.Best.Multiply(Returns.Slice(0, i, Assets, 1), -1, &stress, costs);

    /// <summary>Sets <see cref="Costs"/> from these costs, as a base for further <see cref="Stress"/>.</summary>
    public double* ResetCosts(ReadOnlySpan<double> start)
    {
        start.CopyTo(Costs);
        return costs;
    }

    public static double Largest(ReadOnlySpan<double> shares)
    {
        double largest = 0;
        foreach (double share in shares)
        {
            largest = double.MaxNative(largest, share);
        }

        return largest;
    }
}
