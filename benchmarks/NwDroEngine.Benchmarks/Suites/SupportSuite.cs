using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>How the time and memory of the general reformulation grow with the number of samples, on each kind of support.</summary>
internal static class SupportSuite
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };
    private static readonly Portfolio Free = new(), Floored = new() { Support = new Interval(-1, double.PositiveInfinity) };
    private static readonly WassersteinBall L1 = new(0.002), LInfinity = L1 with { Norm = GroundNorm.LInfinity };

    public static void Run()
    {
        var item = new Newsvendor(9, 1) { Support = new Interval(-1, 1), OrderLimits = Interval.All };
        Console.WriteLine(
            "| Problem | Outcomes | ms at 1,000 | ms at 10,000 | Ratio | MB allocated at 1,000 | MB at 10,000 | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        double free = Row("Portfolio, free, l1, screening off", 50, sample => Free.SolveInFull(sample, L1, OneThread, default));
        double floored = Row("Portfolio, returns ≥ −100%, l1", 50, sample => Floored.Solve(sample, L1, OneThread));
        Row("Portfolio, returns ≥ −100%, linf", 5, sample => Floored.Solve(sample, LInfinity, OneThread));
        Row("Portfolio, returns ≥ −100%, order ∞", 50,
            sample => Floored.Solve(sample, L1 with { Order = double.PositiveInfinity }, OneThread));
        Row("Custom cost, polyhedron, l1", 5, sample => Custom(isCapped: false).Solve(sample, L1, OneThread));
        Row("Custom cost, polyhedron, linf", 5, sample => Custom(isCapped: false).Solve(sample, LInfinity, OneThread));
        Row("Custom cost, polyhedron, l1, a radius that reaches the faces", 5,
            sample => Custom(isCapped: false).Solve(sample, L1 with { Radius = 0.3 }, OneThread));
        Row("Custom cost, polyhedron, linf, a radius that moves every sample", 5,
            sample => Custom(isCapped: false).Solve(sample, LInfinity with { Radius = 0.3 }, OneThread));
        Row("Custom cost with minOf, polyhedron, l1", 5, sample => Custom(isCapped: true).Solve(sample, L1, OneThread));
        Row("Items under a capacity, box, l1", 7,
            sample => new MultiItemNewsvendor(Enumerable.Repeat(item, 7)) { Capacity = 0.2 }.Solve(sample, L1, OneThread));
        Row("Newsvendor, interval, order 2", 1, sample => item.Solve(sample, L1 with { Order = 2 }));
        Console.WriteLine(
            $"\nAt 10,000 × 50, a floor on returns takes {floored / free:F2} times as long as a free support with screening off.");
    }

    private static double Row(string name, int dimension, Func<WeightedSample, RobustSolution> solve)
    {
        (double Seconds, double Megabytes) small = Measure(Returns(1_000, dimension), solve),
            large = Measure(Returns(10_000, dimension), solve);
        Console.WriteLine(
            $"| {name} | {dimension} | {Timing.Milliseconds(small.Seconds)} | {Timing.Milliseconds(large.Seconds)} " +
            $"| {large.Seconds / small.Seconds:F1} | {small.Megabytes:F1} | {large.Megabytes:F1} | {large.Megabytes / small.Megabytes:F1} |");
        return large.Seconds;
    }

    private static (double, double) Measure(WeightedSample sample, Func<WeightedSample, RobustSolution> solve)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        RobustSolution solution = solve(sample);
        double megabytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1e6;
        return solution.Status == SolveStatus.Optimal
            ? (Timing.Median(() => solve(sample)), megabytes)
            : throw new InvalidOperationException($"{solution.Status}: {solution.Reason}");
    }

    // A shortfall below zero costs ten times as much as a gain earns, and the first three outcomes cannot all collapse together.
    private static RobustModel Custom(bool isCapped)
    {
        var model = new ModelBuilder();
        Formula[] shares = [.. Enumerable.Range(0, 5).Select(j => model.AddDecision($"z{j}", 0, 1))];
        Formula[] returns = [.. Enumerable.Range(0, 5).Select(j => model.AddOutcome($"y{j}", -1))];
        Formula gain = Formula.Sum(shares.Zip(returns, (share, outcome) => share * outcome));
        model.AddMaxOf(-gain, -10 * gain + (isCapped ? Formula.MinOf(-returns[3], -returns[4], 0.05) : 0));
        model.AddConstraint(Formula.Sum(shares), 1, 1);
        model.AddSupport(Formula.Sum(returns[..3]), lower: -1.5);
        return model.Build();
    }

    // One heavy-tailed market factor plus noise, cut off at ±50%.
    private static WeightedSample Returns(int count, int dimension)
    {
        var random = new Random(1);
        double Shock() => Math.Log(1 / (1 - random.NextDouble())) * (random.Next(2) == 0 ? 1 : -1);

        var returns = new double[count, dimension];
        for (int i = 0; i < count; i++)
        {
            double market = 0.03 * Shock();
            for (int j = 0; j < dimension; j++)
            {
                returns[i, j] = Math.Clamp(0.01 + (0.5 + (j + 0.5) / dimension) * market + 0.03 * Shock(), -0.5, 0.5);
            }
        }

        return new WeightedSample(returns, [.. Enumerable.Range(0, count).Select(_ => Math.Exp(-2 * random.NextDouble()))]);
    }
}
