using NwDroEngine.Certification;
using NwDroEngine.Problems.Portfolios;
using NwDroEngine.Robust;
using NwDroEngine.Tests.Problems;

namespace NwDroEngine.Tests.Certification;

/// <summary>The certificate must hold whatever a solver proposes, so these feed it nonsense.</summary>
public class CertificateTests
{
    [SeededProperty(MaxTest = 300)]
    public void No_plan_bounds_the_optimum_from_above(int seed)
    {
        var random = new Random(seed);
        (int n, int d) = (random.Next(1, 6), random.Next(1, 4));
        Newsvendor[] items = [.. Enumerable.Range(0, d).Select(_ => new Newsvendor(random.OneOf(1, 3), random.OneOf(1, 2))
        {
            Support = new Interval(0, random.OneOf(10, Draw.Infinity)),
            OrderLimits = new Interval(0, 10),
        })];
        WeightedSample demand = Draw.Sample(random.Coarse(n * d, 0, 10), random.Coarse(n, 0.5, 2));
        var ball = new WassersteinBall(random.OneOf(0.1, 2), random.OneOf(1, 2, Draw.Infinity), random.OneOf(Draw.Norms));
        RobustSolution optimum = new MultiItemNewsvendor(items) { Capacity = 3 * d }.Solve(demand, ball).Optimal();
        var model = new CostModel(
            [.. items.Select(item => new DecisionVariable("order", item.OrderLimits))],
            [new DecisionConstraint("the capacity", Affine.Dot(items.Select(_ => 1.0)), new Interval(-Draw.Infinity, 3 * d))],
            [.. items.Select((item, j) => item.AsMaximum(j))],
            new Support([.. items.Select(item => item.Support)], []));
        int[] widths = [.. Enumerable.Range(0, n)
            .SelectMany(_ => model.SeparateMaxima(ball).SelectMany(maximum => maximum.Pieces.Select(_ => maximum.Outcomes.Length)))];
        var plan = new Multipliers(
            random.Coarse(widths.Length, -0.5, 2), [.. widths.Select(width => random.Coarse(width, -9, 9))], random.Coarse(1, -2, 2));
        double[] decision = random.Coarse(d, 0, 3);
        var worst = new Adversary(new Moves(model, decision, demand, ball, default), null, default);
        Verdict verdict = PlanCertificate.Judge(model, decision, demand, ball, worst.Premium, plan, 1e-8);

        Assert.InRange(worst.WorstCaseCost - verdict.Gap, double.MinValue, optimum.WorstCaseCost + 1e-9);
    }

    [SeededProperty(MaxTest = 300)]
    public void No_tail_masses_bound_a_portfolio_from_above(int seed)
    {
        var random = new Random(seed);
        WeightedSample returns = ScreeningTests.Market(random, random.Next(1, 30), random.Next(1, 8), unit: 1, decades: 1);
        Portfolio portfolio = ScreeningTests.Mandated(random, returns, random.OneOf(0.05, 0.5), random.OneOf(0, 1), unit: 1);
        var ball = new WassersteinBall(random.OneOf(0, 0.002), 1, random.OneOf(Draw.Norms));
        var program = new PortfolioProgram(portfolio, returns, ball);
        double[] shares = [.. Enumerable.Repeat(portfolio.Net / returns.Dimension, returns.Dimension)];
        using var losses = new SampleLosses(returns);
        losses.Price(shares);
        PortfolioSolution equal = portfolio.Evaluate(shares, returns, ball);
        Verdict verdict = PortfolioCertificate.Judge(
            program, shares, losses, WeightedQuantile.BelowTail(losses.Exact(), returns.Weights, portfolio.Tail),
            random.Coarse(returns.Count, -0.5, 1), random.Coarse(program.Mandate.Rows, -0.1, 0.1), 1e-8);

        Assert.InRange(
            equal.WorstCaseCost - verdict.Gap, double.NegativeInfinity, portfolio.Solve(returns, ball).Optimal().WorstCaseCost + 1e-10);
    }

    [Fact]
    public void A_large_decision_does_not_excuse_a_broken_constraint()
    {
        var certificate = new Certificate([1e9, 1e9 - 0.01], 1e-8);
        _ = certificate.AddConstraint("the link", value: 0.01, size: 2e9, new Interval(0, 0), multiplier: 0);
        Verdict verdict = certificate.Judge([Interval.All, Interval.All], premium: 0, null);

        Assert.Equal((false, "The decision breaks the link."), (verdict.IsOptimal, verdict.Reason));
    }

    [Theory]
    [InlineData(1e-13, true)]
    [InlineData(1e-6, false)]
    public void A_free_decision_is_optimal_only_within_the_dual_residual(double residual, bool isOptimal)
    {
        var certificate = new Certificate([3], 1e-8);
        certificate.AddTerm(0, 1 + residual);
        certificate.AddTerm(0, -1);

        Assert.Equal(isOptimal, certificate.Judge([Interval.All], premium: 0, new CostScale(1, 1)).IsOptimal);
    }

    [Theory]
    [InlineData(new[] { 1, 2, 3, 4, 1e30 })]
    [InlineData(new[] { 1, 1e30 })]
    [InlineData(new[] { 1e30, 1e30, 1e30 })]
    public void A_huge_cost_does_not_widen_the_allowance(double[] costs)
    {
        var certificate = new Certificate([3], 1e-8);
        certificate.AddTerm(0, 2);
        CostScale scale = CostScale.Of(costs, [.. costs.Select(_ => 1.0 / costs.Length)]);

        Assert.InRange(certificate.Judge([new Interval(3, 9)], premium: 1, scale).Allowance, 0, 1e-4);
    }
}
