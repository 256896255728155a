namespace NwDroEngine.Benchmarks.Suites;

/// <summary>Fitting with every default on the public data, and the paper's Figure 1.</summary>
internal static class TuningSuite
{
    [Suite("tuning")]
    public static void Run()
    {
        var item = new Newsvendor(underage: 9, overage: 1);
        Console.WriteLine("| Work | Seconds on one thread | Seconds on all |");
        Console.WriteLine("|---|--:|--:|");
        Fit("one yaz item", item, PublicData.Yaz("steak"));
        Fit("bike-day", item, PublicData.BikeDay());
        Fit("bike-hour", item, PublicData.BikeHour());
        Fit("bike-hour with a kernel", item, PublicData.BikeHour(), new() { Kernel = Kernel.Auto() });
        Fit("a portfolio of 10 industries", new Portfolio(), PublicData.TenIndustries());
        Row("Figure 1, 2,500 histories per point", threads => Study.Disappointment(new() { Threads = threads }));
    }

    private static void Fit(string name, RobustProblem problem, History history, FitOptions? options = null) => Row(
        $"Tuning {name}, {history.Count:N0} rows",
        threads => DecisionRule.Fit(problem, history, (options ?? new()) with { Solver = new() { Threads = threads } }));

    private static void Row(string name, Action<int> work) =>
        Console.WriteLine($"| {name} | {Timing.Median(() => work(1)):F2} " +
            $"| {Timing.Median(() => work(Environment.ProcessorCount)):F2} |");
}
