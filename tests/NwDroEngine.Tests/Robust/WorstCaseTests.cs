namespace NwDroEngine.Tests.Robust;

public class WorstCaseTests
{
    private static readonly double[] Orders = [1, 1, 1.01, 1.5, 2, 3, 20, Draw.Infinity];

    [SeededProperty(MaxTest = 200)]
    public void Evaluation_equals_the_plain_program(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random);
        WassersteinBall ball = random.Ball(1, Draw.Infinity);

        Close.To(
            model.PlainOptimum(ball, model.Decision), model.Model.Evaluate(model.Decision, model.Sample, ball).WorstCaseCost, 1e-6);
    }

    [SeededProperty(MaxTest = 1000)]
    public void The_worst_case_is_in_the_support_and_the_ball_and_costs_the_bound(int seed)
    {
        var random = new Random(seed);
        (RandomModel model, WassersteinBall ball) = UnderAnyNorm(random, Orders);
        RobustSolution bound = model.Model.Evaluate(model.Decision, model.Sample, ball);
        WorstCaseDistribution worst = model.Model.WorstCase(model.Decision, model.Sample, ball);

        Assert.InRange(worst.Atoms.Count, 1, model.Sample.Count + 1);
        Assert.All(Enumerable.Range(0, worst.Atoms.Count), a => Assert.True(model.Holds(worst.Atoms.Point(a).ToArray())));
        Draw.AssertInBall(worst, model.Sample, ball);
        Close.To(bound.WorstCaseCost, worst.Atoms.Expect(y => model.Cost(model.Decision, y)), 1e-8);
        Close.To(bound.NominalCost, model.Sample.Expect(y => model.Model.RealizedCost(bound, y)), 1e-12);
    }

    [SeededProperty(MaxTest = 200)]
    public void The_librarys_own_distance_puts_the_worst_case_in_the_ball(int seed)
    {
        var random = new Random(seed);
        (RandomModel model, WassersteinBall ball) = UnderAnyNorm(random, 1, 2, Draw.Infinity);
        WeightedSample atoms = model.Model.WorstCase(model.Decision, model.Sample, ball).Atoms;

        Assert.InRange(Wasserstein.Distance(model.Sample, atoms, ball.Order, ball.Norm), 0, ball.Radius * (1 + 1e-6));
    }

    [SeededProperty]
    public void No_random_distribution_in_the_ball_costs_more(int seed)
    {
        var random = new Random(seed);
        (RandomModel model, WassersteinBall ball) = UnderAnyNorm(random, Orders);
        WeightedSample sample = model.Sample;
        for (int trial = 0; trial < 20; trial++)
        {
            // Split each sample in two and scatter the halves; the ball is then the smallest that this plan fits.
            (double Mass, double[] From, double[] To)[] plan = [.. Enumerable.Range(0, 2 * sample.Count).Select(a =>
            {
                double[] from = sample.Point(a / 2).ToArray(),
                    to = [.. from.Select(y => y + random.OneOf(0, 1, 1) * random.Coarse(-2, 2))];
                return (Mass: sample.Weights[a / 2] / 2, from, model.Holds(to) ? to : from);
            }).Where(move => move.Mass > 0)];
            double[] lengths = [.. plan.Select(move => Draw.Length(move.To.Zip(move.From, (a, b) => a - b), ball.Norm))];
            double radius = double.IsInfinity(ball.Order)
                ? lengths.Max()
                : Math.Pow(plan.Zip(lengths, (move, length) => move.Mass * Math.Pow(length, ball.Order)).Sum(), 1 / ball.Order);

            double bound = model.Model.Evaluate(model.Decision, sample, ball with { Radius = radius }).WorstCaseCost;
            Assert.InRange(plan.Sum(move => move.Mass * model.Cost(model.Decision, move.To)), double.MinValue, bound + 1e-8);
        }
    }

    [SeededProperty(MaxTest = 20)]
    public void Orders_above_one_equal_the_dual_on_a_grid(int seed)
    {
        var random = new Random(seed);
        var model = new RandomModel(random, dimension: 1);
        var ball = new WassersteinBall(random.OneOf(0.3, 1), random.OneOf(2, 2.5, 4));
        (double Y, double Cost)[] grid =
            [.. Enumerable.Range(-1500, 3001).Select(k => k / 100.0).Where(y => model.Holds([y]))
                .Select(y => (y, model.Cost(model.Decision, [y])))];
        (double Cost, double Distance)[][] options = [.. model.Sample.Points.ToArray().Select(from => grid
            .Append((Y: from, Cost: model.Cost(model.Decision, [from])))
                .Select(to => (to.Cost, Math.Pow(Math.Abs(to.Y - from), ball.Order))).ToArray())];
        double Dual(double price) => price * Math.Pow(ball.Radius, ball.Order) +
            options.Select((each, i) => model.Sample.Weights[i] * each.Max(option => option.Cost - price * option.Distance)).Sum();

        // The grid misses a kink by at most its step, and no cost here is steeper than 20.
        double onGrid = Draw.Least(Dual, 0, 1e4);
        Assert.InRange(model.Model.Evaluate(model.Decision, model.Sample, ball).WorstCaseCost, onGrid - 1e-6, onGrid + 0.01 * 20);
    }

    [SeededProperty(MaxTest = 300)]
    public void The_price_of_robustness_lies_between_the_slopes_of_the_bound(int seed)
    {
        const double Step = 1e-6;
        var random = new Random(seed);
        (RandomModel model, WassersteinBall ball) = UnderAnyNorm(random, 1, 2, 3, Draw.Infinity);
        ball = ball with { Radius = 0.1 + random.NextDouble() };
        RobustSolution At(double change) =>
            model.Model.Evaluate(model.Decision, model.Sample, ball with { Radius = ball.Radius + change });
        double[] slopes =
            [(At(0).WorstCaseCost - At(-Step).WorstCaseCost) / Step, (At(Step).WorstCaseCost - At(0).WorstCaseCost) / Step];

        Assert.InRange(At(0).PriceOfRobustness, slopes.Min() - 1e-4, slopes.Max() + 1e-4);
    }

    [Fact]
    public void A_supremum_that_is_only_approached_is_reported_as_such()
    {
        var newsvendor = new Newsvendor(underage: 10, overage: 1);
        var demand = new WeightedSample([4, 6]);
        WorstCaseDistribution overstocked = newsvendor.WorstCase([20], demand, new WassersteinBall(2));

        Assert.False(overstocked.IsAttained);
        Close.To(15 + 10 * 2, overstocked.Atoms.Expect(y => Math.Max(10 * (y[0] - 20), 20 - y[0])), 1e-9);
        Assert.True(newsvendor.WorstCase([6], demand, new WassersteinBall(2)).IsAttained);
        Assert.True(newsvendor.WorstCase([5], demand, new WassersteinBall(2)).IsAttained);
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-12)]
    [InlineData(1e12)]
    [InlineData(1e200)]
    public void Extreme_radii_and_orders_keep_the_price_of_a_linear_cost(double radius)
    {
        var builder = new ModelBuilder();
        builder.AddMaxOf(3 * builder.AddOutcome("y"));
        Assert.All([1, 1 + 1e-12, 1.001, 2, 1e3, 1e9, 1e300, Draw.Infinity], order =>
        {
            RobustSolution bound = builder.Build().Evaluate([], new WeightedSample([-1, 1]), new WassersteinBall(radius, order));
            Close.To(3, bound.WorstCaseCost / radius, 1e-6);
        });
    }

    private static (RandomModel, WassersteinBall) UnderAnyNorm(Random random, params double[] orders) => random.Next(3) == 0
        ? (new RandomModel(random), random.Ball(orders) with { Norm = GroundNorm.L2 })
        : (new RandomModel(random), random.Ball(orders));
}
