using System.Runtime.CompilerServices;
using NwDroEngine.Lp;
using NwDroEngine.Problems.Portfolios;
using NwDroEngine.Tests.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tests.Problems;

/// <summary>What one portfolio solve leaves for the next changes its speed, and nothing else.</summary>
public sealed class WarmStartTests
{
    private static readonly WassersteinBall Ball = new(0.002);

    /// <summary>The solver is called directly, since the portfolio would hide its failure by solving the whole program.</summary>
    [SeededProperty(MaxTest = 80)]
    public void A_rolling_window_has_the_optima_of_cold_solves(int seed)
    {
        var random = new Random(seed);
        (int window, int d, double unit) = (random.Next(90, 900), random.Next(2, 30), random.OneOf(1, 1, 100, 1e-6));
        WeightedSample all = ScreeningTests.Market(random, window + 500, d, unit, decades: 0);

        // A crash in one asset enters the window after the bounds on the losses were made.
        (int, int) crash = (window + random.Next(2, 60), random.Next(d));
        var history = new History(
            Histories.Table(all.Count, 1, (_, _) => random.Normal()),
            Histories.Table(all.Count, d, (i, j) => (i, j) == crash ? -30 * unit : all.Point(i)[j]));
        Kernel kernel =
            random.OneOf(Kernel.Uniform, Kernel.Gaussian(2), Kernel.Gaussian(0.7), Kernel.NearestNeighbors(window / 2));
        (double tail, GroundNorm norm, WarmStart start) = (random.OneOf(0.01, 0.05, 0.05, 0.5), random.OneOf(Draw.Norms), null);
        Portfolio portfolio = null;
        for (int first = 0, period = 0; period < 20; period++, first = Math.Max(0, first + random.OneOf(0, 1, 1, 1, 5, 25, -1)))
        {
            WeightedSample sample = history.Slice(first, window).Given([random.Normal()], kernel);
            portfolio = seed % 2 == 0 ? new Portfolio(tail)
                : portfolio is { MinimumReturn: null } && random.Next(5) > 0 ? portfolio
                : ScreeningTests.Mandated(random, sample, tail, 1, unit);
            var ball = new WassersteinBall(unit * random.OneOf(0, 0.001, 0.002, 0.002), 1, norm);
            PortfolioResult warm = Solve(portfolio, sample, ball, start);
            Assert.True(warm?.Verdict.IsOptimal, "The method gave up.");
            PortfolioSolution exact = portfolio.Evaluate(warm.Allocation, sample, ball);
            Close.To(portfolio.Solve(sample, ball).Optimal().WorstCaseCost / unit, exact.WorstCaseCost / unit, 1e-9);
            Close.To((exact.NominalCost - (portfolio.TradingCost * exact.Turnover)) / unit, warm.Risk.Cost / unit, 1e-11);
            start = warm.Next;
            portfolio = portfolio.WithHoldings(warm.Allocation.Select(share => share * (1 + (0.01 * random.Normal()))));
        }
    }

    /// <summary>In this chain, under ℓ2, the linear cost along a step falls exactly as fast as the norm can rise.</summary>
    [Fact]
    public void A_step_is_taken_where_the_cost_flattens_only_in_the_limit() => A_rolling_window_has_the_optima_of_cold_solves(665);

