using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Problems;

public class PortfolioTests
{
    private static readonly WeightedSample Returns =
        new(new double[,] { { 1, -2, 3, 0.1 }, { -1, 4, 2, 0.1 }, { 2, 1, -4, 0.1 }, { 3, 2, 5, 0.1 } });

    [SeededProperty(MaxTest = 200)]
    public void Every_option_together_equals_the_same_model_written_out(int seed)
    {
        var random = new Random(seed);
        (Portfolio portfolio, WeightedSample returns) = RandomProblem(random);
        WassersteinBall ball = random.Ball(1, Draw.Infinity);
        (RobustSolution expected, PortfolioSolution actual) =
            (WrittenOut(portfolio, returns).Solve(returns, ball), portfolio.Solve(returns, ball));

        Close.To(expected.Optimal().WorstCaseCost, actual.Optimal().WorstCaseCost, 1e-7);
        Close.To(1, actual.Allocation.Sum(), 1e-14);
        Close.To(1, expected.Decision.Take(returns.Dimension).Sum(), 1e-9);
        Assert.All(actual.Allocation, (share, j) => Assert.InRange(share, portfolio.BoundsOf(j).Lower, portfolio.BoundsOf(j).Upper));
        Assert.DoesNotContain(actual.Allocation, share => share != 0 && Math.Abs(share) < 1e-9);
        Assert.InRange(actual.Turnover, 0, portfolio.TurnoverLimit + 1e-7);
        Assert.All(portfolio.Groups, group =>
            Assert.InRange(group.Assets.Sum(j => actual.Allocation[j]), group.Limits.Lower - 1e-7, group.Limits.Upper + 1e-7));
    }

    [Theory]
    [InlineData(1748)]
    [InlineData(1806)]
    public void Snapping_a_nearly_free_trade_to_zero_keeps_the_budget_and_the_cost(int seed) =>
        Every_option_together_equals_the_same_model_written_out(seed);

    [SeededProperty(MaxTest = 600)]
    public void The_worst_case_has_the_mean_and_CVaR_of_the_bound(int seed)
    {
        var random = new Random(seed);
        (Portfolio portfolio, WeightedSample returns) = RandomProblem(random);
        WassersteinBall ball = random.Ball(1, 1.5, 2, 6, Draw.Infinity);
        ball = random.Next(3) == 0 ? ball with { Norm = GroundNorm.L2 } : ball;
        double[] shares = random.Coarse(returns.Dimension, -0.5, 1);
        PortfolioSolution bound = portfolio.Evaluate(shares, returns, ball);
        WorstCaseDistribution worst = portfolio.WorstCase(shares, returns, ball);

        Draw.AssertInBall(worst, returns, ball);
        Assert.InRange(worst.Atoms.Count, 1, returns.Count + (portfolio.Support == Interval.All ? 1 : 2));
        Close.To(bound.WorstCaseCost, portfolio.Evaluate(shares, worst.Atoms, new WassersteinBall(0)).NominalCost, 1e-9);
        Close.To(bound.WorstCaseCost, worst.Atoms.Expect(y => portfolio.RealizedCost(bound, y)), 1e-7);

        // With the threshold held fixed no distribution costs more, so the bound is not merely reached but is a bound.
        double[] trades = [.. shares.Select((share, j) => Math.Abs(share - (portfolio.Holdings?[j] ?? 0)))];
        Close.To(bound.WorstCaseCost,
            WrittenOut(portfolio, returns).Evaluate([.. shares, bound.Threshold, .. trades], returns, ball).WorstCaseCost, 1e-9);
    }

    [SeededProperty(MaxTest = 300)]
    public void One_asset_on_a_bounded_support_needs_only_one_extra_atom(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 9);
        WeightedSample returns = Draw.Sample(random.Coarse(n, -5, 5), random.Masses(n));
        var portfolio = new Portfolio(random.OneOf(0.05, 0.25, 0.5), random.OneOf(0, 1, 2.5)) { Support = new Interval(-5, 5) };
        WassersteinBall ball = random.Ball(1, 1, 2);
        WorstCaseDistribution worst = portfolio.WorstCase([1], returns, ball);

