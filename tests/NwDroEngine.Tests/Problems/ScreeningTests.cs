using NwDroEngine.Lp;
using NwDroEngine.Problems.Portfolios;

namespace NwDroEngine.Tests.Problems;

public sealed class ScreeningTests
{
    /// <summary>The search is called directly, since the portfolio would hide its failure by solving the whole program.</summary>
    [SeededProperty(MaxTest = 300)]
    public void The_active_set_method_finds_the_optimum_of_the_whole_program(int seed) => CheckRandom(seed, hasMandate: false);

    [SeededProperty(MaxTest = 300)]
    public void It_does_so_under_any_mandate_and_from_any_start(int seed) => CheckRandom(seed, hasMandate: true);

    /// <summary>In these an asset leaves the largest size just where that equals its holding, and so between two of its segments.</summary>
    [Theory]
    [InlineData(8102)]
    [InlineData(12075)]
    public void It_does_so_where_the_largest_share_is_a_holding(int seed) => CheckRandom(seed, hasMandate: true);

    /// <summary>In these most assets have a mean of next to nothing, by which the minimum return must not be scaled.</summary>
    [Theory]
    [InlineData(909)]
    [InlineData(5819)]
    public void It_does_so_where_few_assets_earn_the_minimum_return(int seed) => CheckRandom(seed, hasMandate: true);

    /// <summary>A short history is solved whole, and a long one screened.</summary>
    [Theory]
    [InlineData(4, 1)]
    [InlineData(8000, 1)]
    [InlineData(8000, 0.9)]
    public void Returns_at_the_ends_of_the_number_range_are_solved_or_refused(int count, double largestShare)
    {
        double[] returns = [4, -2, -2, 4, 1, 2, 3, 1];
        WeightedSample sample =
            Draw.Sample([.. Enumerable.Range(0, 2 * count).Select(k => returns[k % 8])], [.. Enumerable.Repeat(1.0, count)]);
        PortfolioSolution Solve(double unit) => new Portfolio(meanWeight: 9) { Bounds = new Interval(0, largestShare) }
            .Solve(sample.Scaled(unit), new WassersteinBall(0));

        Close.To(0.5, Solve(1e300).Optimal().Allocation[0], 1e-6);
        Close.To(0.5, Solve(1e-290).Optimal().Allocation[0], 1e-6);
        Assert.Contains("overflows", Assert.Throws<ArgumentException>(() => Solve(4e307)).Message);
        Exception refusal = Record.Exception(() => Close.To(0.5, Solve(1e-320).Optimal().Allocation[0], 1e-3));
        Assert.True(refusal is null || (refusal is ArgumentException && refusal.Message.Contains("underflows")), refusal?.Message);
    }

    /// <summary>
    /// A loss that large bars the asset, and a row of no weight cannot matter, so the size of the value changes nothing.
    /// </summary>
    [Theory]
    [InlineData(60, 1, -1e12)]
    [InlineData(60, 0, 1e15)]
    [InlineData(9000, 1, -1e15)]
    public void One_wild_return_does_not_loosen_the_optimum(int count, double weight, double wild)
    {
        double[] returns = new Random(5).Coarse(6 * count, -0.2, 0.2);
        double Cost(double first) => new Portfolio()
            .Solve(Draw.Sample([first, .. returns[1..]], [weight, .. Enumerable.Repeat(1.0, count - 1)]), new WassersteinBall(0))
            .Optimal().WorstCaseCost;

        Close.To(Cost(-1e4), Cost(wild), 1e-8);
    }

    [Fact]
    public void A_long_history_starts_from_a_pilot_and_still_ends_exact() =>
        Check(
            new Portfolio(tail: 0.2), Market(new Random(1), 6000, 8, unit: 1, decades: 0.5), new WassersteinBall(0.001), unit: 1, null);

    [SeededProperty(MaxTest = 30)]
    public void A_constrained_portfolio_is_screened_to_the_optimum_of_the_whole_program(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(2, 12);
        WeightedSample sample = Market(random, random.Next(850, 1500), d, unit: 1, decades: random.OneOf(0, 1, 10, 300));
        var portfolio = new Portfolio(random.OneOf(0.05, 0.25, 0.9, 0.002), random.OneOf(0, 1))
        {
            Bounds = random.OneOf(new Interval(0, 0.6), new Interval(-1, 2)),
            Support = random.OneOf(Interval.All, new Interval(sample.Points.ToArray().Min(), 2)),
            Holdings = [.. Enumerable.Repeat(1.0 / d, d)],
            TradingCost = random.OneOf(0, 0.01),
        };
        WassersteinBall ball = random.Ball(1, Draw.Infinity) with { Radius = random.OneOf(0, 0.002, 0.05) };

        Close.To(portfolio.SolveInGeneral(sample, ball, screens: false, null, CancellationToken.None).Optimal().WorstCaseCost,
            portfolio.Solve(sample, ball).Optimal().WorstCaseCost, 1e-7);
    }

