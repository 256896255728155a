using NwDroEngine.Lp;
using NwDroEngine.Problems.Screening;

namespace NwDroEngine.Tests.Problems;

public sealed class ScreeningTests
{
    /// <summary>The search is called directly, since the portfolio would hide its failure by solving the whole program.</summary>
    [SeededProperty(MaxTest = 150)]
    public void Screening_finds_the_optimum_of_the_whole_program(int seed)
    {
        var random = new Random(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double unit = Pick(1, 100, 1e-6, 1e6);
        WeightedSample sample = Market(
            random, random.Next(1, Pick(8, 400)), random.Next(1, Pick(5, 70)), unit, decades: Pick(0, 1, 10, 300));
        Check(
            new Portfolio(Pick(0.05, 0.25, 0.9, 1, 0.001), Pick(0, 1, 20)), sample, unit * Pick(0, 1e-7, 1e-4, 0.002, 0.02, 10), unit);
    }

    [Fact]
    public void A_long_history_starts_from_a_pilot_and_still_ends_exact() =>
        Check(new Portfolio(tail: 0.2), Market(new Random(1), 6000, 8, unit: 1, decades: 0.5), radius: 0.001, unit: 1);

    [Fact]
    public void A_limit_returns_an_allocation_but_does_not_call_it_optimal()
    {
        WeightedSample sample = Market(new Random(2), 300, 20, unit: 1, decades: 0);
        PortfolioSolution stopped = new Portfolio().Solve(
            sample, new WassersteinBall(0.001), new SolverOptions { IterationLimit = 2 });
        Assert.Equal(SolveStatus.IterationLimit, stopped.Status);
        Close.To(1, stopped.Allocation.Sum(), 1e-12);
        Assert.Equal(
            SolveStatus.TimeLimit, new Portfolio().Solve(
                sample, new WassersteinBall(0.001), new SolverOptions { TimeLimit = TimeSpan.Zero }).Status);
    }

    private static void Check(Portfolio portfolio, WeightedSample sample, double radius, double unit)
    {
        var ball = new WassersteinBall(radius);
        LongOnlyResult found = LongOnlyPortfolio.Solve(
            sample, portfolio.Tail, portfolio.MeanWeight, radius * portfolio.TailSlope, new SolverOptions(), CancellationToken.None);
        Assert.Equal(SolveStatus.Optimal, found.Status);
        Assert.All(found.Allocation, share => Assert.InRange(share, 0, 1));
        Close.To(1, found.Allocation.Sum(), 1e-14);
        double whole = portfolio.SolveInFull(sample, ball, null, CancellationToken.None).WorstCaseCost;
        Close.To(whole / unit, portfolio.Evaluate(found.Allocation, sample, ball).WorstCaseCost / unit, 1e-8);
    }

    /// <summary>One factor and noise; sometimes rounded into ties, with a riskless or a repeated asset, or as gross returns.</summary>
    private static WeightedSample Market(Random random, int n, int d, double unit, double decades)
    {
        int kind = random.Next(7);
        var returns = new double[n, d];
        for (int i = 0; i < n; i++)
        {
            double market = 0.05 * Math.Tan(2.8 * (random.NextDouble() - 0.5));
            for (int j = 0; j < d; j++)
            {
                double y = 0.01 + (market * (0.5 + (j % 3 / 3.0))) + (0.1 * (random.NextDouble() - 0.5));
                returns[i, j] = kind == 0 && j == 1
                    ? returns[i, 0]
                    : unit * kind switch { 1 => Math.Round(y, 1), 2 => 1 + y, 3 when j == 0 => 0.001, _ => y };
            }
        }

        return new WeightedSample(
            returns, [.. Enumerable.Range(0, n).Select(i => i % 10 == 9 ? 0 : Math.Pow(10, -decades * random.NextDouble()))]);
    }
}
