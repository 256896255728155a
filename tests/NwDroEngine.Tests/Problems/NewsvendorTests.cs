using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Problems;

public class NewsvendorTests
{
    private static readonly WeightedSample Demand = new([10, 20, 30, 40, 50, 60, 70, 80, 90, 100]);

    [SeededProperty(MaxTest = 200)]
    public void The_closed_form_equals_the_linear_program(int seed)
    {
        var random = new Random(seed);
        (Newsvendor newsvendor, WeightedSample demand) = (RandomItem(random), RandomDemand(random, 1));
        WassersteinBall ball = random.Ball(1, 1, Draw.Infinity);
        NewsvendorSolution solution = newsvendor.Solve(demand, ball);
        RobustSolution atOrder = newsvendor.Evaluate(solution.Decision, demand, ball);

        Close.To(newsvendor.ToLinearProgram(demand, ball).Optimum(), solution.WorstCaseCost, 1e-7);
        Close.To(atOrder.WorstCaseCost, solution.WorstCaseCost, 1e-12);
        Close.To(atOrder.NominalCost, solution.NominalCost, 1e-12);
        Assert.InRange(solution.Order, newsvendor.OrderLimits.Lower, newsvendor.OrderLimits.Upper);
    }

    [SeededProperty]
    public void At_any_order_no_other_quantity_is_better(int seed)
    {
        var random = new Random(seed);
        (Newsvendor newsvendor, WeightedSample demand) = (RandomItem(random), RandomDemand(random, 1));
        WassersteinBall ball = random.Ball(1.1, 1.5, 2, 4, 30);
        double best = Draw.Least(
            order => newsvendor.Evaluate([order], demand, ball).WorstCaseCost, newsvendor.OrderLimits.Lower,
                Math.Min(500, newsvendor.OrderLimits.Upper));

        Close.To(best, newsvendor.Solve(demand, ball).WorstCaseCost, 1e-8);
    }

    [SeededProperty]
    public void On_the_whole_line_the_bound_has_its_closed_form(int seed)
    {
        var random = new Random(seed);
        (double b, double h, double p) = (random.Coarse(1, 10), random.Coarse(1, 10), random.OneOf(1.2, 2, 5));
        var newsvendor = new Newsvendor(b, h) { Support = Interval.All, OrderLimits = Interval.All };
        double q = p / (p - 1), price = Math.Pow((h * Math.Pow(b, q) + b * Math.Pow(h, q)) / (b + h), 1 / q);
        WeightedSample demand = RandomDemand(random, 1);

        Close.To(
            newsvendor.Solve(demand, new(0)).WorstCaseCost + 3 * price, newsvendor.Solve(demand, new(3, p)).WorstCaseCost, 1e-11);
    }

    [SeededProperty]
    public void Rescaling_demand_and_radius_rescales_the_answer(int seed)
    {
        var random = new Random(seed);
        (WeightedSample demand, WassersteinBall ball, double unit) =
            (RandomDemand(random, 1), random.Ball(1, 2, Draw.Infinity), random.OneOf(1e-6, 1e6));
        NewsvendorSolution Solve(double scale) =>
            new Newsvendor(Math.PI, 1) { Support = new Interval(0, 12 * scale) }.Solve(
                demand.Scaled(scale), ball with { Radius = ball.Radius * scale });

        Close.To(Solve(1).WorstCaseCost, Solve(unit).WorstCaseCost / unit, 1e-12);
        Close.To(Solve(1).Order, Solve(unit).Order / unit, 1e-6);
    }

    [Fact]
    public void At_order_one_with_no_upper_end_the_order_ignores_the_radius_and_says_so()
    {
        var newsvendor = new Newsvendor(underage: 9, overage: 1);
        NewsvendorSolution wide = newsvendor.Solve(Demand, new WassersteinBall(5)),
            squared = newsvendor.Solve(Demand, new WassersteinBall(5, 2));

        // Nine tenths of the mass tie with the critical ratio, and the smaller quantile is taken.
        Assert.Equal((90, 9, true), (wide.Order, wide.PriceOfRobustness, wide.IgnoresRadius));
        Close.To(45 + 9 * 5, wide.WorstCaseCost, 1e-14);
        Assert.True(squared.Order > 90 && !squared.IgnoresRadius);
    }

