using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Problems;

/// <summary>The examples in docs/custom-models.md, with the figures that their comments give.</summary>
public class WorkedExamples
{
    [Fact]
    public void Newsvendor()
    {
        #region One item
        var demand = new WeightedSample([10, 20, 30, 40, 50], weights: [1, 2, 4, 2, 1]);
        var bread = new Newsvendor(underage: 4, overage: 1);

        NewsvendorSolution plan = bread.Solve(demand, new WassersteinBall(radius: 2));
        // Order 40, NominalCost 15, WorstCaseCost 23, IgnoresRadius true

        NewsvendorSolution wary = bread.Solve(demand, new WassersteinBall(radius: 2, order: 2));
        // Order 41.5, WorstCaseCost 19
        #endregion

        AssertAll([40, 15, 23, 41.5, 19], [plan.Order, plan.NominalCost, plan.WorstCaseCost, wary.Order, wary.WorstCaseCost]);
        Assert.True(plan.IgnoresRadius);

        #region Several items
        var sales = new WeightedSample(new double[,] { { 10, 30 }, { 20, 25 }, { 30, 40 }, { 40, 35 } });
        var counter = new MultiItemNewsvendor([bread, new Newsvendor(underage: 12, overage: 1)]) { Capacity = 60 };

        RobustSolution orders = counter.Solve(sales, new WassersteinBall(radius: 1));
        // Decision [20, 40]
        #endregion

        AssertAll([20, 40], orders.Decision);
    }

    [Fact]
    public void Portfolio()
    {
        #region A portfolio with limits
        var returns = new WeightedSample(new double[,]
        {
            { 4, 6, 0.5 }, { -3, -8, 0.7 }, { 5, 9, 0.2 }, { 1, 3, 0.4 }, { 6, 4, -0.3 },
        });
        var fund = new Portfolio(tail: 0.2, meanWeight: 2)
        {
            AssetNames = ["value", "growth", "bonds"],
            Support = new Interval(-100, double.PositiveInfinity),   // returns are in percent
            Bounds = new Interval(0, 0.7),
            Groups = [new AssetGroup("shares", [0, 1], new Interval(0.4, 0.8))],
            Holdings = [0.3, 0.4, 0.3],
            TurnoverLimit = 0.5,
            TradingCost = 0.1,
        };

        PortfolioSolution mix = fund.Solve(returns, new WassersteinBall(radius: 0.1));
        // Allocation [0.55, 0.15, 0.3], Turnover 0.5
        #endregion

        AssertAll([0.55, 0.15, 0.3, 0.5], [.. mix.Allocation, mix.Turnover]);
    }

    [Fact]
    public void Wind_power_bid()
    {
        #region A custom cost
        var builder = new ModelBuilder();
        Formula bid = builder.AddDecision("bid", lower: 0, upper: 80);
        Formula wind = builder.AddOutcome("wind", lower: 0, upper: 100);

        // The bid earns 50 a unit. A surplus earns only 20, and a shortfall is bought in at 90.
        builder.AddMaxOf(-50 * bid - 20 * (wind - bid), -50 * bid + 90 * (bid - wind));
        builder.AddConstraint(bid, upper: 75, name: "grid");
        RobustModel farm = builder.Build();

        var output = new WeightedSample([20, 35, 50, 65, 80]);
        var ball = new WassersteinBall(radius: 5);
        RobustSolution offer = farm.Solve(output, ball);
        // Decision [50], NominalCost -1870, WorstCaseCost -1420, PriceOfRobustness 90
        #endregion

        AssertAll([50, -1870, -1420, 90], [offer.Decision[0], offer.NominalCost, offer.WorstCaseCost, offer.PriceOfRobustness]);

        #region Look at a decision
        WorstCaseDistribution feared = farm.WorstCase(offer.Decision, output, ball);
        RobustSolution bold = farm.Evaluate([75], output, new WassersteinBall(radius: 5, order: 2));
        IReadOnlyList<RobustSolution> curve = farm.CostCurve(output, ball, radii: [0, 5, 25]);
        LinearProgram program = farm.ToLinearProgram(output, ball);
        #endregion

        AssertAll([-1420, -1420], [feared.Atoms.Expect(y => farm.RealizedCost(offer, y)), program.Optimum()]);
        AssertAll([-1870, -1420, -500], [.. curve.Select(point => point.WorstCaseCost)]);
        Assert.InRange(bold.WorstCaseCost, bold.NominalCost + 5 * 20, bold.NominalCost + 5 * 90);

        #region A smooth cost
        static double SquaredError(ReadOnlySpan<double> y, Span<double> gradient)
        {
            gradient[0] = 2 * (y[0] - 50);
            return (y[0] - 50) * (y[0] - 50);
        }

        GradientNormEstimate estimate = GradientNorm.Estimate(SquaredError, output, new WassersteinBall(radius: 1, order: 2));
        // NominalCost 450, WorstCaseCost 492.4; the exact value is 493.4
        #endregion

        AssertAll([450, Math.Pow(Math.Sqrt(450) + 1, 2) - 1], [estimate.NominalCost, estimate.WorstCaseCost]);
    }

    private static void AssertAll(double[] expected, IReadOnlyList<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a)));
}