    [SeededProperty(MaxTest = 200)]
    public void No_loss_exceeds_its_bound(int seed)
    {
        var random = new Random(seed);
        (int n, int d, double unit) = (random.Next(8, 60), random.Next(1, 40), random.OneOf(1, 1, 1e-170, 1e140, 1e160));
        WeightedSample all = ScreeningTests.Market(random, 3 * n, d, unit, decades: 0);
        var history = new History(
            new double[all.Count, 1], Histories.Table(all.Count, d, (i, j) => all.Point(i)[j] * (random.Next(99) == 0 ? 1e15 : 1)));
        double[] LossesOf(double[] shares, WeightedSample sample)
        {
            using var losses = new SampleLosses(sample);
            losses.Price(shares);
            return losses.Exact().ToArray();
        }

        double[] reference = random.Coarse(d, -1, 1), written = new double[n];
        LossBounds bounds = LossBounds.Around(reference, LossesOf(reference, Window(history, 0, n)), null);
        for (int first = 0, step = 0; first < 2 * n; first += step = random.Next(1 + (n / 8)))
        {
            // The bound is tight for a move against a row's own returns. The same move in every share changes the budget.
            WeightedSample sample = Window(history, first, n);
            double[] row = sample.Point(random.Next(n)).ToArray();
            (double size, int kind) = (random.OneOf(0, 1e-15, 1e-3, 1), random.Next(3));
            double[] shares = [.. reference.Select((share, j) =>
                share + (size * (kind == 0 ? random.Normal() : kind == 1 ? -1 : (row.Average() - row[j]) / Math.Max(row.Max(Math.Abs), unit))))];
            (bounds = bounds.MovedTo(sample, step)).Write(shares, written);
            double[] losses = LossesOf(shares, sample);
            Assert.All(losses, (loss, i) => Assert.InRange(written[i], loss, double.PositiveInfinity));
            if (random.Next(8) == 0)
            {
                bounds = LossBounds.Around(reference = shares, losses, bounds);
            }
        }
    }

    [Fact]
    public void A_small_trade_needs_only_the_rows_near_the_tail_priced()
    {
        WeightedSample sample = Window(Market(1000, (_, _, usual) => usual), 0, 1000);
        using var losses = new SampleLosses(sample);
        losses.Price([0.2, 0.2, 0.2, 0.2, 0.2]);
        LossBounds bounds = LossBounds.Around([0.2, 0.2, 0.2, 0.2, 0.2], losses.Exact(), null).MovedTo(sample, 0);
        losses.Price([0.22, 0.18, 0.2, 0.2, 0.2], bounds, floor: 0.02, [], []);
        int[] tail = losses.RowsFrom(0.02, new int[1000]).ToArray();

        Assert.False(losses.IsComplete);
        Assert.InRange(losses.Listed.Length, 30, 100);
        Assert.Equal(losses.Exact().ToArray().Index().Where(row => row.Item >= 0.02).Select(row => row.Index), tail);
    }

    /// <summary>The means alternate between two regimes. Either the optima follow them, or they drift as under a turnover limit.</summary>
    [Theory]
    [InlineData(true, 4)]
    [InlineData(false, 5)]
    public void An_older_optimum_is_the_start_only_where_that_has_paid(bool followsRegime, int chosen)
    {
        double[] Means(int period) => [period % 2, 0.01 * period];
        PastOptimum Found(int period) => new([followsRegime ? period % 2 : period, 0], period, Means(period));
        var optima = new PastOptima(Found(0));
        for (int period = 1; period < 6; period++)
        {
            optima = optima.With(Found(period), optima.NearestTo(Means(period)));
        }

        Assert.Equal(chosen, optima.Start(optima.NearestTo(Means(6))).ValueAtRisk);
    }

    [Fact]
    public void A_backtest_has_the_bounds_of_one_with_cold_solves()
    {
        var random = new Random(2);
        var history = new History(
            Histories.Table(460, 2, (_, _) => random.Normal()), Histories.Table(460, 12, (_, _) => 0.01 + (0.04 * random.Normal())));
        var portfolio = new Portfolio { Bounds = new Interval(0, 0.15), Holdings = WeightedSample.Uniform(12), TradingCost = 0.001 };
        var fit = new FitOptions { Kernel = Kernel.Gaussian(2), Shift = Shift.None, Radius = RadiusRule.Fixed(0.0005) };
        double[] Bounds(bool isCold) =>
            [.. Backtest.Returns(portfolio, history, BacktestSplit.Rolling(400), new() { Fit = fit, SolvesCold = isCold })
                .Policies.Skip(1).SelectMany(policy => policy.Periods.Select(period => period.Bound))];

        double[] cold = Bounds(isCold: true);
        Assert.Equal(4 * 60, cold.Length);
        Assert.All(Bounds(isCold: false), (bound, k) => Close.To(cold[k], bound, 1e-9));
    }

