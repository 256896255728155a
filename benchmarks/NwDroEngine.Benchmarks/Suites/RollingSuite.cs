using NwDroEngine.Benchmarks.Peers;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>A rolling backtest of a mandated portfolio, with warm starts and with every solve cold, on ten markets.</summary>
internal static class RollingSuite
{
    private const int Window = 1_000, Assets = 50, Periods = 250;
    private const double Radius = 0.002;

    [Suite("rolling")]
    public static void Run()
    {
        Console.WriteLine("| Work | Weights | Warm, ms | Cold, ms | Speed-up |\n|---|---|--:|--:|--:|");
        (string Name, Func<History, Kernel, Func<bool, double>> Prepare)[] works =
            [("Whole backtest", Whole), ("One policy's solves", Solves)];
        foreach ((string work, Func<History, Kernel, Func<bool, double>> prepare) in works)
        {
            foreach ((string weights, Kernel kernel) in new[] { ("Equal", Kernel.Uniform), ("Gaussian", Kernel.Gaussian(2)) })
            {
                (double, double)[] races = [.. OverSeeds.Ten.Select(seed =>
                {
                    (double[,] covariates, double[,] returns) = Market.Generate(Window + Periods, Assets, seed);
                    return Race(prepare(new History(covariates, returns), kernel), seed);
                })];
                Console.WriteLine($"| {work} | {weights} | {OverSeeds.Cells(races)} |");
            }
        }
    }

    // The work is told whether to start warm, and returns the sum of its worst-case costs.
    private static (double Warm, double Cold) Race(Func<bool, double> work, int seed)
    {
        Timing.Warm(() => _ = new PeerResult("optimal", work(true), 0, 0).SecondsIfEqual(work(false)), seed == 1 ? 2 : 0.01);
        double[] times = Timing.Race(1, 3, () => Timing.Once(() => work(true)), () => Timing.Once(() => work(false)));
        return (times[0], times[1]);
    }

    // All that a caller waits for: the weights, four policies' solves, their accounts and the warnings.
    private static Func<bool, double> Whole(History history, Kernel kernel)
    {
        Portfolio portfolio = PortfolioCase.Mandated(Assets, Limits.Mandate);
        var fit = new FitOptions { Kernel = kernel, Shift = Shift.None, Radius = RadiusRule.Fixed(Radius), Solver = new() { Threads = 1 } };
        return isWarm => Backtest.Returns(portfolio, history, BacktestSplit.Rolling(Window), new() { Fit = fit, SolvesCold = !isWarm })
            .Policies.Where(policy => policy.Policy != Policy.EqualWeight).Sum(policy => policy.Periods.Sum(period => period.Bound));
    }

    // Both sides see the same windows and weights, and the same holdings: the last allocation after a period's drift.
    private static Func<bool, double> Solves(History history, Kernel kernel)
    {
        var ball = new WassersteinBall(Radius);
        var problems = new (Portfolio Problem, WeightedSample Sample)[Periods];
        Portfolio problem = PortfolioCase.Mandated(Assets, Limits.Mandate);
        for (int t = 0; t < Periods; t++)
        {
            problems[t] = (problem, history.Slice(t, Window).Given(history.QueryAt(t + Window), kernel));
            double[] grown =
                [.. problem.Solve(problems[t].Sample, ball).Allocation.Select((share, j) => share * (1 + history.Outcome(t + Window)[j]))];
            problem = problem.WithHoldings(grown.Select(value => value / grown.Sum()).ToArray());
        }

        return isWarm =>
        {
            RobustSolution? last = null;
            return problems.Sum(each => isWarm
                ? (last = each.Problem.SolveNear(last, each.Sample, ball, null, default)).WorstCaseCost
                : each.Problem.Solve(each.Sample, ball).WorstCaseCost);
        };
    }
}
