using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// The mean-CVaR portfolio beside HiGHS and ECOS, on ten markets at each size. Our time includes weighing and building; a peer's is
/// its solve alone.
/// </summary>
internal static class PortfolioSuite
{
    private const double RaceSeconds = 0.05;

    [Suite("mandates")]
    public static void RunMandates()
    {
        Console.WriteLine($"HiGHS {Highs.Version}, simplex on the dual with no presolve.\n");
        Console.WriteLine("| Limits | Samples × assets | Radius | Ours, ms | HiGHS, ms | Speed-up |\n|---|---|--:|--:|--:|--:|");
        foreach ((Limits limits, string name) in new[] { (Limits.Mandate, "Mandate"), (Limits.Turnover, "Turnover ≤ 0.2"),
            (Limits.LongShort, "130/30") })
        {
            foreach ((int n, int d) in new[] { (60, 30), (1_000, 50), (10_000, 100), (2_500, 500) })
            {
                foreach (double radius in new[] { 0.0005, 0.002 })
                {
                    Console.WriteLine(
                        $"| {name} | {n:N0} × {d} | {radius} | {AgainstHighs(seed => new(n, d, radius, seed, limits))} |");
                }
            }
        }
    }

    [Suite("portfolio")]
    public static void RunLongOnly()
    {
        Console.WriteLine(
            $"HiGHS {Highs.Version}, simplex on the dual with no presolve. {(Release.Named is null ? Release.Hint : "")}\n");
        Console.WriteLine(
            "| Samples × assets | Ours, ms | HiGHS, ms | Speed-up | Speed-up on the earlier build |\n|---|--:|--:|--:|--:|");
        foreach ((int n, int d) in PortfolioCase.Sizes)
        {
            Console.WriteLine($"| {n:N0} × {d} | {AgainstHighs(seed => new(n, d, seed: seed))} | {AgainstRelease(n, d)} |");
        }
    }

    [Suite("euclidean")]
    public static void RunEuclidean()
    {
        if (!Ecos.IsInstalled)
        {
            Console.WriteLine(Ecos.Hint);
            return;
        }

        Console.WriteLine("| Samples × assets | ECOS's faster form | Ours, ms | ECOS, ms | Speed-up |\n|---|---|--:|--:|--:|");
        foreach ((int n, int d) in new[] { (60, 10), (60, 30), (1_000, 50), (10_000, 100) })
        {
            PortfolioCase Case(int seed) => new(n, d, seed: seed, norm: GroundNorm.L2);
            Ecos[] forms = Ecos.BothForms(Case(1).Primal());
            PeerResult[] trials = PeerResult.Race(forms[0].Solve, forms[1].Solve);
            int form = trials[1].Status == "optimal" && trials[1].Seconds < trials[0].Seconds ? 1 : 0;
            string cells = Race(Case, problem => Ecos.BothForms(problem.Primal())[form].Solve, tolerance: 1e-6);
            Console.WriteLine($"| {n:N0} × {d} | {forms[form].FormName} | {cells} |");
        }
    }

    private static string AgainstHighs(Func<int, PortfolioCase> caseOf) => Race(caseOf, problem =>
    {
        LinearProgram dual = problem.Dual();
        return () => Highs.Simplex(dual, presolve: false);
    });

    private static string Race(
        Func<int, PortfolioCase> caseOf, Func<PortfolioCase, Func<PeerResult>> peerOf, double tolerance = 1e-7) =>
        OverSeeds.Cells([.. OverSeeds.Ten.Select(seed =>
        {
            PortfolioCase problem = caseOf(seed);
            Func<PeerResult> peer = peerOf(problem);
            double cost = 0;
            Timing.Warm(() => cost = problem.Decide(), seed == 1 ? 1.5 : 0.01);
            double[] times =
                Timing.Race(RaceSeconds, 1, () => Timing.Once(() => problem.Decide()), () => peer().SecondsIfEqual(cost, tolerance));
            return (times[0], times[1]);
        })]);

    private static string AgainstRelease(int n, int d) => Release.Named is not { } release
        ? ""
        : OverSeeds.Summary(OverSeeds.Ten.Select(seed =>
    {
        (Func<double> ours, Func<double> theirs) =
            (PortfolioCase.LongOnly(n, d, seed), release.Twin(PortfolioCase.LongOnly)(n, d, seed));
        Timing.Warm(() => _ = new PeerResult("optimal", theirs(), 0, 0).SecondsIfEqual(ours()), seed == 1 ? 1.5 : 0.01);
        double[] times = Timing.Race(2 * RaceSeconds, 3, () => Timing.Once(() => ours()), () => Timing.Once(() => theirs()));
        return times[1] / times[0];
    }), "F2");
}
