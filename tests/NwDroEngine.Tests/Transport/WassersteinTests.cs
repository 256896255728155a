using NwDroEngine.Transport;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Transport;

public class WassersteinTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Orders = [1, 1.5, 2, 7, 300, Infinity];

    [Fact]
    public void The_example_in_the_manual()
    {
        #region Distance
        var before = new WeightedSample([0, 10], [3, 1]);
        var after = new WeightedSample([1, 9]);
        double distance = Wasserstein.Distance(before, after); // 3
        TransportPlan plan = Wasserstein.Plan(before, after); // Three moves; the second takes 0.25 from 0 to 9.
        #endregion

        Assert.Equal(3, distance);
        Assert.Equal([new(0, 0, 0.5), new(0, 1, 0.25), new(1, 1, 0.25)], plan.Moves);
    }

    [SeededProperty]
    public void The_sort_is_stable_on_any_spread_of_values(int seed)
    {
        var random = new Random(seed);
        Func<double>[] laws =
        [
            random.Normal,
            () => random.Next(-3, 4) * (random.Next(2) - 0.5),
            () => Math.ScaleB(random.Normal(), random.Next(-1070, 1020)),
            () => random.Next(500) == 0 ? -double.MaxValue : 1 + random.Next(9000) * 2.3e-16,
        ];
        double[] values = Draw((int)Math.Pow(12000, random.NextDouble()), laws[random.Next(laws.Length)]);
        double[] rows = [.. values.Select((_, row) => (double)row)];
        var atoms = new Atom[values.Length];
        AtomSort.Sort(values, rows, atoms);
        Assert.True(rows.OrderBy(row => values[(int)row]).SequenceEqual(atoms.Select(atom => atom.Weight)));
    }

    /// <summary>The values are whole numbers or cents, and their number runs from one to past where the tally gives up.</summary>
    [SeededProperty(MaxTest = 30)]
    public void A_long_sample_of_few_values_is_at_no_distance_from_its_counts(int seed)
    {
        var random = new Random(seed);
        int kinds = (int)Math.Pow(3000, random.NextDouble());
        double unit = random.OneOf(1, 0.01, -1e300);
        double[] values = Draw(20_000, () => unit * random.OneOf(-1, 1) * random.Next(kinds));
        double[] weights = Draw(values.Length, () => random.OneOf(0, 0.1, 0.1));
        IGrouping<double, double>[] groups = [.. values.Where((_, row) => weights[row] > 0).GroupBy(value => value)];
        double[] distinct = [.. groups.Select(group => group.Key)], counts = [.. groups.Select(group => (double)group.Count())];

        Assert.Equal(0, Wasserstein.DistanceOnLine(values, weights, distinct, counts, Infinity));
        double[] shifted = [.. distinct.Select(value => value + unit)];
        Close.To(1, Wasserstein.DistanceOnLine(values, weights, shifted, counts) / Math.Abs(unit), 1e-11);
    }

    [SeededProperty]
    public void Whole_weights_give_the_distance_of_the_repeated_points(int seed)
    {
        var random = new Random(seed);
        int total = random.Next(1, 1500);
        double[] a = Repeating(random, total), b = Repeating(random, total), gaps = [.. a.Zip(b, (x, y) => Math.Abs(x - y))];
        WeightedSample Grouped(double[] values, double unit)
        {
            IGrouping<double, double>[] groups = [.. values.GroupBy(value => value).OrderBy(_ => random.Next())];
            return new WeightedSample([.. groups.Select(group => group.Key)], [.. groups.Select(group => group.Count() * unit)]);
        }

        foreach (double p in Orders)
        {
            double longest = gaps.Max();
            double expected = p == Infinity ? longest : longest * Math.Pow(gaps.Average(gap => Math.Pow(gap / longest, p)), 1 / p);
            Close.To(expected, Wasserstein.Distance(Grouped(a, 0.1), Grouped(b, 1 / 7.0), p), 1e-11);
            Close.To(expected, Wasserstein.Distance(new WeightedSample(a), Grouped(b, 0.3), p), 1e-11);
        }
    }

    [SeededProperty(MaxTest = 40)]
    public void It_is_a_metric_that_scales_with_the_data(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(1, 4);
        double p = Orders[random.Next(Orders.Length)], unit = random.Next(2) == 0 ? 1e-6 : 1e6;
        var norm = (GroundNorm)random.Next(3);
        WeightedSample a = Any(random, d), b = Any(random, d), c = Any(random, d);
        double Between(WeightedSample x, WeightedSample y) => Wasserstein.Distance(x, y, p, norm);
        WeightedSample Scaled(WeightedSample x) => new(Table(x.Count, d, (i, j) => unit * x.Point(i)[j]), x.Weights);

        double distance = Between(a, b);
        Assert.Equal(0, Between(a, a));
        Assert.True(distance > 0 && distance <= Between(a, c) + Between(c, b) + 1e-7);
        Close.To(distance, Between(b, a), 1e-7);
        Close.To(distance, Between(Scaled(a), Scaled(b)) / unit, 1e-7);
    }

    [SeededProperty(MaxTest = 40)]
    public void The_line_equals_the_transport_program(int seed)
    {
        var random = new Random(seed);
        WeightedSample a = Any(random, 1), b = Any(random, 1);
        static WeightedSample Tilted(WeightedSample x) =>
            new(Table(x.Count, 2, (i, j) => x.Point(i)[0] * (j == 0 ? 0.6 : 0.8)), x.Weights);

        double p = Orders[random.Next(Orders.Length)];
        Close.To(Wasserstein.Distance(a, b, p), Wasserstein.Distance(Tilted(a), Tilted(b), p, GroundNorm.L2), 1e-7);
    }

    [SeededProperty(MaxTest = 30)]
    public void Equal_weights_in_the_plane_give_the_best_matching(int seed)
    {
        var random = new Random(seed);
        double[,] a = Table(4, 2, (_, _) => random.Normal()), b = Table(4, 2, (_, _) => random.Normal());
        double[][] matchings = [.. Enumerable.Range(0, 256)
            .Select(code => new[] { code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 })
            .Where(to => to.Distinct().Count() == 4)
            .Select(to => to.Select((j, i) => Math.Abs(a[i, 0] - b[j, 0]) + Math.Abs(a[i, 1] - b[j, 1])).ToArray())];
        Close.To(matchings.Min(lengths => lengths.Average()), Wasserstein.Distance(new(a), new(b)), 1e-7);
        Close.To(matchings.Min(lengths => lengths.Max()), Wasserstein.Distance(new(a), new(b), Infinity), 1e-12);
    }

    [SeededProperty(MaxTest = 40)]
    public void A_plan_moves_each_weight_and_costs_the_distance(int seed)
    {
        var random = new Random(seed);
        int d = random.Next(1, 3);
        WeightedSample a = Any(random, d), b = Any(random, d);
        TransportPlan plan = Wasserstein.Plan(a, b, order: 2);
        double tolerance = 1e-14;
        Assert.All(Enumerable.Range(0, a.Count), i => Close.To(
            a.Weights[i], plan.Moves.Where(move => move.From == i).Sum(move => move.Mass), tolerance));
        Assert.All(Enumerable.Range(0, b.Count), j => Close.To(
            b.Weights[j], plan.Moves.Where(move => move.To == j).Sum(move => move.Mass), tolerance));
        double cost =
            plan.Moves.Sum(move => move.Mass * Math.Pow(Ground.Distance(a.Point(move.From), b.Point(move.To), GroundNorm.L1), 2));
        Close.To(Math.Sqrt(cost), plan.Distance, 1e-13);
        Close.To(Wasserstein.Distance(a, b, order: 2), plan.Distance, 1e-13);
    }

    [SeededProperty]
    public void Reordering_and_duplicating_rows_whose_weights_span_300_decades_moves_nothing(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 60);
        double[] values = Draw(n, () => random.Next(40));
        double[] weights = Draw(n, () => Math.Pow(10, -300 * Math.Pow(random.NextDouble(), 3)));
        int[] rows = [.. Enumerable.Range(0, 3 * n).Select(k => k % n).OrderBy(_ => random.Next())];
        var again = new WeightedSample([.. rows.Select(row => values[row])], [.. rows.Select(row => weights[row] * 0.7)]);
        Assert.Equal(0, Wasserstein.Distance(new WeightedSample(values, weights), again, Infinity));
    }

    [SeededProperty]
    public void Bare_arrays_with_weights_on_any_scale_give_the_distance_of_their_samples(int seed)
    {
        var random = new Random(seed);
        WeightedSample a = Any(random, 1), b = Any(random, 1);
        double[] Scaled(WeightedSample x, int power) => [.. x.Weights.ToArray().Select(weight => weight * Math.Pow(10, power))];

        double p = Orders[random.Next(Orders.Length)];
        double[] u = Scaled(a, random.Next(-150, 150)), v = Scaled(b, random.Next(-290, 309));
        Close.To(Wasserstein.Distance(a, b, p), Wasserstein.DistanceOnLine(a.Points, u, b.Points, v, p), 1e-13);
        Assert.Equal(0, Wasserstein.DistanceOnLine(a.Points, u, a.Points, a.Weights, Infinity));
    }

    [Fact]
    public void No_sliver_crosses_a_gap_but_a_true_speck_of_weight_does()
    {
        double[] many = [.. Enumerable.Range(0, 300_000).Select(i => i < 100_000 ? 0.0 : 1000)];
        Assert.Equal(1, Wasserstein.Distance(new(many), new([1, 1001], [1, 2]), Infinity));
        Assert.Equal(0, Wasserstein.Distance(new([0, 0, 9], [0.1, 0.2, 0.7]), new([0, 9], [0.3, 0.7]), Infinity));
        Assert.Equal(50, Wasserstein.Distance(new([0, 50], [1, 1e-300]), new([0]), Infinity));
        Assert.Equal(0, Wasserstein.Distance(new([0, 50], [1, 0]), new([0]), Infinity));
        Close.To(1, Wasserstein.Distance(new([0, 1e10], [1, 1e-20]), new([0]), 2), 1e-12);
    }

    [Fact]
    public void A_light_upper_tail_is_matched_as_a_lower_one_is()
    {
        // The first sample's 1e-40 at 30 finds only 1e-60 near it, and the rest must go to 2.
        WeightedSample Of(int sign, params double[] weights) => new([0, sign, 2 * sign, 30 * sign], weights);
        Assert.All([-1, 1], sign => Assert.Equal(
            28, Wasserstein.Distance(Of(sign, 0.3, 0.7, 1e-20, 1e-40), Of(sign, 0.6, 0.4, 1e-30, 1e-60), Infinity)));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-9)]
    [InlineData(1e-13)]
    [InlineData(1e-100)]
    public void A_speck_of_weight_far_out_in_the_plane_counts_in_full(double speck)
    {
        var near = new WeightedSample(new double[,] { { 0, 0 }, { 1, 1 } });
        var far = new WeightedSample(new double[,] { { 0, 0 }, { 1, 1 }, { 1 / speck, 1 } }, [0.5, 0.5 - speck, speck]);
        Close.To(1 - speck, Wasserstein.Distance(near, far), 1e-5);
        Close.To(1 / speck - 1, Wasserstein.Distance(far, near, Infinity), 1e-15);
    }

    [Fact]
    public void Misuse_is_refused_with_its_cause()
    {
        WeightedSample one = new([1]), plane = new(Table(10_001, 2, (i, _) => i));
        Assert.Contains("order", Assert.Throws<ArgumentOutOfRangeException>(() => Wasserstein.Distance(one, one, 0.5)).Message);
        Assert.Equal("secondWeights", Assert.Throws<SampleException>(() => Wasserstein.DistanceOnLine([1], [1], [2], [-1])).ParamName);
        Assert.Equal("first", Assert.Throws<ArgumentException>(() => Wasserstein.DistanceOnLine([], [], [2], [1])).ParamName);
        Assert.Contains("columns", Assert.Throws<ArgumentException>(() => Wasserstein.Distance(one, plane)).Message);
        Assert.Contains(
            "at most 100000000 pairs", Assert.Throws<ArgumentException>(() => Wasserstein.Distance(plane, plane)).Message);
        Assert.Contains(
            "overflows", Assert.Throws<ArgumentException>(() => Wasserstein.Distance(new([1e308]), new([-1e308]))).Message);
    }

    private static double[] Repeating(Random random, int count)
    {
        double[] levels = Draw(random.Next(1, 700), () => 10 * random.Normal());
        return [.. Draw(count, () => levels[random.Next(levels.Length)]).Order()];
    }

    private static WeightedSample Any(Random random, int dimension)
    {
        int n = random.Next(1, 12);
        return new(Table(n, dimension, (_, _) => random.Normal()), [1, .. Draw(
            n - 1, () => random.Next(4) == 0 ? 0 : random.NextDouble())]);
    }
}
