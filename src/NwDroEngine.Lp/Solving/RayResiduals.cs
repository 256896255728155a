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

    // A cone whose members are within this share of its boundary has no room to absorb the residuals.
    private const double NearBoundary = 1e-6;

    // How far a margin must exceed what the curvature of a boundary could account for.
    private const double OverCurvature = 10;

    private double total, worst, largestTerms;
    private bool hasUncancelled, touchesBoundary;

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

    /// <summary>Records how far the certificate lies outside a cone.</summary>
    public void AddCone(Sum violation)
    {
        Add(Math.Max(0, violation.Value), violation.Terms);
        touchesBoundary |= violation.Value > -NearBoundary * violation.Terms;
    }

    /// <summary>
    /// Whether a margin proves the claim despite the residuals. On a curved boundary a relative residual ε lets a ray turn by √ε,
    /// which is how a parabola's far-off optimum passes for a ray. There the margin must also exceed √ε times the product of the
    /// norms of the ray and of the data that it is multiplied by.
    /// </summary>
    public readonly bool AreOutweighedBy(Sum margin, Func<double> norms) =>
        margin.Value > Significant * margin.Terms && total <= OfMargin * margin.Value && worst <= OfLargestTerms * largestTerms
        && !hasUncancelled
        && (!touchesBoundary || margin.Value > OverCurvature * Math.Sqrt(Math.Max(worst / largestTerms, Sum.Rounding)) * norms());
}
