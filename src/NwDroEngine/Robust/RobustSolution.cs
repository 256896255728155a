using System.Collections.ObjectModel;
using NwDroEngine.Lp;

namespace NwDroEngine;

/// <summary>A decision and what it costs. Where there is no decision, the list is empty and the costs are not finite.</summary>
public record RobustSolution
{
    internal RobustSolution(WeightedSample sample, WassersteinBall ball)
    {
        Radius = ball.Radius;
        EffectiveSamples = sample.EffectiveSize;
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The status explained in a sentence, in the problem's own names.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>The value of each decision, in the problem's order.</summary>
    public IReadOnlyList<double> Decision { get; internal init => field = new NumberList([.. value]); } = new NumberList([]);

    /// <summary>
    /// The largest expected cost of the decision over the ball: a bound on its true cost if the ball holds the truth.
    /// </summary>
    public double WorstCaseCost { get; internal init; } = double.NaN;

    /// <summary>
    /// A number that the worst-case cost of no feasible decision is below. The status is optimal only if it meets
    /// <see cref="WorstCaseCost"/>. It is negative infinity where none was sought or found, as for a given decision.
    /// </summary>
    public double LowerBound { get; internal init; } = double.NegativeInfinity;

    /// <summary>The expected cost of the decision under the weighted sample itself.</summary>
    public double NominalCost { get; internal init; } = double.NaN;

    /// <summary>
    /// The rate at which <see cref="WorstCaseCost"/> grows with the radius. At order 1 this is the multiplier λ of the
    /// transport budget; at a finite order p it is pλεᵖ⁻¹.
    /// </summary>
    public double PriceOfRobustness { get; internal init; } = double.NaN;

    /// <summary>The radius of the ball.</summary>
    public double Radius { get; }

    /// <summary>The effective size of the sample, 1 / Σ wᵢ².</summary>
    public double EffectiveSamples { get; }

    /// <summary>The solution as a caller gets it. What a neighbouring solve could start from would keep the sample alive.</summary>
    internal virtual RobustSolution WithoutWarmStart() => this;

    /// <summary>A list that cannot be changed and that shows its numbers when the record is printed.</summary>
    private sealed class NumberList(double[] values) : ReadOnlyCollection<double>(values)
    {
        public override string ToString() => $"[{string.Join(", ", this.Select(Require.Text))}]";
    }
}

/// <summary>A distribution in the ball under which a decision costs the most.</summary>
public sealed record WorstCaseDistribution
{
    internal WorstCaseDistribution(WeightedSample atoms, int[] origins, bool isAttained)
    {
        Atoms = atoms;
        Origins = Array.AsReadOnly(origins);
        IsAttained = isAttained;
    }

    /// <summary>
    /// The points and their weights. Each sample of positive weight gives one, except that one sample may split in two.
    /// </summary>
    public WeightedSample Atoms { get; }

    /// <summary>For each atom, the row of the sample that it was moved from.</summary>
    public IReadOnlyList<int> Origins { get; }

    /// <summary>
    /// False when the bound is only approached, by sending ever less mass ever farther; that needs order 1 and an unbounded
    /// support. The atoms then cost less than the bound by under a billionth of its excess over the nominal cost.
    /// </summary>
    public bool IsAttained { get; }
}