        Assert.InRange(worst.Atoms.Count, 1, n + 1);
        Draw.AssertInBall(worst, returns, ball);
        Close.To(portfolio.Evaluate([1], returns, ball).WorstCaseCost,
            portfolio.Evaluate([1], worst.Atoms, new WassersteinBall(0)).NominalCost, 1e-9);
    }

    // Against distance, the loss in reach has the corners (0, 0.5), (1, 1.5) for the first sample and (0, 0.75), (0.1, 0.85),
    // (1.4, 1.5) for the second. The tail's mean distance is 0.55, which only a mixture of (0.1, 0.85) and (1, 1.5) makes the most of.
    [Theory]
    [InlineData(0.275, 1.175, new[] { -1, -1, 0, -1, -1, 0.3, -0.9, 0.3 })]
    [InlineData(0.05, 0.85, new[] { 0, -1, -1, 0.3 })]
    public void Two_samples_are_both_split_only_where_the_one_worst_case_does_so(double radius, double cost, double[] atoms)
    {
        var portfolio = new Portfolio(tail: 0.5, meanWeight: 0) { Support = new Interval(-1, Draw.Infinity) };
        WeightedSample returns = Draw.Sample([0, -1, -0.9, 0.3], [1, 1]);
        WeightedSample worst = portfolio.WorstCase([1, 0.5], returns, new WassersteinBall(radius)).Atoms;

        Close.To(cost, portfolio.Evaluate([1, 0.5], returns, new WassersteinBall(radius)).WorstCaseCost, 1e-12);
        Assert.Equal(atoms, worst.Points.ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.All(worst.Weights.ToArray(), weight => Close.To(2.0 / atoms.Length, weight, 1e-12));
    }

    [SeededProperty(MaxTest = 40)]
    public void At_any_order_no_other_split_of_two_assets_is_better(int seed)
    {
        var random = new Random(seed);
        WeightedSample returns = Draw.Sample(random.Coarse(24, -5, 5), random.Masses(12));
        var portfolio = new Portfolio(random.OneOf(0.1, 0.5), random.OneOf(0, 1.0));
        WassersteinBall ball = random.Ball(1.5, 2, 7);

        Close.To(
            Draw.Least(share => portfolio.Evaluate([share, 1 - share], returns, ball).WorstCaseCost, 0, 1),
            portfolio.Solve(returns, ball).Optimal().WorstCaseCost,
            1e-7);
    }

    [SeededProperty(MaxTest = 50)]
    public void Rescaling_returns_and_radius_rescales_the_cost(int seed)
    {
        var random = new Random(seed);
        (int n, int d) = (random.Next(1, 30), random.Next(1, 12));
        (WeightedSample returns, WassersteinBall ball) = (Draw.Sample(random.Coarse(n * d, -5, 5), random.Masses(n)), random.Ball(1));
        (double unit, double least, double floor) =
            (random.OneOf(1e-6, 1e6), random.OneOf(0, -0.5), random.OneOf(-8, -Draw.Infinity));
        double Cost(double scale) =>
            new Portfolio { Bounds = new Interval(least, Draw.Infinity), Support = new Interval(floor * scale, Draw.Infinity) }
            .Solve(returns.Scaled(scale), ball with { Radius = ball.Radius * scale }).Optimal().WorstCaseCost / scale;

        Close.To(Cost(1), Cost(unit), 1e-7);
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(0.01, 1e6)]
    public void A_tail_inside_one_sample_or_a_common_level_leaves_the_allocation_alone(double tail, double level)
    {
        var random = new Random(1);
        WeightedSample returns =
            Draw.Sample([.. Enumerable.Range(0, 200).Select(_ => random.NextDouble())], [.. Enumerable.Repeat(1.0, 50)]);
        IReadOnlyList<double> Allocation(double share, WeightedSample sample) =>
            new Portfolio(share) { Bounds = new Interval(-1, 1) }.Solve(sample, new WassersteinBall(0)).Optimal().Allocation;

        Assert.Equal(Allocation(0.02, returns), Allocation(tail, returns.Scaled(1, level)), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Dear_trading_leaves_the_holdings_exactly_as_they_are()
    {
        var portfolio = new Portfolio { Holdings = [1, 0, 0, 0], TradingCost = 100 };

        Assert.Equal([1, 0, 0, 0], portfolio.Solve(Returns, new(0.1)).Allocation);
        Assert.Equal([0.1, 0.2, 0.3, 0.4], portfolio.WithHoldings([0.1, 0.2, 0.3, 0.4]).Solve(Returns, new(0.1)).Allocation);
    }

    [Fact]
    public void Infeasible_limits_are_explained_in_the_assets_names()
    {
        string[] names = ["A", "B", "C", "D"];
        static string Reason(Portfolio portfolio)
        {
            PortfolioSolution solution = portfolio.Solve(Returns, new WassersteinBall(0.1));
            Assert.Equal(SolveStatus.Infeasible, solution.Status);
            return solution.Reason;
        }

        Assert.Equal(
            "The lower bounds of A, B and C exceed the budget.",
            Reason(new() { AssetNames = names, AssetBounds = [new(0.4, 1), new(0.4, 1), new(0.4, 1), new(0, 1)] }));
        Assert.Equal("The upper bounds of A, B, C and D fall short of the budget.",
            Reason(new() { AssetNames = names, Bounds = new(0, 0.2) }));
        Assert.StartsWith("The budget, the minimum return and the lower bound", Reason(new() { MinimumReturn = 2 }));
        Assert.Contains(
            "the limit on metals",
            Reason(new() { Groups = [new("metals", [0, 1], new(0.5, 1))], Holdings = [0, 0, 1, 0], TurnoverLimit = 0.3 }),
            StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void Net_and_gross_exposure_are_kept_and_named_in_a_conflict()
    {
        // The second asset always earns 1 more, so the fund goes as long and short as it may.
        var returns = new WeightedSample(new double[,] { { 1, 2 }, { -1, 0 } });
        PortfolioSolution Solve(double net, double gross) =>
            new Portfolio { Bounds = Interval.All, Net = net, Gross = gross }.Solve(returns, new WassersteinBall(0.01));

        Assert.Equal([-0.3, 1.3], Solve(1, 1.6).Optimal().Allocation, (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal([-1, 1], Solve(0, 2).Optimal().Allocation);
        Assert.Equal(SolveStatus.Infeasible, Solve(1, 0.9).Status);
        Assert.StartsWith("The budget and the gross limit cannot", Solve(1, 0.9).Reason);
    }

    [Theory]
    [InlineData(GroundNorm.L1)]
    [InlineData(GroundNorm.L2)]
    public void A_neutral_fund_with_no_edge_holds_nothing(GroundNorm norm) => Assert.Equal(
        [0, 0, 0, 0], new Portfolio { Bounds = new Interval(-1, 1), Net = 0 }.Solve(Returns, new(5, 1, norm)).Optimal().Allocation);

    [Fact]
    public void Caps_that_reach_the_budget_only_to_rounding_are_feasible()
    {
        WeightedSample returns = Draw.Sample(new Random(1).Coarse(23 * 5, -5, 5), [1, 1, 1, 1, 1]);
        var portfolio = new Portfolio { Bounds = new Interval(0.5 / 23, 1.0 / 23) };

        Assert.All(portfolio.Solve(returns, new(0.1)).Optimal().Allocation, share => Close.To(1.0 / 23, share, 1e-12));
        Assert.All(portfolio.SolveInGeneral(returns, new(0.1), true, null, default).Optimal().Allocation, share =>
            Close.To(1.0 / 23, share, 1e-12));
    }

    [SeededProperty(MaxTest = 40)]
    public void A_sweep_of_radii_from_warm_starts_equals_cold_solves(int seed)
    {
        var random = new Random(seed);
        WeightedSample returns = ScreeningTests.Market(random, random.Next(2, 500), random.Next(2, 30), unit: 1, decades: 1);
        Portfolio portfolio = ScreeningTests.Mandated(random, returns, 0.1, 1, unit: 1);
        var ball = new WassersteinBall(0, random.OneOf(1, 2), random.OneOf(Draw.Norms));

        Assert.All(portfolio.CostCurve(returns, ball, [0, 0.001, 0.003, 0.1, 0.0001]), warm =>
            Close.To(portfolio.Solve(returns, ball with { Radius = warm.Radius }).WorstCaseCost, warm.Optimal().WorstCaseCost, 1e-9));
    }

    [Fact]
    public void Unlimited_shorting_of_a_dominated_asset_is_unbounded()
    {
        var returns = new WeightedSample(new double[,] { { 1, 2 }, { -1, 1 } });
        PortfolioSolution solution = new Portfolio { AssetNames = ["bad", "good"], Bounds = Interval.All }.Solve(returns, new(0.01));

        Assert.Equal(SolveStatus.Unbounded, solution.Status);
        Assert.All(["bad falls", "good rises"], move => Assert.Contains(move, solution.Reason));
    }

    [Fact]
    public void Options_that_do_not_fit_are_refused()
    {
        static string Refusal(Portfolio portfolio, double order = 1) =>
            Assert.ThrowsAny<ArgumentException>(() => portfolio.Solve(Returns, new WassersteinBall(1, order))).Message;

        Assert.Contains("needs the current holdings", Refusal(new() { TradingCost = 1 }));
        Assert.Contains("number of holdings must be 4", Refusal(new() { AssetNames = ["A", "B", "C", "D"], Holdings = [1] }));
        Assert.Contains("group wide", Refusal(new() { Groups = [new("wide", [4], Interval.All)] }));
        Assert.Contains("Row 2, column 2", Refusal(new() { Support = new(-3, 9) }));
        Assert.Contains("portfolio on a free support", Refusal(new() { Support = new(-5, 100) }, order: 3));
        Assert.Equal("tail", Assert.ThrowsAny<ArgumentException>(() => new Portfolio(tail: 0)).ParamName);
    }

    // Equal shares meet every limit, so each problem is feasible.
    private static (Portfolio, WeightedSample) RandomProblem(Random random)
    {
        (int n, int d) = (random.Next(1, 14), random.Next(2, 6));
        WeightedSample returns = Draw.Sample(random.Coarse(n * d, -5, 5), random.Masses(n));
        bool trades = random.Next(2) == 0;
        return (new Portfolio(random.OneOf(0.05, 0.25, 0.5, 1), random.OneOf(0, 1, 2.5))
        {
            Support = random.OneOf(Interval.All, Interval.All, new Interval(-6, Draw.Infinity), new Interval(-5, 5)),
            AssetBounds = [.. Enumerable.Range(0, d).Select(_ => new Interval(random.OneOf(0, 0, -0.5, 0.1), random.OneOf(0.6, 2)))],
            Groups = random.Next(2) == 0 ? [] : [new AssetGroup("first two", [0, 1], new Interval(2.0 / d - 0.1, 2.0 / d + 0.1))],
            MinimumReturn = random.Next(2) == 0 ? null : returns.Expect(y => y.Average()) - 0.1,
            Holdings = trades ? [.. Enumerable.Repeat(1.0 / d, d)] : null,
            TurnoverLimit = trades ? random.OneOf(0, 0.3, Draw.Infinity) : Draw.Infinity,
            TradingCost = trades ? random.OneOf(0, 0.001, 0.5) : 0,
        }, returns);
    }

    private static RobustModel WrittenOut(Portfolio portfolio, WeightedSample returns)
    {
        var model = new ModelBuilder();
        int[] assets = [.. Enumerable.Range(0, returns.Dimension)];
        Formula[] z = [.. assets.Select(j => model.AddDecision($"z{j}", portfolio.BoundsOf(j).Lower, portfolio.BoundsOf(j).Upper))];
        Formula v = model.AddDecision("v");
        Formula[] trades = [.. assets.Select(j => model.AddDecision($"t{j}", 0, 10))];
        Formula gain =
            Formula.Sum(assets.Select(j => z[j] * model.AddOutcome($"y{j}", portfolio.Support.Lower, portfolio.Support.Upper)));
        Formula common = v - portfolio.MeanWeight * gain + portfolio.TradingCost * Formula.Sum(trades);
        model.AddMaxOf(common, common - (gain + v) / portfolio.Tail);
        model.AddConstraint(Formula.Sum(z), 1, 1);
        model.AddConstraint(Formula.Sum(trades), upper: portfolio.TurnoverLimit);
        model.AddConstraint(
            Formula.Sum(assets.Select(j => returns.Expect(y => y[j]) * z[j])), portfolio.MinimumReturn ?? -Draw.Infinity);
        portfolio.Groups.ToList().ForEach(
            group => model.AddConstraint(Formula.Sum(group.Assets.Select(j => z[j])), group.Limits.Lower, group.Limits.Upper));
        foreach (int j in assets)
        {
            model.AddConstraint(trades[j] - z[j], -portfolio.Holdings?[j] ?? 0);
            model.AddConstraint(trades[j] + z[j], portfolio.Holdings?[j] ?? 0);
        }

        return model.Build();
    }
}
