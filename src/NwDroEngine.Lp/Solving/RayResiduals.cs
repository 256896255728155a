namespace NwDroEngine.Lp.Solving;

/// <summary>The sums in a certificate that should be zero, since they point at no bound, and whether they are small enough.</summary>
internal struct RayResiduals
{
    // A looser tolerance for optima must not loosen a proof, so these are fixed.
    private const double OfMargin = 1e-8, OfOwnTerms = 1e-6, OfLargestTerms = 1e-10;

    // The least margin that is more than rounding error, as a share of the size of its terms.
    private const double Significant = 1e-11;

    // A residual at the level of rounding still counts by this share, lest a margin that is itself rounding pass for a proof.
    private const double RoundingWeight = 1e-4;

    private double total, worst, largestTerms;
    private bool hasUncancelled;

    /// <summary>Records a sum that should be zero, and the size of its terms.</summary>
    public void Add(double residual, double terms)
    {
        double size = Math.Abs(residual);
        largestTerms = Math.Max(largestTerms, terms);
        total += Math.Max(size - (Sum.Rounding * terms), RoundingWeight * size);
        worst = Math.Max(worst, size);

        // A small sum that is not the cancellation of larger terms is real. It marks a solution that is merely huge.
        hasUncancelled |= size > OfOwnTerms * terms;
    }

    /// <summary>Whether a margin proves the claim despite the residuals.</summary>
    public readonly bool AreOutweighedBy(Sum margin) =>
        margin.Value > Significant * margin.Terms && total <= OfMargin * margin.Value && worst <= OfLargestTerms * largestTerms
        && !hasUncancelled;
}
