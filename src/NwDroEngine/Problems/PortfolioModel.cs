using NwDroEngine.Robust;

namespace NwDroEngine.Problems;

/// <summary>
/// A portfolio in the general form. The decisions are the d shares, the threshold v, and, when holdings matter, d purchases and
/// d sales, and under a gross limit, d short positions. The pieces are −(γ + 1/η)yᵀz + (1 − 1/η)v for the tail and −γyᵀz + v for the
/// rest.
/// </summary>
internal static class PortfolioModel
{
    // A trade this small is the solver's rounding around no trade.
    private const double NoTrade = 1e-9;

    public static CostModel Build(Portfolio portfolio, WeightedSample sample)
    {
        int d = sample.Dimension;
        int[] assets = [.. Enumerable.Range(0, d)];
        string[] names = Array.ConvertAll(assets, j => portfolio.AssetNames?[j] ?? $"asset {j + 1}");
        string[] trades = portfolio.DependsOnHoldings
            ? [.. names.Select(name => "buy." + name), .. names.Select(name => "sell." + name)]
            : [];
        string[] shorts = double.IsFinite(portfolio.Gross) ? [.. names.Select(name => "short." + name)] : [];
        Affine turnover = Affine.Dot(trades.Select(_ => 1.0), first: d + 1);
        Piece PieceOf(double slope, double thresholdRate) =>
            new(Array.ConvertAll(assets, j => Affine.Of(j, -slope)),
                Affine.Of(d, thresholdRate) + portfolio.TradingCost * turnover, []);

        return new CostModel(
            [
                .. assets.Select(j => new DecisionVariable(names[j], portfolio.BoundsOf(j))),
                new DecisionVariable("threshold", Interval.All, IsAuxiliary: true),
                .. trades.Concat(shorts).Select(name => new DecisionVariable(name, Interval.NonNegative, IsAuxiliary: true)),
            ],
            [.. Constraints(portfolio, sample, turnover)],
            [new Maximum(assets, [PieceOf(portfolio.TailSlope, 1 - 1 / portfolio.Tail), PieceOf(portfolio.MeanWeight, 1)])],
            new Support(Array.ConvertAll(assets, _ => portfolio.Support), []));
    }

    /// <summary>The model's decisions for an allocation and a threshold.</summary>
    public static double[] Decisions(Portfolio portfolio, double[] allocation, double threshold)
    {
        double[] trades = portfolio.DependsOnHoldings ? [.. allocation.Zip(portfolio.Holdings!, (share, held) => share - held)] : [];
        IEnumerable<double> shorts = double.IsFinite(portfolio.Gross) ? allocation.Select(share => Math.Max(-share, 0)) : [];
        return [.. allocation, threshold, .. trades.Select(trade => Math.Max(trade, 0)),
            .. trades.Select(trade => Math.Max(-trade, 0)), .. shorts];
    }

    /// <summary>
    /// Drops rounding-sized trades if it may, then restores the net sum through the share that is farthest from any such exact value.
    /// </summary>
    public static double[] CleanAllocation(Portfolio portfolio, double[] shares, bool snaps)
    {
        double Held(int j) => portfolio.DependsOnHoldings ? portfolio.Holdings![j] : 0;

        for (int j = 0; j < shares.Length && snaps; j++)
        {
            double exact = Math.Abs(shares[j] - Held(j)) <= NoTrade ? Held(j) : Math.Abs(shares[j]) <= NoTrade ? 0 : shares[j];
            shares[j] = portfolio.BoundsOf(j).Clamp(exact);
        }

        double missing = portfolio.Net - shares.Sum();
        double Room(int j) => missing > 0 ? portfolio.BoundsOf(j).Upper - shares[j] : shares[j] - portfolio.BoundsOf(j).Lower;
        double Freedom(int j) => Math.Min(
            Math.Min(Math.Abs(shares[j]), Math.Abs(shares[j] - Held(j))),
            Math.Min(portfolio.BoundsOf(j).Upper - shares[j], shares[j] - portfolio.BoundsOf(j).Lower));

        int freest = Enumerable.Range(0, shares.Length).MaxBy(j => (Room(j) >= Math.Abs(missing), Freedom(j), shares[j]));
        if (Freedom(freest) > 0 || Math.Abs(missing) > 1e-14)
        {
            shares[freest] = portfolio.BoundsOf(freest).Clamp(shares[freest] + missing);
        }

        return shares;
    }

    private static IEnumerable<DecisionConstraint> Constraints(Portfolio portfolio, WeightedSample sample, Affine turnover)
    {
        int d = sample.Dimension;
        yield return new("the budget", Affine.Dot(Enumerable.Repeat(1.0, d)), new Interval(portfolio.Net, portfolio.Net));
        foreach (AssetGroup group in portfolio.Groups)
        {
            yield return new($"the limit on {group.Name}", Affine.Sum(group.Assets.Select(j => Affine.Of(j))), group.Limits);
        }

        if (portfolio.MinimumReturn is { } least)
        {
            yield return new("the minimum return", Affine.Dot(Moments.Mean(sample)), new Interval(least, double.PositiveInfinity));
        }

        if (double.IsFinite(portfolio.TurnoverLimit))
        {
            yield return new("the turnover limit", turnover, new Interval(double.NegativeInfinity, portfolio.TurnoverLimit));
        }

        for (int j = 0; j < (portfolio.DependsOnHoldings ? d : 0); j++)
        {
            var afterTrades =
                new Affine(-portfolio.Holdings![j], new Term(j, 1), new Term(d + 1 + j, -1), new Term(2 * d + 1 + j, 1));
            yield return new($"trade.{j}", afterTrades, new Interval(0, 0), IsAuxiliary: true);
        }

        if (double.IsFinite(portfolio.Gross))
        {
            // Σ |z| = Σ z + 2·Σ short, with short ≥ max(−z, 0).
            int firstShort = d + 1 + turnover.Terms.Length;
            Affine gross = Affine.Dot(Enumerable.Repeat(1.0, d)) + Affine.Dot(Enumerable.Repeat(2.0, d), firstShort);
            yield return new("the gross limit", gross, new Interval(double.NegativeInfinity, portfolio.Gross));
            for (int j = 0; j < d; j++)
            {
                yield return new($"cover.{j}", Affine.Of(j) + Affine.Of(firstShort + j), Interval.NonNegative, IsAuxiliary: true);
            }
        }
    }
}
