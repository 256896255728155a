namespace NwDroEngine.Tests.Robust;

/// <summary>Maxima of minima of planes under ℓ2. A plane is its slopes, then its constant.</summary>
public class EuclideanTests
{
    private static readonly double[] Orders = [1, 1, 1.01, 1.5, 2, 3, 20, Draw.Infinity];

    [SeededProperty(MaxTest = 60)]
    public void Evaluation_equals_the_dual_by_brute_force(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(2, 4), n = random.Next(1, 3);
        double[][][] pieces = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => Planes(random, d, random.Next(2, 4)))];
        WeightedSample sample = Draw.Sample(random.Coarse(n * d, -2, 2), random.Coarse(n, 0.5, 2));
        var ball = new WassersteinBall(random.OneOf(0.3, 1, 2.5), random.OneOf(1, 1, 1.5, 2, 3, Draw.Infinity), GroundNorm.L2);
        Func<double, double>[][] reaches = [.. Enumerable.Range(0, n)
            .Select(i => pieces.Select(planes => Reach(planes, sample.Point(i).ToArray())).ToArray())];
        double Mean(Func<Func<double, double>, double> value) =>
            reaches.Select((each, i) => sample.Weights[i] * each.Max(value)).Sum();

        // The distance is searched in its logarithm, up to where a sliver of mass does as well as the limit.
        double Dual(double price) => price * Math.Pow(ball.Radius, ball.Order) + Mean(reach => -Draw.Least(
            x => price * Math.Pow(Math.Sinh(x), ball.Order) - reach(Math.Sinh(x)), 0, 17));
        double expected = double.IsInfinity(ball.Order) ? Mean(reach => reach(ball.Radius)) : Draw.Least(Dual, 0, 100);

        Close.To(expected, Model(pieces).Evaluate([], sample, ball).WorstCaseCost, 1e-6);
    }

    [SeededProperty(MaxTest = 500)]
    public void One_sample_reaches_the_best_point_among_tied_repeated_and_dependent_planes(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(2, 5);
        double[][] planes = Planes(random, d, random.Next(2, 9));
        double[] origin = random.Next(2) == 0 ? new double[d] : random.Coarse(d, -2, 2);
        var ball = new WassersteinBall(random.OneOf(0.01, 0.5, 1, 2.5, 40), random.OneOf(Orders), GroundNorm.L2);
        WeightedSample sample = Draw.Sample(origin, [1]);

        // The cost is concave, so at every order the whole sample moves as one.
        double expected = Reach(planes, origin)(ball.Radius);
        WorstCaseDistribution worst = Model([planes]).WorstCase([], sample, ball);
        Close.To(expected, Model([planes]).Evaluate([], sample, ball).WorstCaseCost, 1e-9);
        Close.To(expected, worst.Atoms.Expect(y => Least(planes, y)), 1e-9);
        Draw.AssertInBall(worst, sample, ball);
    }

    [SeededProperty(MaxTest = 500)]
    public void The_worst_case_costs_the_bound_in_any_units(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(2, 7), n = random.Next(1, 7);
        double[][][] pieces = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Planes(random, d, random.Next(1, 13)))];
        WeightedSample sample = Draw.Sample(random.Coarse(n * d, -2, 2), random.Masses(n));
        WassersteinBall ball = random.Ball(Orders) with { Norm = GroundNorm.L2 };
        double bound = Model(pieces).Evaluate([], sample, ball).WorstCaseCost;
        double unit = random.OneOf(1e-100, 1e-6, 1, 1e6, 1e100), costUnit = random.OneOf(1e-100, 1, 1e100);
        (sample, ball) = (sample.Scaled(unit), ball with { Radius = ball.Radius * unit });
        WorstCaseDistribution worst = Model(pieces, unit, costUnit).WorstCase([], sample, ball);

        Assert.InRange(worst.Atoms.Count, 1, n + 1);
        Close.To(bound, worst.Atoms.Scaled(1 / unit).Expect(y => pieces.Max(planes => Least(planes, y))), 1e-8);
        Close.To(bound, Model(pieces, unit, costUnit).Evaluate([], sample, ball).WorstCaseCost / costUnit, 1e-10);
    }

    [Fact]
    public void The_first_sliver_of_radius_goes_to_the_best_point_of_a_bend()
    {
        // From the origin, max(0, min(y₀ + 1.5, y₁ − 0.5)) gains most for its distance partway along the ridge (t, t + 2).
        RobustModel model = Model([[[0, 0, 0]], [[1, 0, 1.5], [0, 1, -0.5]]]);
        double best = -Draw.Least(t => -(t + 1.5) / double.Hypot(t, t + 2), -1, 100);

        var ball = new WassersteinBall(0, 1, GroundNorm.L2);
        Close.To(best, model.Evaluate([], Draw.Sample([0, 0], [1]), ball).PriceOfRobustness, 1e-12);
    }

    // From the origin min(y₀, y₁ + 1) rises at 1 until y₀ = 1, and then along a ridge, in the end at √½.
    [Theory]
    [InlineData(1e-305, 1)]
    [InlineData(1e-12, 1)]
    [InlineData(5, 0.8)]
    [InlineData(1e12, 0.70710678118654752)]
    [InlineData(1e200, 0.70710678118654752)]
    public void Extreme_radii_and_orders_keep_the_gain_along_a_ridge(double radius, double meanSlope) =>
        Assert.All([1, 1 + 1e-12, 1.001, 2, 1e3, 1e9, 1e300, Draw.Infinity], order =>
        {
            var ball = new WassersteinBall(radius, order, GroundNorm.L2);
            RobustSolution bound = Model([[[1, 0, 0], [0, 1, 1]]]).Evaluate([], Draw.Sample([0, 0], [1]), ball);
            Close.To(meanSlope, bound.WorstCaseCost / radius, 1e-6);
        });

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private static double[] Plus(double[] left, double factor, double[] right) => [.. left.Zip(right, (a, b) => a + factor * b)];

    private static double Least(double[][] planes, double[] y) => planes.Min(plane => Dot(plane, [.. y, 1]));

    // Small integers tie often. Some planes repeat an earlier one, or lie on the line through two, with or without its constant.
    private static double[][] Planes(Random random, int d, int count)
    {
        bool isWhole = random.Next(2) == 0;
        List<double[]> planes = [];
        while (planes.Count < count)
        {
            double[] plane = [.. random.Coarse(d + 1, -2, 2).Select(value => isWhole ? Math.Round(value) : value)];
            if (planes.Count > 0 && random.Next(3) == 0)
            {
                double[] one = random.OneOf([.. planes]), other = random.OneOf([.. planes]);
                plane = Plus(one, random.OneOf(0, 0.5, 1.0 / 3, -1), Plus(other, -1, one));
            }

            plane[d] = random.OneOf(0, plane[d], plane[d], plane[d] + 0.5);
            planes.Add(plane);
        }

        return [.. planes];
    }

    private static RobustModel Model(double[][][] pieces, double unit = 1, double costUnit = 1)
    {
        var model = new ModelBuilder();
        Formula[] y = [.. Enumerable.Range(0, pieces[0][0].Length - 1).Select(j => model.AddOutcome($"y{j}") / unit), 1];
        model.AddMaxOf(pieces.Select(planes =>
            costUnit * Formula.MinOf(planes.Select(plane => Formula.Sum(plane.Zip(y, (c, term) => c * term))))));
        return model.Build();
    }

    // The most that a minimum can be within a distance. The best point is, for some set of planes, the highest in the ball on the
    // flat where they are equal, so every set is tried.
    private static Func<double, double> Reach(double[][] planes, double[] origin)
    {
        int d = origin.Length;
        double[] levels = Array.ConvertAll(planes, plane => Dot(plane, [.. origin, 1]));
        List<(double Offset, double[] Levels, double[] Rates)> flats = [];
        for (int set = 1; set < 1 << planes.Length; set++)
        {
            int[] members = [.. Enumerable.Range(0, planes.Length).Where(j => (set >> j & 1) == 1)];
            double[] foot = new double[d], climb = planes[members[0]][..d];
            List<double[]> normals = [];
            foreach (int j in members.Skip(1))
            {
                double[] tilt = Plus(planes[j], -1, planes[members[0]])[..d];
                double[] normal = normals.Aggregate(tilt, (rest, other) => Plus(rest, -Dot(rest, other) / Dot(other, other), other));
                if (Dot(normal, normal) > 1e-18)
                {
                    foot = Plus(foot, (levels[members[0]] - levels[j] - Dot(tilt, foot)) / Dot(normal, normal), normal);
                    climb = Plus(climb, -Dot(climb, normal) / Dot(normal, normal), normal);
                    normals.Add(normal);
                }
            }

            double steepness = Math.Sqrt(Dot(climb, climb));
            flats.Add((
                Math.Sqrt(Dot(foot, foot)),
                [.. planes.Select((plane, j) => levels[j] + Dot(plane, foot))],
                [.. planes.Select(plane => steepness > 1e-9 ? Dot(plane, climb) / steepness : 0)]));
        }

        return distance =>
        {
            double best = double.NegativeInfinity;
            foreach ((double offset, double[] starts, double[] rates) in flats)
            {
                double along = Math.Sqrt(distance * distance - offset * offset), least = double.PositiveInfinity;
                for (int j = 0; j < starts.Length; j++)
                {
                    least = Math.Min(least, starts[j] + along * rates[j]);
                }

                best = offset <= distance ? Math.Max(best, least) : best;
            }

            return best;
        };
    }
}
