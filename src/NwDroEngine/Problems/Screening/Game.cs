using NwDroEngine.Lp.Simd;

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
    private readonly double* weights, losses;
    private readonly Stakes stakes;

    public Game(Panel returns, double* weights, Stakes stakes, Arena arena)
    {
        this.weights = weights;
        (Returns, this.stakes) = (returns, stakes);
        losses = arena.Uninitialized(Samples);
        Costs = arena.Uninitialized(Assets);
        MeanCosts = arena.Zeros(Assets);
        Kernels.Best.Multiply(Returns, -MeanWeight, weights, MeanCosts);
    }

    /// <summary>Yᵀ: one column for each sample.</summary>
    public Panel Returns { get; }

    public int Samples => Returns.Columns;

    public int Assets => Returns.Rows;

    public ReadOnlySpan<double> Weights => new(weights, Samples);

    public double Tail => stakes.Tail;

    public double MeanWeight => stakes.MeanWeight;

    public double MaxNormPrice => stakes.MaxNormPrice;

    /// <summary>−γ·mean.</summary>
    public double* MeanCosts { get; }

    /// <summary>−Y·z for the last allocation.</summary>
    public ReadOnlySpan<double> Losses => new(losses, Samples);

    /// <summary>The loss above which the best reply to the last allocation stresses a sample in full.</summary>
    public double ValueAtRisk { get; private set; }

    /// <summary>The mean distance of the last losses from their value at risk.</summary>
    public double LossSpread { get; private set; }

    /// <summary>The last allocation's cost without P.</summary>
    public double NominalCost { get; private set; }

    /// <summary>g for the last stress.</summary>
    public double* Costs { get; }

    /// <summary>The cost below which the best reply to the last stress holds an asset. It is also that reply's value.</summary>
    public double Level { get; private set; }

    /// <summary>Samples of negligible weight are never opened.</summary>
    public Scores SampleScores => new(losses, ValueAtRisk, direction: 1, weights, stakes.NegligibleWeight(Samples));

    public Scores AssetScores => new(Costs, Level, direction: -1, null, negligible: 0);

    public static double Largest(ReadOnlySpan<double> shares)
    {
        double largest = 0;
        foreach (double share in shares)
        {
            largest = double.MaxNative(largest, share);
        }

        return largest;
    }

    public double Cap(int sample) => stakes.Cap(weights[sample]);

    /// <summary>The worst-case cost of an allocation.</summary>
    public double UpperBound(ReadOnlySpan<double> allocation)
    {
        new Span<double>(losses, Samples).Clear();
        fixed (double* z = allocation)
        {
            Kernels.Best.MultiplyTransposed(Returns, -1, z, losses);
        }

        (ValueAtRisk, NominalCost, LossSpread) = MeanCvar.Of(Losses, Weights, Tail, MeanWeight);
        return NominalCost + (MaxNormPrice * Largest(allocation));
    }

    /// <summary>The least cost against <see cref="Costs"/>.</summary>
    public double LowerBound() => Level = stakes.LeastCost(new Span<double>(Costs, Assets));

    /// <summary>Writes the best reply to the last allocation, and sets <see cref="Costs"/> from it.</summary>
    public void StressTail(Span<double> stress)
    {
        stakes.StressTail(Losses, Weights, ValueAtRisk, stress);
        Copy(MeanCosts, Costs);
        for (int i = 0; i < stress.Length; i++)
        {
            if (stress[i] > 0)
            {
                AddStress(i, stress[i], Costs);
            }
        }
    }

    /// <summary>costs −= stress·yᵢ.</summary>
    public void AddStress(int i, double stress, double* costs) =>
        Kernels.Best.Multiply(Returns.Slice(0, i, Assets, 1), -1, &stress, costs);

    /// <summary>Copies one cost for each asset.</summary>
    public void Copy(double* source, double* target) => new Span<double>(source, Assets).CopyTo(new Span<double>(target, Assets));
}