    [Fact]
    public void Screening_solves_a_portfolio_whose_whole_program_does_not_fit()
    {
        WeightedSample sample = Market(new Random(3), 20_000, 10, unit: 1, decades: 0);
        var portfolio = new Portfolio { Bounds = new Interval(0, 0.5) };
        var ball = new WassersteinBall(0.001);
        var tight = new SolverOptions { MemoryLimit = 1 << 20 };

        Assert.Throws<InsufficientMemoryException>(() => portfolio.SolveInGeneral(sample, ball, screens: false, tight, default));
        Assert.Equal(SolveStatus.Optimal, portfolio.Solve(sample, ball, tight).Status);
        Assert.Equal(SolveStatus.Optimal, portfolio.SolveInGeneral(sample, ball, screens: true, tight, default).Status);
    }

    [Fact]
    public void A_long_history_with_an_arbitrage_is_unbounded()
    {
        double[] market = new Random(4).Coarse(2000, -1, 1);
        WeightedSample sample = Draw.Sample([.. market.SelectMany(y => new[] { y, y + 0.1 })], [.. market.Select(_ => 1.0)]);

        Assert.Equal(SolveStatus.Unbounded, new Portfolio { Bounds = Interval.All }.Solve(sample, new WassersteinBall(0)).Status);
    }

    /// <summary>The support's ends lie on either side of the farthest that the free worst case goes.</summary>
    [SeededProperty(MaxTest = 60)]
    public void A_support_is_dropped_only_where_it_changes_nothing(int seed)
    {
        var random = new Random(seed);
        WeightedSample sample = Market(random, random.Next(1, 12), random.Next(1, 4), unit: 1, decades: 1);
        WassersteinBall ball = random.Ball(1, Draw.Infinity) with { Radius = random.OneOf(0.02, 0.5) };
        double[] returns = sample.Points.ToArray();
        double Room() => random.OneOf(0, 0.3, 0.9, 1.001, 1.001, 3) * (ball.Order == 1 ? ball.Radius / 0.25 : ball.Radius);
        var portfolio = new Portfolio(tail: 0.25)
        {
            Support = new Interval(returns.Min() - Room(), returns.Max() + Room()),
            Bounds = random.OneOf(Interval.NonNegative, new Interval(-2, 3)),
        };
        PortfolioSolution solution = portfolio.Solve(sample, ball).Optimal();
        PortfolioSolution evaluated = portfolio.Evaluate(solution.Allocation, sample, ball);

        Close.To(portfolio.ToLinearProgram(sample, ball).Optimum(), solution.WorstCaseCost, 1e-7);
        Close.To(evaluated.WorstCaseCost, solution.WorstCaseCost, 1e-12);
        Close.To(evaluated.PriceOfRobustness, solution.PriceOfRobustness, 1e-9);
    }

    [Fact]
    public void A_limit_returns_an_allocation_but_does_not_call_it_optimal()
    {
        WeightedSample sample = Market(new Random(2), 300, 20, unit: 1, decades: 0);
        PortfolioSolution stopped = new Portfolio().Solve(
            sample, new WassersteinBall(0.001), new SolverOptions { IterationLimit = 2 });
        Assert.Equal(SolveStatus.IterationLimit, stopped.Status);
        Close.To(1, stopped.Allocation.Sum(), 1e-12);
        Assert.Equal(
            SolveStatus.TimeLimit, new Portfolio().Solve(
                sample, new WassersteinBall(0.001), new SolverOptions { TimeLimit = TimeSpan.Zero }).Status);
    }

