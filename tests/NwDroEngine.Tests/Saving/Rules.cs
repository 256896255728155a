using NwDroEngine.Lp;
using NwDroEngine.Tests.Tuning;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Saving;

/// <summary>Small rules that between them use every part of the format.</summary>
internal static class Rules
{
    private static readonly Newsvendor Item =
        new(underage: 9, overage: 1) { Support = new Interval(0, 1e7), OrderLimits = new Interval(1, 900) };

    private static readonly Lazy<DecisionRule[]> Fitted = new(() => [.. Fit()]);

    public static DecisionRule[] All => Fitted.Value;

    public static History Week(int rows, int seed = 1) =>
        ConditioningTests.Week(rows, seed, (day, heat, random) => day == 6 ? 0 : (day == 5 ? 8 : 3) * heat + 5 * random.Normal());

    public static byte[] Bytes(params DecisionRule[] rules)
    {
        using var stream = new MemoryStream();
        DecisionRule.SaveAll(stream, rules);
        return stream.ToArray();
    }

    public static DecisionRule Load(byte[] bytes, RuleLoadOptions options = null) => DecisionRule.Load(new MemoryStream(bytes), options);

    /// <summary>Every decision, the bound and the radius, at the covariates of the first and the last row.</summary>
    public static double[] Answers(DecisionRule rule) =>
    [
        .. ((int[])[0, rule.History.Count - 1]).Select(row => rule.Decide(rule.History.QueryAt(row)).Solution)
            .SelectMany(solution => (double[])[.. solution.Decision, solution.WorstCaseCost, solution.Radius]),
    ];

    private static IEnumerable<DecisionRule> Fit()
    {
        History week = Week(42), pair = new(week.Covariates, Table(42, 2, (i, j) => week.Outcomes[i] + 9 * j + i % 3));
        double[] wild = week.OutcomeColumn(0);
        wild[8] = 999999;
        yield return DecisionRule.Fit(Item, week, new() { Gap = 2, Seed = -7 }).WithNote("bread"u8);
        yield return DecisionRule.Fit(Item, Linear(60), new() { Order = 2 });
        yield return DecisionRule.Fit(
            Item, new History([week.Covariates[0], week.Covariates[1].AsDerived()], wild), new() { Conditioning = Conditioning.Forest });
        yield return DecisionRule.Fit(
            Item, week.WithCensoring([.. wild.Select(sold => sold > 150)]).Slice(3, 36), new() { Kernel = Kernel.Auto() });
        yield return DecisionRule.Fit(Item, week.Gather([.. Enumerable.Range(0, 20).Select(row => 2 * row)]), new()
        {
            Kernel = Kernel.NearestNeighbors(9, [1, 2]).WithScaling(Scaling.None).WithHalfLife(11),
            Shift = Shift.Curved,
            Radius = RadiusRule.OverSqrtN(3),
        });
        yield return DecisionRule.Fit(Item, new History(new WeightedSample([3, 9, 4], [1, 2, 3])));
        yield return DecisionRule.Fit(
            new MultiItemNewsvendor([Item, new(2, 1)]) { ItemNames = ["rye", "é\ud800"], Capacity = 150, Budget = 260, UnitCosts = [2, 1] },
            pair,
            new()
            {
                Radius = RadiusRule.Fixed(1),
                Solver = new() { Tolerance = 1e-9, Backend = Backend.Sparse, TimeLimit = TimeSpan.FromHours(1) },
            });
        var portfolio = new Portfolio(0.2, 0.5)
        {
            AssetNames = ["a", "b", "c"],
            AssetBounds = [new(-0.2, 0.7), new(0, 0.6), new(0, 1)],
            Support = new Interval(-100, double.PositiveInfinity),
            Groups = [new AssetGroup("ab", [0, 1], new Interval(0.1, 0.8))],
            MinimumReturn = -5,
            Holdings = [0.3, 0.3, 0.3],
            TurnoverLimit = 0.5,
            TradingCost = 0.01,
            Net = 0.9,
            Gross = 1.2,
        };
        yield return DecisionRule.Fit(portfolio, Market(14, 3), new() { Kernel = Kernel.Epanechnikov(9), Norm = GroundNorm.LInfinity });
        var builder = new ModelBuilder();
        Formula bid = builder.AddDecision("bid", 0, 300), x = builder.AddOutcome("x", 0, 400), y = builder.AddOutcome("y", 0, 400);
        builder.AddMaxOf(3 * (x - bid), bid - y + Formula.MinOf(0.1 * x, 0.2 * y));
        builder.AddConstraint(bid, upper: 200, name: "line");
        builder.AddSupport(x - y, upper: 5);
        yield return DecisionRule.Fit(
            builder.Build(), pair, new() { Kernel = Kernel.Gaussian(2), Shift = Shift.Linear, Radius = RadiusRule.OverN(9) });
    }
}
