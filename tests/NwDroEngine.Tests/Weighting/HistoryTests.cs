using NwDroEngine.Weighting;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Weighting;

public class HistoryTests
{
    private static readonly History Line = new(new double[,] { { 0 }, { 1 }, { 2 }, { 3 } }, [10, 11, 12, 13]);

    [Fact]
    public void A_long_history_gives_the_same_answers_from_borrowed_weights_as_from_kept_ones()
    {
        var random = new Random(1);
        const int Rows = 2 * DeferredWeights.LeastCount;
        var history = new History([Covariate.Numeric("x", Draw(Rows, random.Normal))], Draw(Rows, () => 50 + random.Normal()));
        var ball = new WassersteinBall(0.1);
        foreach (RobustProblem problem in (RobustProblem[])[new Newsvendor(3, 1), new Portfolio()])
        {
            WeightedSample borrowed = history.Given([0.5], Kernel.Gaussian(0.3)), kept = history.Given([0.5], Kernel.Gaussian(0.3));
            double[] weights = kept.Weights.ToArray();
            RobustSolution expected = problem.Solve(kept, ball);
            var solutions = new RobustSolution[4];
            Parallel.For(0, solutions.Length, k => solutions[k] = problem.Solve(borrowed, ball));
            problem.Solve(history.Given([-2], Kernel.Gaussian(0.1)), ball);

            Assert.All(solutions, solution => Assert.Equal(
                (expected.WorstCaseCost, expected.EffectiveSamples), (solution.WorstCaseCost, solution.EffectiveSamples)));
            Assert.Equal(weights, borrowed.Weights.ToArray());
        }
    }

    [Fact]
    public void A_long_history_is_solved_without_allocating_its_weights_and_still_refuses_a_query_at_once()
    {
        var history = new History([Covariate.Numeric("x", Draw(100_000, new Random(1).Normal))], new double[100_000]);
        void Decide() => new Newsvendor(3, 1).Solve(history.Given([0.5], Kernel.Gaussian(0.3)), new WassersteinBall(0.1));
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Decide();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first call fills the pool, and a collection may empty it again.
        Assert.InRange(Enumerable.Range(0, 5).Min(_ => Allocated()), 0, 10_000);
        Assert.Throws<ArgumentException>(() => history.Given([99], Kernel.Box(0.3)));
    }

    [SeededProperty]
    public void Every_kernel_equals_its_definition_at_every_length(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 80), d = random.Next(1, 5), k = random.Next(1, n + 3);
        double[][] columns = [.. Enumerable.Range(0, d).Select(j => Draw(n, () => 50 + (j + 1) * random.Normal()))];
        string[] labels = [.. Enumerable.Range(0, n).Select(i => i < 2 ? "ab"[i..(i + 1)] : "abc".Substring(random.Next(3), 1))];
        double[] today = [.. columns.Select(column => column[0] + 0.1 * random.Normal())];
        double[] h = Draw(d + 1, () => 1 + 2 * random.NextDouble());
        var history = new History(
            [.. columns.Select(column => Covariate.Numeric("x", column)), Covariate.Text("day", labels)], new double[n]);
        Scaling scaling = n < 10 ? Scaling.None : (Scaling)random.Next(2);
        double Unit(double[] column) =>
            scaling == Scaling.None ? 1 : Math.Sqrt(column.Sum(x => Math.Pow(x - column.Average(), 2)) / (n - 1));

