using NwDroEngine.Lp;
using NwDroEngine.Tests.Problems;

namespace NwDroEngine.Tests.Robust;

/// <summary>A huge number that plays no part in the answer must leave it as it is, and still optimal.</summary>
public class HugeNumberTests
{
    [SeededProperty(MaxTest = 300)]
    public void A_model_keeps_its_answer(int seed) => CheckModel(seed, null);

    /// <summary>These are long enough for a pilot, and for constraint and column generation.</summary>
    [SeededProperty(MaxTest = 12)]
    public void A_screened_model_keeps_its_answer(int seed) => CheckModel(seed, 800);

    [SeededProperty(MaxTest = 200)]
    public void A_huge_return_that_costs_nothing_keeps_a_portfolio_on_either_path(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(5, random.OneOf(30, 300)), d = random.Next(2, 8);
        WeightedSample plain = ScreeningTests.Market(random, n, d, unit: 1, decades: random.OneOf(0, 1));
        var portfolio = new Portfolio(random.OneOf(0.05, 0.25), meanWeight: 0)
        {
            Bounds = new Interval(random.OneOf(0, 0.01), random.OneOf(0.6, 1e12)),
            Groups = random.Next(2) == 0 ? [] : [new AssetGroup("first", [0], new Interval(0.1, 0.6))],
        };
        var ball = new WassersteinBall(random.OneOf(0, 1e-4, 0.002), 1, random.OneOf(Draw.Norms));
        int cell = random.Next(n * d);
        WeightedSample With(double gain) =>
            Draw.Sample([.. plain.Points.ToArray().Select((y, k) => k == cell ? gain : y)], plain.Weights.ToArray());

        // However small its share, the asset then takes that row out of the tail; so does a gain of 100 in every asset.
        double expected = portfolio.Solve(
            Draw.Sample([.. plain.Points.ToArray().Select((y, k) => k / d == cell / d ? 100 : y)], plain.Weights.ToArray()), ball)
                .WorstCaseCost;
        WeightedSample wild = With(random.OneOf(1e10, 1e15, 1e30));
        Close.To(expected, portfolio.Solve(wild, ball).Optimal().WorstCaseCost, 1e-8);
        Close.To(expected, portfolio.SolveInGeneral(wild, ball, screens: true, null, default).Optimal().WorstCaseCost, 1e-8);
    }

    [SeededProperty(MaxTest = 200)]
    public void A_huge_demand_moves_no_order(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(30, 200), d = random.Next(1, 4), cell = random.Next(n * d);
        (double[] demands, double[] weights) = (random.Coarse(n * d, 10, 90), random.Coarse(n, 0.5, 2));
        Newsvendor[] items = [.. Enumerable.Range(0, d).Select(_ => new Newsvendor(random.OneOf(1, 3.1), random.OneOf(1, 2.3)))];
        RobustProblem problem = d == 1 && random.Next(2) == 0
            ? items[0]
            : new MultiItemNewsvendor(items) { Capacity = random.OneOf(30.0, 1e20) * d };
        var ball = new WassersteinBall(random.OneOf(0, 1, 5), random.OneOf(1, 2, Draw.Infinity), random.OneOf(Draw.Norms));
        WeightedSample With(double demand) => Draw.Sample([.. demands.Select((y, k) => k == cell ? demand : y)], weights);

        // Orders can tie, so they are compared by what they cost on the tame sample.
        RobustSolution wild = problem.Solve(With(random.OneOf(999999, 1e12, 1e30)), ball).Optimal();
        Close.To(problem.Solve(With(1e3), ball).Optimal().WorstCaseCost, problem.Evaluate(wild.Decision, With(1e3), ball)
            .WorstCaseCost, 1e-7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_wind_bid_ignores_an_idle_piece_and_an_idle_penalty(bool isPenalty)
    {
        var builder = new ModelBuilder();
        (Formula bid, Formula wind) = (builder.AddDecision("bid", 0, 100), builder.AddOutcome("wind", 0, 100));
        Formula[] pieces = [-30 * bid - 20 * wind, 40 * bid - 90 * wind];
        builder.AddMaxOf(pieces.Concat(isPenalty ? pieces.Select(piece => piece + 1e12 * (bid - 75)) : [-1e20]));
        RobustSolution solution = builder.Build().Solve(new WeightedSample([20, 35, 50, 65, 80]), new WassersteinBall(5)).Optimal();

        Close.To(50, solution.Decision[0], 1e-7);
        Close.To(-1420, solution.WorstCaseCost, 1e-8);
        Close.To(-1420, solution.LowerBound, 1e-8);
    }

    private static void CheckModel(int seed, int? count)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, count: count);
        WassersteinBall ball = random.Ball(1, 2, Draw.Infinity) with { Norm = random.OneOf(Draw.Norms) };
        Huge huge = random.OneOf(Enum.GetValues<Huge>()[1..]);
        double size = huge switch
        {
            Huge.IdlePiece or Huge.FreeGain => random.OneOf(1e8, 1e12, 1e20, 1e30),
            Huge.BindingPenalty => random.OneOf(1e5, 1e7, 1e9),
            Huge.FarSupport => random.OneOf(1e11, 1e13),
            _ => random.OneOf(1e6, 1e9, 1e12),
        };
        (double outcome, double decision, double cost) = random.Next(2) == 0
            ? (1, 1, 1)
            : (random.OneOf(1e-6, 1e6), random.OneOf(1e-6, 1, 1e6), random.OneOf(1e-6, 1, 1e6));
        RobustSolution plain = model.Model.Solve(model.Sample, ball).Optimal();
        RobustSolution found = model.Build(outcome, decision, cost, huge, size)
            .Solve(model.SampleFor(huge, size).Scaled(outcome), ball with { Radius = ball.Radius * outcome });

        Assert.True(found.Status == SolveStatus.Optimal, $"{huge} of {size:g2} in units {outcome}, {decision}, {cost}: {found.Reason}");
        Close.To(plain.WorstCaseCost, found.WorstCaseCost / cost, huge == Huge.BindingPenalty ? 1e-7 + 1e-14 * size : 1e-7);
        Assert.InRange(found.LowerBound / cost, double.MinValue,
            plain.WorstCaseCost + (huge == Huge.BindingPenalty ? 1e-14 * size : 0) + 1e-9 * (1 + Math.Abs(plain.WorstCaseCost)));
    }
}
