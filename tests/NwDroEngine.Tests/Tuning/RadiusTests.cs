using NwDroEngine.Tuning;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

public class RadiusTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);

    [Fact]
    public void The_radius_grows_with_the_confidence_and_where_the_effective_sample_is_small()
    {
        double Radius(double confidence, Query query) => DecisionRule
            .Fit(Item, Linear(300), new() { Kernel = Kernel.Gaussian(0.8), Radius = RadiusRule.Confidence(confidence) })
            .Decide(query).Solution.Radius;

        Query middle = [0.5, 0.5, 0.5];
        Assert.True(Radius(0.6, middle) < Radius(0.9, middle) && Radius(0.9, middle) < Radius(0.99, middle));
        Assert.True(Radius(0.9, [3, 3, 3]) > 2 * Radius(0.9, middle));
    }

    [Theory]
    [InlineData(2, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(1, 1000)]
    public void Every_kind_of_ball_is_sized_to_the_same_bound(double order, double upper)
    {
        var options = new FitOptions { Kernel = Kernel.Gaussian(1) };
        double expected = DecisionRule.Fit(Item, Linear(100), options).Decide([0.5, 0.5, 0.5]).Solution.WorstCaseCost;
        DecisionRule rule = DecisionRule.Fit(
            new Newsvendor(9, 1) { Support = new Interval(0, upper) }, Linear(100), options with { Order = order });
        RobustSolution solution = rule.Decide([0.5, 0.5, 0.5]).Solution;
        Close.To(expected, solution.WorstCaseCost, 1e-3);
        Assert.Equal(new WassersteinBall(solution.Radius, order), rule.Given([0.5, 0.5, 0.5]).Ball);
    }

    [Fact]
    public void A_bound_that_the_support_caps_stops_at_the_cap()
    {
        var coin = new History([], [.. Enumerable.Range(0, 20).Select(i => i % 2 == 0 ? 0.01 : 0.99)]);
        var item = new Newsvendor(1, 1) { Support = new Interval(0, 1) };
        RobustSolution solution = DecisionRule.Fit(item, coin).Decide([]).Solution;
        Close.To(0.5, solution.WorstCaseCost, 1e-9);
        Assert.InRange(solution.Radius, 0.01, 2);
    }

    [Fact]
    public void The_callers_own_weights_count_as_their_effective_size()
    {
        double[] demands = Draw(400, new Random(1).NextDouble);
        var weighted = new History(new WeightedSample(demands, [.. demands.Select((_, i) => i < 25 ? 1 : 1e-9)]));
        static double Radius(History history) => DecisionRule.Fit(Item, history).Decide([]).Solution.Radius;

        Assert.InRange(Radius(weighted) / Radius(new History([], demands.AsSpan(0, 25))), 0.7, 1.4);
    }

    [Fact]
    public void Auto_spreads_a_portfolio_that_has_few_rows_for_its_assets()
    {
        var random = new Random(2);
        var history = new History([], Table(40, 12, (_, _) => 0.5 + 4 * random.Normal()));
        RobustSolution solution = DecisionRule.Fit(new Portfolio(), history).Decide([]).Solution;
        Assert.True(solution.Radius > 0);
        Assert.InRange(solution.Decision.Max(), 1 / 12.0 - 1e-9, 0.15);
    }

    [Fact]
    public void A_portfolios_confidence_bound_covers_its_cost_on_fresh_returns()
    {
        var portfolio = new Portfolio();
        var options = new FitOptions { Kernel = Kernel.Uniform, Radius = RadiusRule.Confidence(0.9) };
        WeightedSample fresh = Market(5000, 5, 99).Given([0, 0], Kernel.Uniform);
        int disappointed = Enumerable.Range(0, 40).Count(seed =>
        {
            RobustSolution solution = DecisionRule.Fit(portfolio, Market(100, 5, seed), options).Decide([0, 0]).Solution;
            return portfolio.Evaluate(solution.Decision, fresh, new WassersteinBall(0)).NominalCost >= solution.WorstCaseCost;
        });
        Assert.InRange(disappointed, 0, 7);
    }

    [Fact]
    public void Bad_rules_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => RadiusRule.Fixed(-1));
        Assert.Throws<ArgumentOutOfRangeException>(() => RadiusRule.OverN(double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>(() => RadiusRule.Confidence(90));
        Assert.Throws<ArgumentOutOfRangeException>(() => RadiusRule.Confidence(1));
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0.975, 1.959963984540054)]
    [InlineData(1e-6, -4.753424308822899)]
    public void Normal_quantiles_match_the_tables(double probability, double quantile) =>
        Close.To(quantile, NwDroEngine.Tuning.Normal.Quantile(probability), 1e-9);

    [Fact]
    public void The_standard_error_allows_for_serial_correlation()
    {
        var random = new Random(3);
        double state = 0;
        double[] series = Draw(20_000, () => state = 0.8 * state + random.Normal());

        // An AR(1) mean has the standard error 1 / ((1 − φ)√n), and its values the deviation 1 / √(1 − φ²).
        Assert.InRange(StandardError.OfMean(series, inTimeOrder: true) * Math.Sqrt(series.Length), 4.2, 5.8);
        Assert.InRange(StandardError.OfMean(series, inTimeOrder: false) * Math.Sqrt(series.Length), 1.6, 1.75);
    }
}