    [Fact]
    public void Bad_input_names_the_argument_or_the_row()
    {
        Assert.Equal("underage", Assert.ThrowsAny<ArgumentException>(() => new Newsvendor(0, 1)).ParamName);
        Assert.Equal("overage", Assert.ThrowsAny<ArgumentException>(() => new Newsvendor(1, double.NaN)).ParamName);
        Assert.Equal(2, Assert.Throws<SampleException>(() => new Newsvendor(1, 1).Solve(new WeightedSample([1, 2, -3]), new(1))).Row);
        Assert.Equal("sample", Assert.Throws<ArgumentException>(
            () => new Newsvendor(1, 1).Solve(new WeightedSample(new double[1, 2]), new(1))).ParamName);
        Assert.Contains(
            "overflows", Assert.Throws<ArgumentException>(() => new Newsvendor(1e300, 1).Solve(Demand, new(1e300))).Message);
    }

    [SeededProperty(MaxTest = 50)]
    public void Items_with_no_shared_limit_add_up_when_each_has_the_whole_radius(int seed)
    {
        var random = new Random(seed);
        Newsvendor[] items = [.. Enumerable.Range(0, 14).Select(_ => RandomItem(random))];
        WeightedSample demand = RandomDemand(random, items.Length);
        var ball = new WassersteinBall(random.Coarse(0, 2), Draw.Infinity, GroundNorm.LInfinity);
        WeightedSample Column(int j) => new([.. Enumerable.Range(0, demand.Count).Select(i => demand.Point(i)[j])], demand.Weights);

        Close.To(
            items.Select((item, j) => item.Solve(Column(j), ball).WorstCaseCost).Sum(),
            new MultiItemNewsvendor(items).Solve(demand, ball).Optimal().WorstCaseCost,
            1e-7);
    }

    [SeededProperty(MaxTest = 50)]
    public void Two_items_under_shared_limits_equal_the_product_of_their_pieces(int seed)
    {
        var random = new Random(seed);
        (WeightedSample demand, WassersteinBall ball) = (RandomDemand(random, 2), random.Ball(1, Draw.Infinity));
        var items = new MultiItemNewsvendor([new Newsvendor(4, 1) { Support = new Interval(0, 12) }, new Newsvendor(2, 3)])
        {
            Capacity = 9,
            Budget = 14,
            UnitCosts = [2, 1],
        };
        var model = new ModelBuilder();
        (Formula a, Formula b) = (model.AddDecision("a", 0), model.AddDecision("b", 0));
        (Formula x, Formula y) = (model.AddOutcome("x", 0, 12) - a, model.AddOutcome("y", 0) - b);
        model.AddMaxOf(4 * x + 2 * y, 4 * x - 3 * y, 2 * y - x, -x - 3 * y);
        model.AddConstraint(a + b, upper: 9);
        model.AddConstraint(2 * a + b, upper: 14);

        Close.To(model.Build().Solve(demand, ball).Optimal().WorstCaseCost, items.Solve(demand, ball).Optimal().WorstCaseCost, 1e-7);
    }

    [Fact]
    public void Least_orders_beyond_the_capacity_are_named()
    {
        var item = new Newsvendor(2, 1) { OrderLimits = new Interval(6, 20) };
        RobustSolution solution =
            new MultiItemNewsvendor([item, new Newsvendor(1, 1), item]) { ItemNames = ["fish", "rice", "lamb"], Capacity = 10 }
            .Solve(RandomDemand(new Random(1), 3), new WassersteinBall(1));

        Assert.Equal(
            (SolveStatus.Infeasible, "The lower bounds of fish and lamb exceed the capacity."), (solution.Status, solution.Reason));
    }

    [Fact]
    public void Too_many_items_to_multiply_out_are_refused_with_the_balls_that_work()
    {
        var items = new MultiItemNewsvendor(Enumerable.Repeat(new Newsvendor(2, 1), 11));
        WeightedSample demand = RandomDemand(new Random(1), 11);

        Assert.Contains("order 1 with the norm l1",
            Assert.Throws<ArgumentException>(() => items.Solve(demand, new(1, 1, GroundNorm.LInfinity))).Message);
        Assert.Equal(2, items.Solve(demand, new(1)).Optimal().PriceOfRobustness);
    }

    private static Newsvendor RandomItem(Random random) => new(random.OneOf(0.5, 1, 3, 9), random.OneOf(0.5, 1, 3))
    {
        Support = new Interval(random.OneOf(0, -5, -Draw.Infinity), random.OneOf(10, 15, Draw.Infinity)),
        OrderLimits = random.OneOf(Interval.NonNegative, Interval.NonNegative, new Interval(4, 6)),
    };

    private static WeightedSample RandomDemand(Random random, int items)
    {
        int n = random.Next(1, 13);
        return Draw.Sample(random.Coarse(n * items, 0, 10), random.Masses(n));
    }
}
