namespace NwDroEngine.Lp.Solving;

/// <summary>The sums in a certificate that should be zero, since they point at no bound, and whether they are small enough.</summary>
internal struct Leaks
{
    // A looser tolerance for optima must not loosen a proof, so these are fixed.
    private const double OfMargin = 1e-8, OfOwnTerms = 1e-6, OfLargestTerms = 1e-10;

    /// <summary>The least margin that is more than rounding error, as a share of the size of its terms.</summary>
    private const double Significant = 1e-11;

    private double total, worst, largestTerms;
    private bool hasUncancelled;

    /// <summary>Records one sum of the certificate and the size of its terms.</summary>
    public void Add(double sum, double terms, bool isLeak)
    {
        largestTerms = Math.Max(largestTerms, terms);
        if (isLeak)
        {
            // A leak at the level of rounding is discounted but never ignored, lest a margin that is itself rounding pass for a proof.
            total += Math.Max(Check.Distance(sum, 0, terms), 1e-4 * Math.Abs(sum));
            worst = Math.Max(worst, Math.Abs(sum));

            // A small sum that is not the cancellation of larger terms is real. It marks a solution that is merely huge.
            hasUncancelled |= Math.Abs(sum) > OfOwnTerms * terms;
        }
    }

    /// <summary>Whether a margin, summed from terms of this size, proves the claim despite the leaks.</summary>
    public readonly bool AreOutweighedBy(double margin, double terms) =>
        margin > Significant * terms && total <= OfMargin * margin && worst <= OfLargestTerms * largestTerms && !hasUncancelled;
}
