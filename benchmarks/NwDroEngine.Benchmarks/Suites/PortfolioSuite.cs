using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>The mean-CVaR portfolio beside HiGHS. Our time includes weighing and building; the peer's is its solve alone.</summary>
internal static class PortfolioSuite
{
    private const double InteriorPointLimit = 20;

    [Suite("portfolio")]
    public static void Run()
    {
        Console.WriteLine($"HiGHS {Highs.Version}. Times are ms; the radius is 0.002 and the weights Gaussian unless stated.\n");
        Console.WriteLine(
            "| Samples × assets | Ours | Simplex on the dual | Speed-up | Interior point on the primal | Speed-up " +
            "| Speed-up on simplex: uniform weights | radius 0.0002 | radius 0 |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach ((int n, int d) in PortfolioCase.Sizes)
        {
            var main = new PortfolioCase(n, d);
            (double ours, double simplex) = Race(main);
            (LinearProgram primal, double cost) = (main.Primal(), main.Decide());
            double interior = Timing.Race(0.5, 1, () => Highs.InteriorPoint(primal, InteriorPointLimit).SecondsIfEqual(cost, 1e-6))[0];
            string over = interior >= InteriorPointLimit ? "over " : "";
            PortfolioCase[] variants = [new(n, d, isWeighted: false), new(n, d, radius: 0.0002), new(n, d, radius: 0)];
            Console.WriteLine(
                $"| {n:N0} × {d} | {Timing.Milliseconds(ours)} | {Timing.Milliseconds(simplex)} | {simplex / ours:F1} " +
                $"| {over}{Timing.Milliseconds(interior)} | {over}{interior / ours:F0} " +
                $"| {string.Join(" | ", variants.Select(Race).Select(times => $"{times.Simplex / times.Ours:F1}"))} |");
        }
    }

    private static (double Ours, double Simplex) Race(PortfolioCase problem)
    {
        LinearProgram dual = problem.Dual();
        double cost = 0;
        Timing.Warm(() => cost = problem.Decide());
        double[] times = Timing.Race(
            1, 3, () => Timing.Once(() => problem.Decide()), () => Highs.Simplex(dual, presolve: false).SecondsIfEqual(cost));
        return (times[0], times[1]);
    }
}
