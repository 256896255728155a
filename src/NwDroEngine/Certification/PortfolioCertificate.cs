using System.Buffers;
using NwDroEngine.Compat;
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
        PortfolioProgram program, double[] shares, SampleLosses losses, double valueAtRisk, ReadOnlySpan<double> tailMasses,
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
        Certificate certificate, PortfolioProgram program, ReadOnlySpan<double> losses, double threshold, ReadOnlySpan<double> proposed)
    {
        ReadOnlySpan<double> weights = program.Sample.Weights;
        int[] places = ArrayPool<int>.Shared.Rent(losses.Length);
        ReadOnlySpan<int> samples = places.AsSpan(0, Selection.AtLeast(losses, threshold, proposed, places));
        double[] numbers = ArrayPool<double>.Shared.Rent(2 * samples.Length);
        Span<double> masses = numbers.AsSpan(0, samples.Length), caps = numbers.AsSpan(samples.Length, samples.Length);
        for (int k = 0; k < samples.Length; k++)
        {
            caps[k] = weights[samples[k]] / program.Tail;
            masses[k] = Hardware.SelectBySign(-proposed[samples[k]], double.MinNative(proposed[samples[k]], caps[k]), 0);
        }

        double slack = MakeAdmissible(masses, caps) ? 0 : double.PositiveInfinity;
        for (int k = 0; k < samples.Length; k++)
        {
            double excess = losses[samples[k]] - threshold;
            slack += excess * (Hardware.SelectBySign(-excess, caps[k], 0) - masses[k]);
        }

        certificate.SubtractTerms(masses, program.Sample.Points, samples);
        certificate.AddSlack(slack);
        ArrayPool<double>.Shared.Return(numbers);
        ArrayPool<int>.Shared.Return(places);
    }

    // Makes masses that are within their caps sum to 1. An excess is scaled away from those that are not at their caps, or else from
    // all; a shortfall goes to those that have room. False if they have too little.
    private static bool MakeAdmissible(Span<double> masses, ReadOnlySpan<double> caps)
    {
        (double sum, double partial, double room) = (0, 0, 0);
        for (int k = 0; k < masses.Length; k++)
        {
            double spare = caps[k] - masses[k];
            (sum, partial, room) = (sum + masses[k], partial + Hardware.SelectBySign(-spare, masses[k], 0), room + spare);
        }

        double filled = sum < 1 ? (1 - sum) / Math.Max(room, 1 - sum) : 0;
        (double keptOfFull, double keptOfPartial) = sum <= 1 ? (1, 1) : sum - 1 > partial
            ? (1 / sum, 1 / sum)
            : (1, 1 - ((sum - 1) / partial));
        for (int k = 0; k < masses.Length; k++)
        {
            double spare = caps[k] - masses[k];
            masses[k] = (masses[k] * Hardware.SelectBySign(-spare, keptOfPartial, keptOfFull)) + (filled * spare);
        }

        return sum + room >= 1 - (2 * WeightedQuantile.Tie);
    }

    // The subgradients of the turnover, the gross exposure and the largest size. The last spreads P over the assets that are as large:
    // each needs enough to stop it growing, and can take as much as leaves it no reason to shrink.
    private static void AddKinks(Certificate certificate, PortfolioProgram program, double[] shares, double turnover, double gross)
    {
        (double price, double largest, double needed, double taken, int count) = (program.PriceUnder(GroundNorm.L1), 0, 0, 0, 0);
        (double[] widths, double[] holdings, int[] asLarge) = (new double[shares.Length], program.Mandate.Holdings, new int[shares.Length]);
        for (int j = 0; j < shares.Length; j++)
        {
            (double trade, double held) = (SignOf(shares[j] - holdings[j]), SignOf(shares[j]));
            certificate.AddCoefficient(j, program.Scale);
            certificate.AddTerm(j, turnover * trade);
            certificate.AddTerm(j, gross * held);
            widths[j] = (turnover * (1 - Math.Abs(trade))) + (gross * (1 - Math.Abs(held)));
            largest = double.MaxNative(largest, Math.Abs(shares[j]));
        }

        for (int j = 0; j < shares.Length && price > 0 && largest > 0; j++)
        {
            asLarge[count] = j;
            count += Math.Abs(shares[j]) == largest ? 1 : 0;
        }

        (double Least, double Most) Range(int j)
        {
            Interval bounds = program.Mandate.Bounds[j];
            double pull = -SignOf(shares[j]) * certificate.ReducedCosts[j];
            (double outer, double inner) = shares[j] > 0 ? (bounds.Upper, bounds.Lower) : (bounds.Lower, bounds.Upper);
            double least = shares[j] == outer ? 0 : Math.Max(0, pull - widths[j]);
            return (least, shares[j] == inner ? least + price : Math.Max(least, pull + widths[j]));
        }

        foreach (int j in asLarge.AsSpan(0, count))
        {
            (double least, double most) = Range(j);
            (needed, taken) = (needed + least, taken + most);
        }

        foreach (int j in asLarge.AsSpan(0, count))
        {
            (double least, double most) = Range(j);
            certificate.AddTerm(j, SignOf(shares[j]) * (
                price <= needed ? least * (price / needed)
                : price >= taken ? most + ((price - taken) / count)
                : least + ((most - least) * ((price - needed) / (taken - needed)))));
        }

        for (int j = 0; j < shares.Length && turnover + gross != 0; j++)
        {
            certificate.AddTerm(j, double.MinNative(double.MaxNative(-certificate.ReducedCosts[j], -widths[j]), widths[j]));
        }
    }

    private static double SignOf(double value) => Hardware.SelectBySign(-value, 1, 0) - Hardware.SelectBySign(value, 1, 0);
}
