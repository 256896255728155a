using NwDroEngine.Benchmarks;
using NwDroEngine.Benchmarks.Suites;

// Each suite prints a Markdown table. With no argument, all of them run.
(string Name, Action Run)[] suites =
[
    ("portfolio", PortfolioSuite.Run),
    ("newsvendor", NewsvendorSuite.Run),
    ("cholesky", CholeskySuite.Run),
    ("growth", GrowthSuite.Run),
    ("supports", SupportSuite.Run),
    ("distance", DistanceSuite.Run),
    ("tuning", TuningSuite.Run),
    ("threads", ThreadsSuite.Run),
    ("lp", LpSuite.Run),
    ("micro", MicroSuite.Run),
];

if (args is [GrowthSuite.PeakProbe])
{
    GrowthSuite.ProbePeak();
    return 0;
}

string[] unknown = [.. args.Except(suites.Select(suite => suite.Name))];
if (unknown.Length > 0)
{
    Console.Error.WriteLine($"Unknown suite {unknown[0]}. The suites are: {string.Join(", ", suites.Select(suite => suite.Name))}.");
    return 2;
}

Console.WriteLine(Machine.Describe());
foreach ((string name, Action run) in suites.Where(suite => args.Length == 0 || args.Contains(suite.Name)))
{
    Console.WriteLine($"\n## {name}\n");
    run();
}

return 0;