    [Fact]
    public void A_division_follows_its_rows_and_opens_the_new_ones_that_lose_enough()
    {
        History history = Market(203, (row, _, usual) => row < 200 ? usual : (row - 201) * 0.05);
        Division moved = new Division([1, 7, 199], [2, 3, 50], 0.01).MovedTo(Window(history, 3, 200), 3, [0.2, 0.2, 0.2, 0.2, 0.2], 0.005);
        Assert.Equal([4, 196, 197, 198], moved.Open);
        Assert.Equal([0, 47], moved.InTail);
    }

    [Theory]
    [InlineData(1e15)]
    [InlineData(-1e6)]
    public void The_mean_is_exact_again_once_a_wild_return_has_left(double wild)
    {
        History history = Market(420, (row, asset, usual) => (row, asset) == (3, 1) ? wild : usual);
        WarmStart start = null;
        for (int first = 0; first < 20; first++)
        {
            WeightedSample sample = Window(history, first, 400);
            RollingMean mean = RollingMean.Of(sample, start);
            Assert.All(mean.Values, (value, j) => Close.To(1, value / sample.Expect(y => y[j]), 1e-12));
            start = new WarmStart([], 0) { Mean = mean, Window = SampleWindow.Of(sample) };
        }
    }

    [Fact]
    public void Nothing_is_carried_between_samples_whose_points_were_overwritten()
    {
        double[] points = Market(400, (_, _, usual) => usual).Outcomes.ToArray();
        WeightedSample Sample() => WeightedSample.Wrap(points, 0, 5, WeightedSample.Uniform(400));
        (var portfolio, var ball) = (new Portfolio(meanWeight: 20), new WassersteinBall(0));
        RobustSolution before = portfolio.SolveNear(null, Sample(), ball, null, default);
        for (int cell = 0; cell < points.Length; cell += 5)
        {
            points[cell] += 0.01;
        }

        RobustSolution after = portfolio.SolveNear(before, Sample(), ball, null, default).Optimal();
        Close.To(portfolio.Solve(Sample(), ball).WorstCaseCost, after.WorstCaseCost, 1e-10);
    }

    [Theory]
    [InlineData("curve")]
    [InlineData("solve")]
    [InlineData("rule")]
    public void A_solution_does_not_keep_its_sample_alive(string call)
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        (RobustSolution, WeakReference) Solved()
        {
            History history = Market(400, (_, _, usual) => usual);
            (RobustProblem problem, WeightedSample sample) = (new Portfolio(), Window(history, 0, 400));
            var options = new FitOptions { Kernel = Kernel.Uniform, Radius = RadiusRule.Fixed(0.001) };
            RobustSolution solved = call == "curve" ? problem.CostCurve(sample, Ball, [0.001, 0.002])[1]
                : call == "solve" ? problem.Solve(sample, Ball)
                : DecisionRule.Fit(problem, history, options).Decide(history.QueryAt(0)).Solution;
            return (solved, new WeakReference(sample.LastingCells.Cells));
        }

        (RobustSolution solution, WeakReference cells) = Solved();
        GC.Collect();
        Assert.False(cells.IsAlive);
        solution.Optimal();
    }

    [SeededProperty]
    public void The_places_at_or_above_a_floor_are_found_in_order(int seed)
    {
        var random = new Random(seed);
        double[] values = random.Coarse(random.Next(1, 150), -1, 1), marks = seed % 2 == 0 ? [] : random.Coarse(values.Length, -1, 0.3);
        (double floor, int[] places) = (random.OneOf(values), new int[values.Length]);
        int count = Selection.AtLeast(values, floor, marks, places);
        Assert.Equal(Enumerable.Range(0, values.Length).Where(i => values[i] >= floor || marks.ElementAtOrDefault(i) > 0), places[..count]);
    }

    private static History Market(int rows, Func<int, int, double, double> cell)
    {
        var random = new Random(1);
        return new History(new double[rows, 1], Histories.Table(rows, 5, (i, j) => cell(i, j, 0.01 + 0.04 * random.Normal())));
    }

    private static WeightedSample Window(History history, int first, int rows) => history.Slice(first, rows).Given([0], Kernel.Uniform);

    private static PortfolioResult Solve(Portfolio portfolio, WeightedSample sample, WassersteinBall ball, WarmStart start) =>
        new PortfolioSolver(new PortfolioProgram(portfolio, sample, ball, start), new Budget(new(), default)) { LeavesWarmStart = true }
            .Solve(start);
}
