using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Robust;

public class ReformulationTests
{
    [SeededProperty(MaxTest = 150)]
    public void The_optimum_equals_the_plain_program(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        WassersteinBall ball = random.Ball(1, Draw.Infinity);
        double plain = model.PlainOptimum(ball);

        Close.To(plain, model.Model.Solve(model.Sample, ball).Optimal().WorstCaseCost, 1e-6);
        Close.To(plain, model.Model.ToLinearProgram(model.Sample, ball).Optimum(), 1e-6);
    }

    [Theory]
    [InlineData(777)]
    [InlineData(1871)]
    public void Samples_that_miss_a_face_only_by_rounding_are_solved(int seed) => The_optimum_equals_the_plain_program(seed);

    [SeededProperty(MaxTest = 20)]
    public void Holding_most_samples_still_gives_the_optimum_of_the_whole_program(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, count: 250);
        WassersteinBall ball = random.Ball(1) with { Radius = random.OneOf(0.001, 0.05, 1) };

        Close.To(model.Model.ToLinearProgram(model.Sample, ball).Optimum(),
            model.Model.Solve(model.Sample, ball).Optimal().WorstCaseCost, 1e-6);
    }

    [SeededProperty(MaxTest = 12)]
    public void Tours_give_the_optimum_of_the_whole_program_when_most_samples_move(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, count: 220, isBounded: true);
        WeightedSample sample = Draw.Sample(model.Sample.Points.ToArray(), random.Coarse(220, 0.5, 2));
        WassersteinBall ball = random.Ball(1, Draw.Infinity) with { Radius = random.OneOf(1, 2, 5) };

        Close.To(model.Model.ToLinearProgram(sample, ball).Optimum(), model.Model.Solve(sample, ball).Optimal().WorstCaseCost, 1e-6);
    }

    [SeededProperty(MaxTest = 40)]
    public void Screening_a_long_sample_gives_the_optimum_of_the_whole_program(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, count: 900, dimension: random.Next(1, 5));
        WassersteinBall ball = random.Ball(1, 1, Draw.Infinity) with { Radius = random.OneOf(0, 0.001, 0.05, 0.3, 1, 3, 40) };

        Close.To(model.Model.ToLinearProgram(model.Sample, ball).Optimum(),
            model.Model.Solve(model.Sample, ball).Optimal().WorstCaseCost, 1e-6);
    }

    [Fact]
    public void Separate_items_are_screened_at_radius_zero_whatever_the_norm()
    {
        var items = new MultiItemNewsvendor([new(9, 1), new(2, 3), new(1, 4)]) { Capacity = 8 };
        WeightedSample demand = Draw.Sample(new Random(1).Coarse(3 * 2000, 0, 9), new Random(2).Coarse(2000, 0.1, 2));
        var ball = new WassersteinBall(0, norm: GroundNorm.LInfinity);

        Close.To(items.ToLinearProgram(demand, ball).Optimum(), items.Solve(demand, ball).Optimal().WorstCaseCost, 1e-8);
    }

    [SeededProperty(MaxTest = 30)]
    public void Routes_of_many_legs_are_traced_as_far_as_the_worst_case_goes(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, dimension: 12, isBounded: true, count: 3);
        WassersteinBall ball = random.Ball(1, Draw.Infinity) with { Radius = random.OneOf(0.5, 3, 10, 30) };

        Close.To(
            model.PlainOptimum(ball, model.Decision), model.Model.Evaluate(model.Decision, model.Sample, ball).WorstCaseCost, 1e-6);
    }

    [SeededProperty(MaxTest = 50)]
    public void The_bound_starts_at_the_sample_average_and_is_nondecreasing_and_concave(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        double[] radii = [0, 0.5, 1, 1.5, 2];
        IReadOnlyList<RobustSolution> curve = model.Model.CostCurve(model.Sample, random.Ball(1), radii);

        Assert.Equal(radii, curve.Select(point => point.Optimal().Radius));
        Close.To(model.Sample.Expect(y => model.Cost(curve[0].Decision, y)), curve[0].WorstCaseCost, 1e-12);
        Assert.Equal(curve[0].NominalCost, curve[0].WorstCaseCost);
        foreach ((RobustSolution a, RobustSolution b) in curve.SelectMany(_ => curve, (a, b) => (a, b)))
        {
            // Lying below every tangent of nonnegative slope is the same as being concave and nondecreasing.
            Assert.True(
                a.PriceOfRobustness >= 0 && b.WorstCaseCost <= a.WorstCaseCost + a.PriceOfRobustness * (b.Radius - a.Radius) + 1e-6);
        }
    }

    [SeededProperty]
    public void Units_do_not_change_the_relative_accuracy(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        WassersteinBall ball = random.Ball(1, Draw.Infinity);
        (double outcome, double decision, double cost) =
            (random.OneOf(1e-6, 1e6), random.OneOf(1e-6, 1, 1e6), random.OneOf(1e-6, 1, 1e6));
        RobustSolution scaled =
            model.Build(outcome, decision, cost).Solve(model.Sample.Scaled(outcome), ball with { Radius = ball.Radius * outcome });

        Close.To(model.Model.Solve(model.Sample, ball).Optimal().WorstCaseCost, scaled.Optimal().WorstCaseCost / cost, 1e-7);
    }

    [SeededProperty(MaxTest = 50)]
    public void Reordering_and_duplicating_samples_changes_only_the_effective_size(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        WassersteinBall ball = random.Ball(1, Draw.Infinity);
        int[] rows = [.. Enumerable.Range(0, 2 * model.Sample.Count).Select(i => i / 2)];
        random.Shuffle(rows);
        WeightedSample twice =
            Draw.Sample([.. rows.SelectMany(i => model.Sample.Point(i).ToArray())], [.. rows.Select(i => model.Sample.Weights[i])]);
        (RobustSolution before, RobustSolution after) = (model.Model.Solve(model.Sample, ball), model.Model.Solve(twice, ball));

        Close.To(before.Optimal().WorstCaseCost, after.Optimal().WorstCaseCost, 1e-7);
        Close.To(2 * before.EffectiveSamples, after.EffectiveSamples, 1e-12);
    }

    [Theory]
    [InlineData(1e3, 1e4)]
    [InlineData(1e6, 1e7)]
    [InlineData(1e9, 1e12)]
    [InlineData(0, 1e9)]
    public void A_large_level_or_a_far_bound_costs_no_accuracy(double level, double upper)
    {
        WeightedSample demand = new WeightedSample([3, 1, 4, 1, 5, 9, 2, 6]).Scaled(1, level);
        var item = new Newsvendor(3, 1) { Support = new Interval(0, upper), OrderLimits = new Interval(0, upper) };
        var ball = new WassersteinBall(0.5);

        Close.To(item.Solve(demand, ball).WorstCaseCost,
            new MultiItemNewsvendor([item]).Solve(demand, ball).Optimal().WorstCaseCost, 2e-7);
    }

    [Theory]
    [InlineData(-Draw.Infinity)]
    [InlineData(-100)]
    public void A_portfolio_has_one_short_row_for_each_sample(double leastReturn)
    {
        var portfolio = new Portfolio { Support = new Interval(leastReturn, Draw.Infinity) };
        LinearProgram Program(int n) =>
            portfolio.ToLinearProgram(
                Draw.Sample(new Random(n).Coarse(5 * n, 1, 9), [.. Enumerable.Repeat(1.0, n)]), new WassersteinBall(1));
        (LinearProgram small, LinearProgram large) = (Program(100), Program(200));

        Assert.Equal((100, 100), (large.RowCount - small.RowCount, large.VariableCount - small.VariableCount));
        Assert.Equal(100 * (5 + 2), large.Matrix.Values.Length - small.Matrix.Values.Length);
    }

    [Fact]
    public void Limits_and_cancellation_reach_the_solver()
    {
        var sample = Draw.Sample(new Random(1).Coarse(120, -5, 5), [.. Enumerable.Repeat(1.0, 40)]);
        var portfolio = new Portfolio { Bounds = new Interval(-1, 1) };
        PortfolioSolution stopped =
            portfolio.SolveInGeneral(
                sample, new WassersteinBall(0.1), screens: true, new SolverOptions { IterationLimit = 1 }, default);

        Assert.Equal(SolveStatus.IterationLimit, stopped.Status);
        Assert.Empty(stopped.Allocation);
        Assert.ThrowsAny<OperationCanceledException>(
            () => portfolio.Solve(sample, new WassersteinBall(0.1), null, new CancellationToken(true)));
    }
}