    private static void CheckRandom(int seed, bool hasMandate)
    {
        var random = new Random(seed);
        double unit = random.OneOf(1, 100, 1e-6, 1e6);
        int n = random.Next(1, random.OneOf(8, 60, 400)), d = random.Next(1, random.OneOf(5, 20, 60));
        WeightedSample sample = Market(random, n, d, unit, random.OneOf(0, 1, 10, 300));
        (double tail, double meanWeight) = (random.OneOf(0.05, 0.25, 0.9, 1, 0.001), random.OneOf(0, 1, 20));
        var ball = new WassersteinBall(unit * random.OneOf(0, 1e-7, 1e-4, 0.002, 0.02, 10), 1, random.OneOf(Draw.Norms));
        double[] start = hasMandate && random.Next(2) == 0 ? random.Coarse(d, -0.5, 1) : null;
        Check(
            hasMandate ? Mandated(random, sample, tail, meanWeight, unit) : new Portfolio(tail, meanWeight), sample, ball, unit, start);
    }

    /// <summary>Equal shares of the net exposure meet every limit, some of them exactly.</summary>
    internal static Portfolio Mandated(Random random, WeightedSample sample, double tail, double meanWeight, double unit)
    {
        int d = sample.Dimension, sectors = random.OneOf(0, 2, 5);
        double net = random.OneOf(1, 1, 1, 0.5, 2), equal = net / d;
        double[] holdings = [.. Enumerable.Range(0, d).Select(_ => random.Next(4) > 0 ? equal : random.OneOf(0, -equal, 4 * equal))];
        Interval Bound() => new(equal * random.OneOf(0, 0, -3, 0.5, 1), equal * random.OneOf(1, 3, 3, Draw.Infinity));
        return new Portfolio(tail, meanWeight)
        {
            Net = net,
            Gross = net * random.OneOf(1, 1.6, Draw.Infinity),
            Bounds = Bound(),
            AssetBounds = random.Next(3) == 0 ? [.. holdings.Select(_ => Bound())] : null,
            Groups = [.. Enumerable.Range(0, d).GroupBy(j => j % Math.Max(1, sectors)).Take(sectors).Select(sector => new AssetGroup(
                $"sector {sector.Key}", sector,
                    new Interval(equal * sector.Count() * random.OneOf(-9, 0.8, 1), equal * sector.Count() * random.OneOf(1, 1.25))))],
            MinimumReturn = random.Next(3) == 0 ? sample.Expect(y => equal * y.Sum()) - (1e-4 * unit) : null,
            Holdings = holdings,
            TurnoverLimit = holdings.Sum(held => Math.Abs(held - equal)) + random.OneOf(0.2, 1, Draw.Infinity),
            TradingCost = unit * random.OneOf(0, 0.001, 0.05),
        };
    }

    private static void Check(Portfolio portfolio, WeightedSample sample, WassersteinBall ball, double unit, double[] start)
    {
        PortfolioResult found = new PortfolioSolver(new PortfolioProgram(portfolio, sample, ball), new Budget(new(), default))
            .Solve(start is null ? null : new WarmStart(start, start.Length % 2 == 0 ? 0 : double.NaN));
        Assert.True(found?.Verdict.IsOptimal, "The method gave up.");
        Assert.All(found.Allocation, (share, j) => Assert.InRange(share, portfolio.BoundsOf(j).Lower, portfolio.BoundsOf(j).Upper));
        Close.To(portfolio.Net, found.Allocation.Sum(), 1e-13);
        Assert.InRange(found.Allocation.Sum(Math.Abs), 0, portfolio.Gross + 1e-12);
        PortfolioSolution whole = portfolio.SolveInGeneral(sample, ball, screens: false, null, CancellationToken.None).Optimal();
        Close.To(whole.WorstCaseCost / unit, portfolio.Evaluate(found.Allocation, sample, ball).WorstCaseCost / unit, 1e-8);
    }

    /// <summary>One factor and noise; sometimes rounded into ties, with a riskless or a repeated asset, or as gross returns.</summary>
    internal static WeightedSample Market(Random random, int n, int d, double unit, double decades)
    {
        int kind = random.Next(7);
        var returns = new double[n, d];
        for (int i = 0; i < n; i++)
        {
            double market = 0.05 * Math.Tan(2.8 * (random.NextDouble() - 0.5));
            for (int j = 0; j < d; j++)
            {
                double y = 0.01 + (market * (0.5 + (j % 3 / 3.0))) + (0.1 * (random.NextDouble() - 0.5));
                returns[i, j] = kind == 0 && j == 1
                    ? returns[i, 0]
                    : unit * kind switch { 1 => Math.Round(y, 1), 2 => 1 + y, 3 when j == 0 => 0.001, _ => y };
            }
        }

        return new WeightedSample(
            returns, [.. Enumerable.Range(0, n).Select(i => i % 10 == 9 ? 0 : Math.Pow(10, -decades * random.NextDouble()))]);
    }
}
