namespace NwDroEngine.Tests.Robust;

/// <summary>Every problem under every norm, at orders 1, 2 and infinity.</summary>
public class ConicTests
{
    /// <summary>
    /// The program's own optimum comes from the cone solver alone, and the solution's cost from the exact worst case.
    /// </summary>
    [SeededProperty(MaxTest = 150)]
    public void The_optimum_equals_that_of_the_exported_program(int seed) => CheckAgainstExport(seed, null);

    [SeededProperty(MaxTest = 6)]
    public void So_does_that_of_a_long_sample(int seed) => CheckAgainstExport(seed, 600);

    /// <summary>
    /// A ball under ℓ1 lies within the same one under ℓ2, and that within ℓ∞; and a higher order gives a smaller ball.
    /// </summary>
    [SeededProperty(MaxTest = 40)]
    public void Costs_rise_from_l1_to_l_infinity_and_fall_with_the_order(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        double radius = random.OneOf(0.01, 0.5, 2.5);
        double[][] costs = Array.ConvertAll([1, 2, Draw.Infinity], order => Array.ConvertAll(
            Draw.Norms, norm => model.Model.Solve(model.Sample, new WassersteinBall(radius, order, norm)).Optimal().WorstCaseCost));
        static void AssertRises(double low, double high) => Assert.InRange(low, double.MinValue, high + (1e-7 * (1 + Math.Abs(high))));

        for (int a = 0; a < 3; a++)
        {
            for (int b = 1; b < 3; b++)
            {
                AssertRises(costs[a][b - 1], costs[a][b]);
                AssertRises(costs[b][a], costs[b - 1][a]);
            }
        }
    }

    [SeededProperty(MaxTest = 100)]
    public void One_item_through_cones_equals_its_closed_form(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 30);
        WeightedSample demand = Draw.Sample(random.Coarse(n, 0, 10), random.Masses(n));
        var item = new Newsvendor(random.OneOf(1, 3, 9), random.OneOf(1, 4))
        {
            Support = new Interval(random.OneOf(0, -Draw.Infinity), random.OneOf(10, 14, Draw.Infinity)),
            OrderLimits = new Interval(0, random.OneOf(6, Draw.Infinity)),
        };
        WassersteinBall ball = random.Ball(2);

        Close.To(item.Solve(demand, ball).Optimal().WorstCaseCost, new MultiItemNewsvendor([item]).Solve(demand, ball).Optimal()
            .WorstCaseCost, 1e-7);
    }

    /// <summary>Against the free support's closed form, with a floor that the worst case comes near but does not reach.</summary>
    [SeededProperty(MaxTest = 60)]
    public void A_portfolio_through_cones_equals_its_closed_form(int seed)
    {
        var random = new Random(seed);
        (int n, int d) = (random.Next(1, 20), random.Next(2, 6));
        WeightedSample returns = Draw.Sample(random.Coarse(n * d, -5, 5), random.Coarse(n, 0.5, 2));
        var ball = new WassersteinBall(random.OneOf(0.01, 0.3, 1), random.OneOf(1, 2, Draw.Infinity), random.OneOf(Draw.Norms));
        var floored = new Portfolio(tail: 0.25) { Bounds = new Interval(0, 0.6), Support = new Interval(-9.5, Draw.Infinity) };

        Close.To(new Portfolio(tail: 0.25) { Bounds = floored.Bounds }.Solve(returns, ball).Optimal().WorstCaseCost,
            floored.SolveInGeneral(returns, ball, screens: true, null, default).Optimal().WorstCaseCost, 1e-7);
    }

    private static void CheckAgainstExport(int seed, int? count)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, count: count);
        WassersteinBall ball = random.Next(2) == 0 ? random.Ball(2) : random.Ball(1, 2, Draw.Infinity) with { Norm = GroundNorm.L2 };
        RobustSolution solution = model.Model.Solve(model.Sample, ball).Optimal();

        Close.To(
            model.Model.ToLinearProgram(model.Sample, ball).Solve(new() { Tolerance = 1e-7 }).Objective, solution.WorstCaseCost, 1e-6);
        Close.To(solution.WorstCaseCost, solution.LowerBound, 1e-7);
    }
}
