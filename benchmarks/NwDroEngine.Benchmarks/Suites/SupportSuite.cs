using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>How the time and memory of the general reformulation grow with the number of samples, on each kind of support.</summary>
internal static class SupportSuite
{
    private const int Draws = 4;

    private static readonly SolverOptions OneThread = new() { Threads = 1 };
    private static readonly Portfolio Free = new(), Capped = new() { Bounds = new Interval(0, 0.1) },
        Floored = new() { Support = new Interval(-1, double.PositiveInfinity) };
    private static readonly WassersteinBall L1 = new(0.002), LInfinity = L1 with { Norm = GroundNorm.LInfinity };

    [Suite("supports")]
    public static void Run()
    {
        var item = new Newsvendor(9, 1) { Support = new Interval(-1, 1), OrderLimits = Interval.All };
        Console.WriteLine(
            "| Problem | Outcomes | ms at 1,000 | ms at 10,000 | Ratio | MB allocated at 1,000 | MB at 10,000 | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        double free = Row("Portfolio, free, l1, screening off", 50,
            sample => Free.SolveInGeneral(sample, L1, screens: false, OneThread, default));
        Row("Portfolio, free, l1, shares ≤ 10%", 50, sample => Capped.Solve(sample, L1, OneThread));
        double floored = Row("Portfolio, returns ≥ −100%, l1", 50, sample => Floored.Solve(sample, L1, OneThread));
        double general = Row("The same through the general path", 50, sample => InGeneral(sample, L1));
        Row("Likewise, linf", 5, sample => InGeneral(sample, LInfinity));
        Row("Likewise, order ∞", 50, sample => InGeneral(sample, L1 with { Order = double.PositiveInfinity }));
        Row("Portfolio, returns ≥ −100%, l1, a radius that reaches the floor", 50,
            sample => Floored.Solve(sample, L1 with { Radius = 0.3 }, OneThread));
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
            $"\nAt 10,000 × 50, a floor on returns takes {floored / free:F2} times as long as a free support with screening off, " +
            $"or {general / free:F2} through the general path.");
    }

    // A floor that the radius cannot reach is otherwise dropped.
    private static PortfolioSolution InGeneral(WeightedSample sample, WassersteinBall ball) =>
        Floored.SolveInGeneral(sample, ball, screens: true, OneThread, default);

    // The number of rounds varies with the draw, so each size is the mean of several. The sizes take turns.
    private static double Row(string name, int dimension, Func<WeightedSample, RobustSolution> solve)
    {
        Action SolveAll(int count)
        {
            WeightedSample[] samples = [.. Enumerable.Range(1, Draws).Select(seed => Returns(count, dimension, seed))];
            return () => Array.ForEach(samples, sample => RequireOptimal(solve(sample)));
        }

        (Action small, Action large) = (SolveAll(1_000), SolveAll(10_000));
        Timing.Warm(small);
        Timing.Warm(large);
        (double smallBytes, double largeBytes) = (Allocated(small) / Draws, Allocated(large) / Draws);
        double[] seconds = Timing.Race(1, 5, () => Timing.Once(small) / Draws, () => Timing.Once(large) / Draws);
        Console.WriteLine(
            $"| {name} | {dimension} | {Timing.Milliseconds(seconds[0])} | {Timing.Milliseconds(seconds[1])} " +
            $"| {seconds[1] / seconds[0]:F1} | {smallBytes / 1e6:F2} | {largeBytes / 1e6:F2} | {largeBytes / smallBytes:F1} |");
        return seconds[1];
    }

    private static double Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static void RequireOptimal(RobustSolution solution)
    {
        if (solution.Status != SolveStatus.Optimal)
        {
            throw new InvalidOperationException($"{solution.Status}: {solution.Reason}");
        }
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
    private static WeightedSample Returns(int count, int dimension, int seed)
    {
        var random = new Random(seed);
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
