using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>Backtests and batches of queries on one thread and on two. The results must be identical.</summary>
internal static class ThreadsSuite
{
    [Suite("threads")]
    public static void Run()
    {
        History industries = PublicData.TenIndustries(), steak = PublicData.Yaz("steak"), hours = PublicData.BikeHour();
        var item = new Newsvendor(underage: 9, overage: 1);
        var paper = new FitOptions { Kernel = Kernel.Gaussian(13.32).WithScaling(Scaling.None), Radius = RadiusRule.Fixed(0.6024) };
        RadiusRule[] radii = [RadiusRule.Fixed(0.3012), RadiusRule.Fixed(0.6024), RadiusRule.Fixed(1.2048)];
        Console.WriteLine("| Work | ms on one thread | ms on two | Speed-up | The machine's limit |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        Row("Portfolio backtest, 10 industries, 606 months, three radii", paper, fit => () => Bounds(
            Backtest.Returns(
                new Portfolio(), industries, BacktestSplit.Rolling(60), new() { Fit = fit, Radii = radii, Percent = true })
                .Policies));
        Row("Newsvendor backtest, yaz, 365-day window, all tuned", new FitOptions(), fit => () => Bounds(
            Backtest.Costs(item, steak, BacktestSplit.Rolling(365), new() { Fit = fit }).Policies));
        Row("666 portfolio queries, 666 × 10", paper, fit => Batch(new Portfolio(), industries, fit, industries.Count));
        Row("1,000 newsvendor queries, bike-hour", paper with { Kernel = Kernel.Gaussian(1) }, fit => Batch(
            item, hours, fit, 1000));
        LinearProgram heavy = LpFile.Read(Machine.Shared("data/lp/netlib/qap12.mps.gz"));
        Row("One linear program with a heavy factor, qap12", paper, fit => () => [.. heavy.Solve(fit.Solver).Values]);
    }

    private static double[] Bounds(IEnumerable<PolicyResult> policies) =>
        [.. policies.SelectMany(policy => policy.Periods).Select(period => period.Bound)];

    private static Func<double[]> Batch(RobustProblem problem, History history, FitOptions options, int count)
    {
        DecisionRule rule = DecisionRule.Fit(problem, history, options);
        Query[] queries = [.. Enumerable.Range(0, count).Select(history.QueryAt)];
        return () => [.. rule.DecideAll(queries).Select(advice => advice.Solution.WorstCaseCost)];
    }

    private static void Row(string name, FitOptions options, Func<FitOptions, Func<double[]>> prepare)
    {
        Func<double[]> one = prepare(options with { Solver = new() { Threads = 1 } });
        Func<double[]> two = prepare(options with { Solver = new() { Threads = 2 } });
        if (!one().SequenceEqual(two()))
        {
            throw new InvalidOperationException($"{name}: two threads changed the results.");
        }

        Timing.Warm(() => one());
        Timing.Warm(() => two());

        // Two whole runs side by side share nothing but the machine, so no division of one run can gain more than they do.
        double[] times = Timing.Race(
            12,
            5,
            () => Timing.Once(() => one()),
            () => Timing.Once(() => two()),
            () => Timing.Once(() => Parallel.Invoke(() => one(), () => one())));
        Console.WriteLine(
            $"| {name} | {Timing.Milliseconds(times[0])} | {Timing.Milliseconds(times[1])} | {times[0] / times[1]:F2} " +
            $"| {2 * times[0] / times[2]:F2} |");
    }
}
