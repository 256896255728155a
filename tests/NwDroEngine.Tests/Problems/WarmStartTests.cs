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
        int window = random.Next(90, 900), d = random.Next(2, 25);
        WeightedSample all = ScreeningTests.Market(random, window + 200, d, unit: 1, decades: 0);
        var history = new History(
            Histories.Table(all.Count, 1, (_, _) => random.Normal()), Histories.Table(all.Count, d, (i, j) => all.Point(i)[j]));
        Kernel kernel = random.OneOf(Kernel.Uniform, Kernel.Uniform, Kernel.Gaussian(0.7), Kernel.NearestNeighbors(window / 2));
        (double tail, GroundNorm norm, WarmStart start) = (random.OneOf(0.01, 0.05, 0.05, 0.5), random.OneOf(Draw.Norms), null);
        for (int first = 0, period = 0; period < 8; period++, first = Math.Max(0, first + random.OneOf(0, 1, 1, 1, 5, 25, -1)))
        {
            WeightedSample sample = history.Slice(first, window).Given([random.Normal()], kernel);
            Portfolio portfolio = seed % 2 == 0 ? new Portfolio(tail) : ScreeningTests.Mandated(new Random(seed), sample, tail, 1, unit: 1);
            var ball = new WassersteinBall(random.OneOf(0, 0.001, 0.002, 0.002), 1, norm);
            PortfolioResult warm = Solve(portfolio, sample, ball, start);
            Assert.True(warm?.Verdict.IsOptimal, "The method gave up.");
            double cold = portfolio.Solve(sample, ball).Optimal().WorstCaseCost;
            Close.To(cold, portfolio.Evaluate(warm.Allocation, sample, ball).WorstCaseCost, 1e-9);
            start = warm.Next;
        }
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
