namespace NwDroEngine.Certification;

/// <summary>
/// What a solver proposes beside a decision: a transport plan, and a price for each constraint. None of it is trusted. A move is one
/// piece of one maximum for one sample of counted weight, numbered sample by sample.
/// </summary>
/// <param name="Masses">The probability that takes each move.</param>
/// <param name="Displacements">For each move, its mass times the vector that it travels, or null if it stays.</param>
/// <param name="Constraints">The multiplier of each constraint on the decisions, positive on an upper limit.</param>
internal sealed record Multipliers(double[] Masses, double[]?[] Displacements, double[] Constraints)
{
    /// <summary>The length of a unit of displacement in the outcomes' units.</summary>
    public double OutcomeUnit { get; init; } = 1;

    /// <summary>
    /// A move with no more than this share of its sample's weight, or of a thousandth, is the solver's rounding, and counts as not
    /// taken.
    /// </summary>
    public double LeastShare { get; init; }
}
