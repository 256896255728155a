using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Backtesting;

public class ScheduleTests
{
    private static readonly BacktestOptions Nominal = new() { Fit = new() { Kernel = Kernel.Uniform, Radius = RadiusRule.Fixed(0) } };

    [Theory]
    [InlineData(true, 5, 2)]
    [InlineData(false, 3, 0)]
    public void A_decision_sees_no_row_within_the_gap(bool isRolling, int firstRow, double firstOrder)
    {
        // Each outcome is its row's number, and the order is the largest that it sees.
        var history = new History([], [0, 1, 2, 3, 4, 5, 6]);

        IReadOnlyList<BacktestPeriod> periods = Backtest.Costs(
            new Newsvendor(99, 1),
            history,
            isRolling ? BacktestSplit.Rolling(3) : BacktestSplit.TrainTest(3),
            Nominal with { Fit = Nominal.Fit with { Gap = 3 } }).Policies[1].Periods;

        Assert.Equal((firstRow, firstOrder, 6), (periods[0].Row, periods[0].Decision[0], periods[^1].Row));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void Holdings_drift_between_trades(double tradingCost)
    {
        var history = new History([], new double[,] { { 0, 0 }, { 1, 0 }, { 0, 0 }, { 0, 0.5 } });

        IReadOnlyList<ReturnResult> policies = Backtest.Returns(
            new Portfolio { Bounds = new(0.5, 0.5), TradingCost = tradingCost }, history, BacktestSplit.Rolling(1),
            Nominal with { RebalanceEvery = 2 }).Policies;

        Assert.All(policies, policy =>
        {
            Assert.Equal([0.5, 0.667, 0.5], policy.Periods.Select(period => Math.Round(period.Decision[0], 3)));
            Assert.Equal([0.5, 0, 0.25], policy.Returns.Select(value => Math.Round(value, 6)));
            Close.To(1.0 / 6, policy.Turnover, 1e-6);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void Each_trade_is_among_the_assets_with_a_whole_window(double tradingCost)
    {
        // The first asset is the best and lists late; the second is the next best and delists. 9 marks what must not be read.
        var history =
            new History([], Table(8, 3, (row, asset) => (asset == 0 && row < 4) || (asset == 1 && row > 3) ? 9 : 0.03 - 0.01 * asset));
        BacktestOptions options = Nominal with { Listings = [new(4, 4), new(0, 4), new(0, 8)] };

        IReadOnlyList<ReturnResult> policies =
            Backtest.Returns(new Portfolio { TradingCost = tradingCost }, history, BacktestSplit.Rolling(2), options).Policies;

        Assert.Equal(
            [1, 1, 1, 2, 0, 0], policies[1].Periods.Select(period => period.Decision.ToList().FindIndex(share => share > 0.99)));
        Assert.Equal([0.02, 0.02, 0, 0.01, 0.03, 0.03], policies[1].Returns.Select(value => Math.Round(value, 6)));
        Assert.Equal([0, 0.5, 0.5], policies[0].Periods[0].Decision);
    }

    [Fact]
    public void Chains_of_warm_starts_do_not_depend_on_the_threads()
    {
        var random = new Random(5);
        var history = new History([], Table(140, 6, (_, _) => 0.02 * random.Normal()));
        double[] Shares(int threads) =>
        [
            .. Backtest.Returns(
                new Portfolio { Bounds = new(0, 0.4) },
                history,
                BacktestSplit.Rolling(40),
                new() { Fit = Nominal.Fit with { Radius = RadiusRule.Fixed(0.001), Solver = new() { Threads = threads } } })
            .Policies.SelectMany(policy => policy.Periods).SelectMany(period => period.Decision),
        ];

        Assert.Equal(Shares(1), Shares(2));
    }

    [Fact]
    public void A_total_weighs_each_series_by_its_costs()
    {
        var total = new BacktestTotal();
        BacktestResult<CostResult>[] results = [.. new[] { 1, 100 }.Select(size => Backtest.Costs(
            new Newsvendor(3, 1),
            new History(
                Table(12, 1, (row, _) => size == 1 ? 0 : row % 2), [.. Enumerable.Range(0, 12).Select(row => size * (1.0 + row % 2))]),
            BacktestSplit.TrainTest(8),
            new() { Fit = Nominal.Fit with { Kernel = Kernel.Box(0.5) } }))];

        Array.ForEach(results, result => total.Add(result, null));

        Assert.Equal((8, 202.0, 2.0), (total.Policies[1].Periods, total.Policies[0].Sum, total.Policies[1].Sum));
        Close.To(200 / 202.0, total.Policies[1].Saving.Value, 1e-12);
        Assert.Equal(1, total.Policies[1].ServiceLevel);
    }
}