        double[] units = Array.ConvertAll(columns, Unit);
        double[] squares = [.. Enumerable.Range(0, n).Select(i =>
            Enumerable.Range(0, d)
                .Sum(j => Math.Pow((today[j] - columns[j][i]) / units[j] / h[j], 2)) + (labels[i] == "a" ? 0 : 1 / h[d] / h[d]))];
        double edge = squares.Order().ElementAt(Math.Min(k, n) - 1);
        (Kernel Kernel, Func<double, double> OfSquare)[] definitions =
        [
            (Kernel.Gaussian(h), u => Math.Exp(-u)),
            (Kernel.Box(h), u => u <= 1 ? 1 : 0),
            (Kernel.Epanechnikov(h), u => Math.Max(0, 1 - u)),
            (Kernel.NearestNeighbors(k, h), u => u <= edge ? 1 : 0),
            (Kernel.Custom(u => 1e308 / (1 + u), h), u => 1 / (1 + Math.Sqrt(u))),
        ];
        foreach ((Kernel kernel, Func<double, double> ofSquare) in definitions)
        {
            AssertWeights([.. squares.Select(ofSquare)], history.Given([.. today, "A"], kernel.WithScaling(scaling)));
        }
    }

    [SeededProperty]
    public void Reordering_rows_or_changing_units_keeps_each_rows_weight(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(3, 60);
        double[,] x = Table(n, 2, (i, _) => i < 2 ? i : random.Next(6));
        double unit = new[] { 1e-200, 1e-6, 0.1, 1e6, 1e200 }[random.Next(5)];
        var moved = new History(Table(n, 2, (i, j) => j == 0 ? x[n - 1 - i, j] * unit : x[n - 1 - i, j] + 1000), new double[n]);
        foreach (Kernel kernel in new[] { Kernel.Gaussian(0.7), Kernel.Epanechnikov(2), Kernel.NearestNeighbors(3) })
        {
            double[] weights = new History(x, new double[n]).Given([1, 1], kernel).Weights.ToArray();
            Array.Reverse(weights);
            AssertWeights(weights, moved.Given([unit, 1001], kernel));
        }
    }

    [SeededProperty]
    public void Selection_finds_what_sorting_does(int seed)
    {
        var random = new Random(seed);
        int levels = random.Next(1, 400);
        double[] values = Draw(random.Next(1, 300), () => random.Next(levels));
        int rank = random.Next(values.Length);
        Assert.Equal(values.Order().ElementAt(rank), Selection.Smallest(values, rank));
    }

    [Theory]
    [InlineData(1e3, 1)]
    [InlineData(1e18, 1)]
    [InlineData(1e300, 1)]
    [InlineData(2.9, 1e-200)]
    public void A_far_query_or_a_tiny_bandwidth_gives_the_nearest_row(double x, double bandwidth) =>
        AssertWeights([0, 0, 0, 1], Line.Given([x], Kernel.Gaussian(bandwidth)));

    [Fact]
    public void One_row_no_covariates_or_a_huge_bandwidth_give_equal_weights()
    {
        AssertWeights([1], new History(new double[,] { { 5 } }, [3]).Given([9], Kernel.Box(0.1)));
        AssertWeights([1, 1], new History([], [3, 4]).Given([], Kernel.Gaussian(1)));
        AssertWeights([1, 1, 1, 1], Line.Given([0], Kernel.Gaussian(1e300)));
        AssertWeights([1, 1, 1, 1], Line.Given([0], Kernel.Uniform));
    }

    [Theory]
    [InlineData(Scaling.Standard)]
    [InlineData(Scaling.None)]
    public void A_constant_covariate_or_an_infinite_bandwidth_is_ignored(Scaling scaling)
    {
        var wide = new History(new double[,] { { 0, 0.3, 5 }, { 1, 0.1 + 0.2, 1 }, { 2, 0.3, 7 }, { 3, 0.3, 2 } }, new double[4]);
        double[] expected = Line.Given([1], Kernel.Epanechnikov(1.5).WithScaling(scaling)).Weights.ToArray();
        AssertWeights(
            expected, wide.Given([1, 99, 0], Kernel.Epanechnikov([1.5, 0.01, double.PositiveInfinity]).WithScaling(scaling)));
    }

    [Fact]
    public void The_edge_of_a_box_and_ties_with_the_last_neighbour_are_inside()
    {
        var tenths = new History(new double[,] { { 0.1 }, { 0.4 }, { 0.7 }, { 0.8 } }, new double[4]);
        AssertWeights([1, 1, 1, 0], tenths.Given([0.4], Kernel.Box(0.3).WithScaling(Scaling.None)));
        AssertWeights([1, 1, 1, 0], tenths.Given([0.4], Kernel.NearestNeighbors(2)));
    }

    [Fact]
    public void A_half_life_halves_the_weights_of_older_rows() =>
        AssertWeights([1, 2, 4, 8], Line.Given([0], Kernel.Uniform.WithHalfLife(1)));

    [Fact]
    public void A_slice_is_scaled_by_its_own_rows()
    {
        WeightedSample sliced = Line.Slice(1, 3).Given([1], Kernel.Gaussian(1));
        AssertWeights([1, Math.Exp(-1), Math.Exp(-4)], sliced);
        Assert.Equal([11, 12, 13], sliced.Points.ToArray());
    }

    [Fact]
    public void A_compact_kernel_out_of_reach_gives_the_nearest_distance()
    {
        var error = Assert.Throws<ArgumentException>(() => Line.Given([5.5], Kernel.Box(2).WithScaling(Scaling.None)));
        Assert.Contains("the nearest is at distance 2.5, and the bandwidth is 2", error.Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    public void A_bandwidth_must_be_positive(double bandwidth)
    {
        Assert.Equal("bandwidth", Assert.Throws<ArgumentOutOfRangeException>(() => Kernel.Gaussian(bandwidth)).ParamName);
        Assert.Contains("number 2", Assert.Throws<ArgumentOutOfRangeException>(() => Kernel.Box([1, bandwidth])).Message);
    }

    [Fact]
    public void Bad_data_is_named_with_its_argument_and_place()
    {
        var error = Assert.Throws<SampleException>(() => new History(new double[,] { { 1, 2 }, { 3, double.NaN } }, [1, 2]));
        Assert.Equal(("covariates", 1, 1), (error.ParamName, error.Row, error.Column));
        error = Assert.Throws<SampleException>(() => new History(new double[2, 1], [1, double.NegativeInfinity]));
        Assert.Equal(("outcomes", 1), (error.ParamName, error.Row));
        Assert.Equal(2, Assert.Throws<SampleException>(() => Line.Given([0], Kernel.Custom(u => 1 - u, 1))).Row);
        Assert.Equal("covariates", Assert.Throws<ArgumentException>(() => new History(new double[3, 1], [1, 2])).ParamName);
        Assert.Equal("outcomes", Assert.Throws<ArgumentException>(() => new History(new double[0, 1], [])).ParamName);
    }

    [Fact]
    public void A_query_or_kernel_that_does_not_fit_is_refused()
    {
        foreach (Query query in new Query[] { [], [1, 2], [double.NaN], ["FRI"] })
        {
            Assert.Equal("query", Assert.Throws<ArgumentException>(() => Line.Given(query, Kernel.Gaussian(1))).ParamName);
        }

        Assert.Equal("kernel", Assert.Throws<ArgumentException>(() => Line.Given([1], Kernel.Gaussian([1, 2]))).ParamName);
        Assert.Equal("kernel", Assert.Throws<ArgumentException>(() => Line.Given([1], Kernel.Auto())).ParamName);
    }

    private static void AssertWeights(double[] proportions, WeightedSample sample)
    {
        Assert.Equal(proportions.Length, sample.Count);
        for (int i = 0; i < proportions.Length; i++)
        {
            Close.To(proportions[i] / proportions.Sum(), sample.Weights[i], 1e-11);
        }
    }
}
