using NwDroEngine.Tests.Tuning;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Weighting;

public class CensoringTests
{
    [Fact]
    public void The_weights_are_the_product_limit_estimate()
    {
        // Survival falls to 5/6 at 1, to 5/6 · 4/5 at 2, and to half of that at 4, where two are at risk.
        History history = new History([], [4, 2, 1, 2, 5, 3]).WithCensoring([false, true, false, false, true, true]);
        double[] expected = [1 / 3.0, 0, 1 / 6.0, 1 / 6.0, 1 / 3.0, 0], actual = history.Given([], Kernel.Uniform).Weights.ToArray();
        Assert.All(expected.Zip(actual), pair => Close.To(pair.First, pair.Second, 1e-14));
        Assert.Equal([false, true], [history.Slice(3, 2).IsCensored(0), history.Slice(3, 2).IsCensored(1)]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Sales_that_sold_out_give_the_order_that_the_demands_would(bool usesKernel)
    {
        var random = new Random(4);
        History demand = Demand(600, 2, (x, _, noise) => 100 + 60 * x[0] + 15 * noise.Normal());
        double[] stock = [.. Enumerable.Range(0, 600).Select(i => 100 + 60 * demand.Column(0)[i] + 15 * random.Normal())];
        var sales = new History(demand.Covariates, [.. stock.Select((held, i) => Math.Min(held, demand.Outcomes[i]))]);
        double Order(History history) => Enumerable.Range(1, 9).Average(k => DecisionRule
            .Fit(new Newsvendor(3, 1), history, usesKernel ? new() { Kernel = Kernel.Gaussian([0.3, 9, 9]) } : null)
            .Decide([k / 10.0, 0.5, 0.5]).Solution.Decision[0]);

        double right = Order(demand);
        Assert.InRange(Order(sales.WithCensoring([.. stock.Select((held, i) => held < demand.Outcomes[i])])) - right, -2.5, 2.5);
        Assert.True(Order(sales) < right - 8);
    }

    [Fact]
    public void A_quantile_above_the_last_exact_outcome_draws_a_warning()
    {
        double[] sales = [.. Enumerable.Range(1, 40).Select(i => Math.Min(i, 25.0))];
        History history = new History([], sales).WithCensoring([.. sales.Select(sold => sold == 25)]);
        Advice high = DecisionRule.Fit(new Newsvendor(3, 1), history).Decide([]);
        Assert.Equal(25, high.Solution.Decision[0]);
        Assert.Equal([WarningCode.CensoredLevel], high.WarningCodes);
        Assert.Empty(DecisionRule.Fit(new Newsvendor(1, 1), history).Decide([]).Warnings);
    }

    [Fact]
    public void Censoring_needs_one_flag_for_each_row_and_one_outcome()
    {
        Assert.Throws<ArgumentException>(() => Linear(5).WithCensoring([true]));
        Assert.Throws<ArgumentException>(() => Market(2, 2).WithCensoring([true, false]));
    }
}
