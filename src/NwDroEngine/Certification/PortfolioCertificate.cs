using System.Buffers;
using NwDroEngine.Problems.Portfolios;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Certification;

/// <summary>
/// The minorant of a portfolio on a free support. Tail masses 0 ≤ qᵢ ≤ wᵢ/η that sum to 1 bound the CVaR from below by −Σ qᵢyᵢᵀz.
/// Each norm is bounded by a subgradient at the allocation, and where there is a choice, by the one that best cancels the rest.
/// </summary>
internal static class PortfolioCertificate
{
    /// <summary>
    /// Judges an allocation, given its losses and their value at risk, by a solver's tail masses and row multipliers.
    /// </summary>
    public static Verdict Judge(
        PortfolioProgram program, double[] shares, SampleLosses losses, double valueAtRisk, Span<double> tailMasses,
        ReadOnlySpan<double> multipliers, double tolerance)
    {
        var certificate = new Certificate(shares, tolerance);
        Mandate mandate = program.Mandate;
        AddTail(certificate, program, losses.ExactFrom(valueAtRisk), valueAtRisk, tailMasses);
        (double turnoverPrice, double grossPrice) = (program.TradingCost, program.PriceUnder(GroundNorm.LInfinity));
        for (int row = 0; row < mandate.Rows; row++)
        {
            if (mandate.Limits[row] != Interval.All)
            {
                (double value, double size) = mandate.At(row, shares);
                double multiplier = certificate.AddConstraint(mandate.NameOf(row), value, size, mandate.Limits[row], multipliers[row]);
                certificate.AddTerms(multiplier, mandate.Row(row));
                turnoverPrice += row == Mandate.TurnoverRow ? multiplier : 0;
                grossPrice += row == Mandate.GrossRow ? multiplier : 0;
            }
        }

        certificate.AddTerms(-program.MeanWeight, program.MeanReturns);
        if (program.PriceUnder(GroundNorm.L2) > 0 && Math.Sqrt(Sums.OfSquares(shares)) is > 0 and var length)
        {
            certificate.AddTerms(program.NormPrice / length, shares);
        }

        AddKinks(certificate, program, shares, turnoverPrice, grossPrice);
        Interval[] bounds = mandate.Bounds;
        double premium = program.Regulariser(shares);
        return certificate.Judge(bounds, premium, null) is { IsOptimal: true } verdict
            ? verdict
            : certificate.Judge(bounds, premium, CostScale.Of(losses.Exact(), program.Sample.Weights));
    }

    // At any threshold v, the bound v + Σ (wᵢ/η)·(lossᵢ − v)₊ exceeds Σ qᵢ·lossᵢ by Σ (wᵢ/η − qᵢ)·(lossᵢ − v)₊ + Σ qᵢ·(v − lossᵢ)₊.
    private static void AddTail(
        Certificate certificate, PortfolioProgram program, ReadOnlySpan<double> losses, double threshold, Span<double> masses)
    {
        ReadOnlySpan<double> weights = program.Sample.Weights;
        int[] rented = ArrayPool<int>.Shared.Rent(losses.Length);
        ReadOnlySpan<int> samples = rented.AsSpan(0, Selection.AtLeast(losses, threshold, masses, rented));
        double slack = MakeAdmissible(masses, samples, weights, program.Tail) ? 0 : double.PositiveInfinity;
        foreach (int i in samples)
        {
            slack += (losses[i] - threshold) * (losses[i] > threshold ? (weights[i] / program.Tail) - masses[i] : -masses[i]);
        }

        certificate.SubtractTerms(masses, program.Sample.Points, samples);
        certificate.AddSlack(slack);
        ArrayPool<int>.Shared.Return(rented);
    }

    // Clips the masses of some samples to their caps. An excess over 1 is scaled away from those that are not at their caps, or else
    // from all; a shortfall goes to those that have room. False if they have too little.
    private static bool MakeAdmissible(Span<double> masses, ReadOnlySpan<int> samples, ReadOnlySpan<double> weights, double tail)
    {
        (double sum, double partial, double room) = (0, 0, 0);
        foreach (int i in samples)
        {
            double cap = weights[i] / tail;
            sum += masses[i] = masses[i] > 0 ? double.MinNative(masses[i], cap) : 0;
            (partial, room) = (partial + (masses[i] < cap ? masses[i] : 0), room + (cap - masses[i]));
        }

        double filled = sum < 1 ? (1 - sum) / Math.Max(room, 1 - sum) : 0;
        (double keptOfFull, double keptOfPartial) = sum <= 1 ? (1, 1) : sum - 1 > partial
            ? (1 / sum, 1 / sum)
            : (1, 1 - ((sum - 1) / partial));
        foreach (int i in samples)
        {
            double spare = (weights[i] / tail) - masses[i];
            masses[i] = (masses[i] * (spare > 0 ? keptOfPartial : keptOfFull)) + (filled * spare);
        }

        return sum + room >= 1 - (2 * WeightedQuantile.Tie);
    }

    // The subgradients of the turnover, the gross exposure and the largest size. The last spreads P over the assets that are as large:
    // each needs enough to stop it growing, and can take as much as leaves it no reason to shrink.
    private static void AddKinks(Certificate certificate, PortfolioProgram program, double[] shares, double turnover, double gross)
    {
        (double price, double largest, double needed, double taken, int count) = (program.PriceUnder(GroundNorm.L1), 0, 0, 0, 0);
        var widths = new double[shares.Length];
        for (int j = 0; j < shares.Length; j++)
        {
            double trade = shares[j] - program.Mandate.Holdings[j];
            certificate.AddCoefficient(j, program.Scale);
            certificate.AddTerm(j, turnover * Math.Sign(trade));
            certificate.AddTerm(j, gross * Math.Sign(shares[j]));
            (widths[j], largest) = ((trade == 0 ? turnover : 0) + (shares[j] == 0 ? gross : 0), Math.Max(largest, Math.Abs(shares[j])));
        }

        (double Least, double Most) Range(int j)
        {
            Interval bounds = program.Mandate.Bounds[j];
            double pull = -Math.Sign(shares[j]) * certificate.ReducedCosts[j];
            (double outer, double inner) = shares[j] > 0 ? (bounds.Upper, bounds.Lower) : (bounds.Lower, bounds.Upper);
            double least = shares[j] == outer ? 0 : Math.Max(0, pull - widths[j]);
            return (least, shares[j] == inner ? least + price : Math.Max(least, pull + widths[j]));
        }

        bool IsLargest(int j) => price > 0 && largest > 0 && Math.Abs(shares[j]) == largest;
        for (int j = 0; j < shares.Length; j++)
        {
            (double least, double most) = IsLargest(j) ? Range(j) : (0, 0);
            (needed, taken, count) = (needed + least, taken + most, count + (IsLargest(j) ? 1 : 0));
        }

        for (int j = 0; j < shares.Length; j++)
        {
            if (IsLargest(j))
            {
                (double least, double most) = Range(j);
                certificate.AddTerm(j, Math.Sign(shares[j]) * (
                    price <= needed ? least * (price / needed)
                    : price >= taken ? most + ((price - taken) / count)
                    : least + ((most - least) * ((price - needed) / (taken - needed)))));
            }

            if (widths[j] != 0)
            {
                certificate.AddTerm(j, Math.Min(Math.Max(-certificate.ReducedCosts[j], -widths[j]), widths[j]));
            }
        }
    }
}
