using System.Diagnostics;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>How time grows with the samples, and the memory that a decision takes.</summary>
internal static class GrowthSuite
{
    /// <summary>The argument that makes this program measure a peak, which needs a process with empty pools.</summary>
    public const string PeakProbe = "--peak";

    [Suite("growth")]
    public static void Run()
    {
        Console.WriteLine(
            "| Work | ms at 1,000 | at 10,000 | at 100,000 | First ratio | Second ratio | Bytes per repeat at 1,000 | at 100,000 |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        Row("Newsvendor", n =>
        {
            History history = NewsvendorSuite.Demand(n);
            return [() => NewsvendorSuite.Decide(history)];
        });

        Row("Newsvendor, through a fitted rule", n =>
        {
            var options = new FitOptions { Kernel = Kernel.Gaussian(0.8), Radius = RadiusRule.Fixed(0.5) };
            DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 10, overage: 1), NewsvendorSuite.Demand(n), options);
            return [() => rule.Decide([21.5, 1])];
        });

        // The number of rounds varies from market to market, so each size takes the mean of five.
        Row(
            "Portfolio, 30 assets", n => [.. Enumerable.Range(1, 5).Select(seed => new PortfolioCase(n, 30, seed: seed))
            .Select(p => (Action)(() => p.Decide()))]);
        Console.WriteLine();
        using Process probe = Process.Start(Environment.ProcessPath!, PeakProbe);
        probe.WaitForExit();
    }

    /// <summary>Everything allocated counts as live at once, so the figure bounds the peak from above.</summary>
    [Suite(PeakProbe, IsProbe = true)]
    public static void ProbePeak()
    {
        const int Samples = 100_000, Assets = 30;
        var problem = new PortfolioCase(Samples, Assets);
        double data = 8.0 * Samples * (Assets + 3), allocated = Allocated(() => problem.Decide());
        Console.WriteLine(
            $"The {Samples:N0} × {Assets} history holds {data / 1e6:F1} MB. A first decision in a new process allocates " +
            $"{allocated / 1e6:F1} MB more, so the peak is at most {1 + (allocated / data):F2} times the data, or " +
            $"{2 + (allocated / data):F2} if the caller keeps its own copy.");
    }

    private static void Row(string name, Func<int, Action[]> prepare)
    {
        Action[][] sizes = [prepare(1_000), prepare(10_000), prepare(100_000)];
        Action[] all = [.. sizes.SelectMany(works => works)];
        Timing.Warm(() => Array.ForEach(all, work => work()));
        double[] medians = Timing.Race(4, 5, [.. all.Select(work => (Func<double>)(() => Timing.Once(work)))]);
        double[] times = [.. medians.Chunk(sizes[0].Length).Select(size => size.Average())];
        Console.WriteLine(
            $"| {name} | {string.Join(" | ", times.Select(Timing.Milliseconds))} | {times[1] / times[0]:F1} | {times[2] / times[1]:F1} " +
            $"| {Allocated(sizes[0][0]):N0} | {Allocated(sizes[2][0]):N0} |");
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
