using NwDroEngine.Lp;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Backtesting;

public class BacktestTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);

    private static readonly BacktestOptions Given = new()
    {
        Fit = new() { Kernel = Kernel.Gaussian(1.5), Radius = RadiusRule.Fixed(0.3) },
        Percent = true,
    };

    [SharedFact]
    public void Defaults_save_15_percent_on_the_restaurant() => Assert.InRange(
        YazItems.Average(item => Backtest.Costs(Item, Yaz(item), BacktestSplit.TrainTest(574)).Policies[^1].Saving.Value), 0.15, 1);

    [SharedFact]
    public void Defaults_save_68_percent_on_the_bikes_with_an_honest_bound()
    {
        CostResult robust = Backtest.Costs(Item, BikeDay(), BacktestSplit.TrainTest(548)).Policies[^1];
        Assert.InRange(robust.Saving.Value, 0.68, 1);
        Assert.True(robust.MeanBound > robust.MeanCost);
    }

    [SeededProperty(MaxTest = 12)]
    public void Changing_or_removing_later_rows_never_changes_an_earlier_decision(int seed)
    {
        var random = new Random(seed);
        int cut = random.Next(26, 50), assets = random.Next(3) == 0 ? 2 : 1;
        BacktestSplit split = random.Next(3) == 0 ? BacktestSplit.TrainTest(24) : BacktestSplit.Rolling(24);
        double[,] x = Table(60, 2, (_, _) => random.Next(9)), y = Table(60, assets, (i, _) => 20 + 3 * x[i, 0] + random.Normal());

        // The decision for the row at the cut may see that row's covariates, but not its outcome.
        History Changed(int rows, double factor) => new(
            [
                Covariate.Numeric("x", [.. Enumerable.Range(0, rows).Select(i => x[i, 0] * (i > cut ? factor : 1))]),
                Covariate.Text("label", [.. Enumerable.Range(0, rows).Select(i => $"level {x[i, 1] % 3 * (i > cut ? factor : 1)}")]),
            ],
            Table(rows, assets, (i, j) => y[i, j] * (i >= cut ? factor : 1)));
        (double, double, double)[] Early(History history)
        {
            var options = new BacktestOptions { RetuneEvery = assets == 1 ? 7 : 20, Percent = true };
            IEnumerable<PolicyResult> policies = assets == 1
                ? Backtest.Costs(Item, history, split, options).Policies
                : Backtest.Returns(new Portfolio { TradingCost = seed % 2 == 0 ? 0.1 : 0 }, history, split, options).Policies;
            return [.. policies.SelectMany(policy => policy.Periods).Where(period => period.Row <= cut)
                .Select(period => (period.Decision[0], period.Radius, period.Bound))];
        }

        (double, double, double)[] original = Early(Changed(60, 1));
        Assert.Equal((assets == 1 ? 4 : 5) * (cut - 23), original.Length);
        Assert.Equal(original, Early(Changed(random.Next(cut + 1, 61), 7)));
    }

    [Fact]
    public void Each_period_is_the_decision_that_a_caller_would_get_from_its_window()
    {
        History history = Linear(50);
        foreach (BacktestPeriod period in Backtest.Costs(Item, history, BacktestSplit.Rolling(30), Given).Policies[^1].Periods)
        {
            RobustSolution own =
                DecisionRule.Fit(Item, history.Slice(period.Row - 30, 30), Given.Fit).Decide(history.QueryAt(period.Row)).Solution;
            Assert.Equal((own.Decision[0], own.WorstCaseCost), (period.Decision[0], period.Bound));
        }
    }

    [Fact]
    public void Costs_savings_and_service_levels_match_a_case_worked_by_hand()
    {
        // Ignoring the covariate the order is 20; heeding it, 10 or 20.
        var history = new History(new double[,] { { 0 }, { 1 }, { 0 }, { 1 }, { 0 } }, [10, 20, 8, 21, 10]);
        var options =
            new BacktestOptions { Fit = new() { Kernel = Kernel.Box(0.1) }, Radii = [RadiusRule.Fixed(0.5), RadiusRule.OverN(2)] };
        IReadOnlyList<CostResult> policies = Backtest.Costs(Item, history, BacktestSplit.TrainTest(2), options).Policies;
        Assert.Equal([Policy.NaiveSo, Policy.NwSo, Policy.NaiveDro, Policy.NaiveDro, Policy.NwDro, Policy.NwDro], policies.Select(
            each => each.Policy));
        Assert.Equal([12, 9, 10], policies[0].Costs);
        Assert.Equal([2, 9, 0], policies[^1].Costs);
        Assert.Equal((1, 9), (policies[^1].Radius, policies[^1].MeanBound));
        Close.To(20 / 31.0, policies[^1].Saving.Value, 1e-14);
        Close.To(2 / 3.0, policies[^1].Items[0].ServiceLevel, 1e-14);
        double[] residuals = [2 - 12 * 11 / 31.0, 9 - 9 * 11 / 31.0, -10 * 11 / 31.0];
        Close.To(Math.Sqrt(residuals.Sum(r => r * r) / 2 / 3) / (31 / 3.0), policies[^1].SavingStandardError.Value, 1e-14);
    }

    [Fact]
    public void Holdings_drift_and_trades_are_charged()
    {
        var history = new History([], new double[,] { { 0, 0 }, { 20, -20 }, { 10, 0 } });
        ReturnResult equal =
            Backtest.Returns(new Portfolio { TradingCost = 0.5 }, history, BacktestSplit.Rolling(1), Given).Policies[0];

        // The halves drift to 0.6 and 0.4, and restoring them trades 0.2 at half a percent.
        Close.To(0.2, equal.Turnover, 1e-14);
        Close.To(0, equal.Returns[0], 1e-14);
        Close.To(0.049, equal.Returns[1], 1e-14);
    }

    [Fact]
    public void Every_policy_keeps_to_the_turnover_limit_from_its_own_drifted_holdings()
    {
        History history = Market(40, 3);
        var portfolio = new Portfolio { Holdings = [1, 0, 0], TurnoverLimit = 0.05 };
        foreach (ReturnResult policy in Backtest.Returns(portfolio, history, BacktestSplit.Rolling(20), Given).Policies)
        {
            double[] held = [1, 0, 0];
            foreach (BacktestPeriod period in policy.Periods)
            {
                Assert.InRange(period.Decision.Zip(held, (share, old) => Math.Abs(share - old)).Sum(), 0, 0.05 + 1e-7);
                double[] grown = [.. period.Decision.Select((share, j) => share * (100 + history.Outcome(period.Row)[j]))];
                held = [.. grown.Select(value => value / grown.Sum())];
            }

            Assert.True(policy.Failures == 0 && policy.Turnover > 0);
        }
    }

    [Fact]
    public void Periods_with_no_optimum_keep_the_holdings_and_are_reported()
    {
        var history = new History([], new double[,] { { 5, 1 }, { -1, -1 }, { 2, 0 } });
        BacktestResult<ReturnResult> result =
            Backtest.Returns(new Portfolio { MinimumReturn = 0 }, history, BacktestSplit.Rolling(1), Given);
        ReturnResult naive = result.Policies[1];
        Assert.Equal([SolveStatus.Optimal, SolveStatus.Infeasible], naive.Periods.Select(period => period.Status));
        Close.To(0.02, naive.Returns[1], 1e-9);
        Assert.Contains(result.Warnings, warning => warning.Contains("no optimum in as many as 1 of 2", StringComparison.Ordinal));
    }

    [Fact]
    public void Threads_change_no_result_and_progress_rises_to_one()
    {
        var progress = new Recorder();
        double[] Costs(int threads, IProgress<double> sink) => [.. Backtest
            .Costs(Item, Linear(120), BacktestSplit.Rolling(40), new() { Fit = new() { Solver = new() { Threads = threads } }, Progress = sink })
            .Policies.SelectMany(policy => policy.Costs.Concat(policy.Periods.Select(period => period.Bound)))];

        Assert.Equal(Costs(1, null), Costs(4, progress));
        Assert.Equal(progress.Shares.Order(), progress.Shares);
        Assert.Equal(1, progress.Shares[^1]);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(31)]
    public void A_window_that_leaves_no_row_is_refused(int window) => Assert.Contains(
        "the history has only 30",
        Assert.Throws<ArgumentException>(() => Backtest.Costs(Item, Linear(30), BacktestSplit.Rolling(window))).Message);

    [Fact]
    public void A_row_out_of_a_given_kernels_reach_is_named()
    {
        var history = new History(new double[,] { { 0 }, { 1 }, { 0 }, { 50 }, { 0 } }, new double[5]);
        var options = new BacktestOptions { Fit = Given.Fit with { Kernel = Kernel.Box(1) } };
        Assert.Equal(3, Assert.Throws<SampleException>(() => Backtest.Costs(Item, history, BacktestSplit.Rolling(2), options)).Row);
    }

    private sealed class Recorder : IProgress<double>
    {
        public List<double> Shares { get; } = [];

        public void Report(double value) => Shares.Add(value);
    }
}
