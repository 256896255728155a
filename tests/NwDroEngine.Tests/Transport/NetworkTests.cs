using NwDroEngine.Lp;
using NwDroEngine.Transport;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Transport;

/// <summary>The network simplex method, against the LP solver, the exact method on the line, and closed forms.</summary>
public class NetworkTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Orders = [1, 1.5, 2, 4, 7, 300, 1e7, 1e12, Infinity];

    [SeededProperty(MaxTest = 40)]
    public void The_plan_is_feasible_and_as_cheap_as_the_linear_program(int seed)
    {
        var random = new Random(seed);
        (int d, double p, var norm) = (random.Next(2, 9), random.OneOf(1, 1.5, 2), (GroundNorm)random.Next(3));
        Func<double> coordinate = random.Next(2) == 0 ? random.Normal : () => random.Next(3);
        WeightedSample Any(int n) => new(Table(n, d, (_, _) => coordinate()), [1, .. Draw(n - 1, () => random.Next(4))]);
        WeightedSample a = Any(random.Next(1, 250)), b = Any(random.Next(1, 25));
        (a, b) = random.Next(2) == 0 ? (a, b) : (b, a);
        double Cost(int i, int j) => Math.Pow(Ground.Distance(a.Point(i), b.Point(j), norm), p);

        TransportPlan plan = Wasserstein.Plan(a, b, p, norm);

        AssertMovesEachWeight(plan, a, b);
        Assert.InRange(plan.Moves.Count, 1, a.Count + b.Count - 1);
        Close.To(plan.Moves.Sum(move => move.Mass * Cost(move.From, move.To)), Math.Pow(plan.Distance, p), 1e-13);
        Close.To(LinearOptimum(a, b, Cost), Math.Pow(plan.Distance, p), 1e-7);
    }

    /// <summary>Points on a line have an exact answer at any size, order and spread of weights or of scales.</summary>
    [SeededProperty(MaxTest = 300)]
    public void Points_along_an_axis_have_the_distance_of_the_line(int seed)
    {
        var random = new Random(seed);
        double unit = random.OneOf(1, 1, 1e-200, 1e200), p = random.OneOf(Orders);
        Func<double>[] places =
            [random.Normal, () => random.Next(12), () => Math.Exp(8 * random.Normal()), () => 1e9 * random.Next(2) + random.Normal()];
        Func<double>[] weights = [() => 1, random.NextDouble, () => random.Next(1, 4) * 0.1];
        (Func<double> place, Func<double> weight) = (places[random.Next(places.Length)], weights[random.Next(weights.Length)]);
        int n = (int)Math.Pow(200, random.NextDouble()), m = random.Next(2) == 0 ? n : (int)Math.Pow(200, random.NextDouble());
        WeightedSample a = new(Draw(n, () => unit * place()), Draw(n, weight)), b = new(Draw(m, () => unit * place()), Draw(m, weight));

        AssertAsOnLine(a, b, p, (GroundNorm)random.Next(3));
    }

    /// <summary>Two Gaussian kernels on one history: most of the weights are far below the rounding of the largest.</summary>
    [SeededProperty(MaxTest = 150)]
    public void Weights_that_span_hundreds_of_decades_count_in_full(int seed)
    {
        var random = new Random(seed);
        double[] values = Draw(random.Next(2, 60), random.Normal);
        double bandwidth = random.OneOf(0.2, 0.5);
        WeightedSample Around(double centre) => new(values, [.. values.Select(x => Math.Exp(-Math.Pow((x - centre) / bandwidth, 2)))]);

        AssertAsOnLine(Around(0.1), Around(-0.2), random.OneOf(Orders), GroundNorm.L2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(50)]
    [InlineData(Infinity)]
    public void Balanced_clusters_far_apart_send_no_rounding_across(double p)
    {
        // Each cluster holds 0.3 or 0.7 of both samples, in weights that round differently.
        var a = new WeightedSample(new double[,] { { 0, 0 }, { 0, 2 }, { 1e15, 0 } }, [0.1, 0.2, 0.7]);
        var b = new WeightedSample(new double[,] { { 0, 1 }, { 1e15, 1 }, { 1e15, -1 } }, [0.3, 0.7 / 3, 1.4 / 3]);

        Close.To(1, Wasserstein.Distance(a, b, p), 1e-13);
    }

    [Theory]
    [InlineData(1500, 1500)]
    [InlineData(20_000, 2)]
    public void A_shifted_copy_is_as_far_as_its_shift(int n, int distinct)
    {
        var random = new Random(n);
        double[,] points = Table(distinct, 3, (_, _) => 10 * random.Normal());
        var shifted = new WeightedSample(Table(n, 3, (i, k) => points[i % distinct, k] + k + (n > distinct ? 1e-13 * i : 0)));

        TransportPlan plan = Wasserstein.Plan(new WeightedSample(points), shifted, 2, GroundNorm.L2);

        Close.To(Math.Sqrt(5), plan.Distance, 1e-8);
        Assert.Equal(n, plan.Moves.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Infinity)]
    public void Progress_rises_to_one_and_a_cancellation_stops_the_work(double p)
    {
        var random = new Random(1);
        WeightedSample a = new(Table(400, 3, (_, _) => random.Normal())), b = new(Table(300, 3, (_, _) => random.Normal()));
        List<double> reports = [];
        using var source = new CancellationTokenSource();

        Wasserstein.Distance(a, b, p, GroundNorm.L2, new Listener(reports.Add), default);

        Assert.True(reports.Count > 2 && reports[0] > 0 && reports[^1] == 1 && reports.SequenceEqual(reports.Order()));
        Assert.Throws<OperationCanceledException>(
            () => Wasserstein.Plan(a, b, p, GroundNorm.L2, new Listener(_ => source.Cancel()), source.Token));
    }

    [Fact]
    public void A_distance_that_overflows_is_refused_only_if_weight_must_cross_it()
    {
        WeightedSample both = new(new double[,] { { 1e308, 0 }, { -1e308, 0 } }), one = new(new double[,] { { 1e308, 0 } });

        Assert.Equal(0, Wasserstein.Distance(both, both));
        Assert.Contains("overflows", Assert.Throws<ArgumentException>(() => Wasserstein.Distance(both, one)).Message);
    }

    private static void AssertAsOnLine(WeightedSample a, WeightedSample b, double p, GroundNorm norm)
    {
        static WeightedSample InPlane(WeightedSample x) => new(Table(x.Count, 2, (i, k) => k == 0 ? 0 : x.Point(i)[0]), x.Weights);
        double expected = Wasserstein.Distance(a, b, p);

        TransportPlan plan = Wasserstein.Plan(InPlane(a), InPlane(b), p, norm);

        Assert.True(Math.Abs(plan.Distance - expected) <= 1e-8 * expected, $"Order {p}: expected {expected}, got {plan.Distance}.");
        AssertMovesEachWeight(plan, a, b);
    }

    private static void AssertMovesEachWeight(TransportPlan plan, WeightedSample a, WeightedSample b)
    {
        double[] sent = new double[a.Count], received = new double[b.Count];
        foreach (TransportMove move in plan.Moves)
        {
            Assert.True(move.Mass > 0);
            (sent[move.From], received[move.To]) = (sent[move.From] + move.Mass, received[move.To] + move.Mass);
        }

        Assert.All(sent.Concat(received).Zip([.. a.Weights, .. b.Weights]), pair =>
            Assert.InRange(Math.Abs(pair.First - pair.Second), 0, Math.Min(1e-13, 1e-8 * pair.Second)));
    }

    private static double LinearOptimum(WeightedSample a, WeightedSample b, Func<int, int, double> cost)
    {
        (int I, int J)[] pairs = [.. from i in Enumerable.Range(0, a.Count) from j in Enumerable.Range(0, b.Count) select (i, j)];
        SparseMatrix matrix = SparseMatrix.FromColumns(
            a.Count + b.Count,
            [.. Enumerable.Range(0, pairs.Length + 1).Select(k => 2 * k)],
            [.. pairs.SelectMany(pair => new[] { pair.I, a.Count + pair.J })],
            Draw(2 * pairs.Length, () => 1));
        double[] weights = [.. a.Weights, .. b.Weights], costs = [.. pairs.Select(pair => cost(pair.I, pair.J))];
        return new LinearProgram(matrix, costs, weights, weights, new double[pairs.Length], Draw(pairs.Length, () => Infinity))
            .Solve().Objective;
    }

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
