using NwDroEngine.Certification;
using NwDroEngine.Lp;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>An order quantity and what it costs.</summary>
public sealed record NewsvendorSolution : RobustSolution
{
    internal NewsvendorSolution(WeightedSample sample, WassersteinBall ball)
        : base(sample, ball)
    {
    }

    /// <summary>The quantity to order.</summary>
    public double Order => Decision[0];

    /// <summary>
    /// True when every radius gives this order and only the bound changes. That happens at order 1 when the support has no end
    /// on the dearer side. A ball of order 2, or a bounded support, lets the order respond.
    /// </summary>
    public bool IgnoresRadius { get; internal init; }
}

/// <summary>
/// How much to order of one item before demand y is known, when the order z costs max{underage·(y − z), overage·(z − y)}.
/// It is solved exactly, in linear time and with no linear program, for a ball of any order.
/// </summary>
public sealed partial class Newsvendor : RobustProblem
{
    /// <summary>Describes the item by its two costs.</summary>
    /// <param name="underage">The cost of each unit of demand that is not met.</param>
    /// <param name="overage">The cost of each unit left over.</param>
    public Newsvendor(double underage, double overage)
    {
        Underage = Require.Positive(underage);
        Overage = Require.Positive(overage);
    }

    /// <summary>The cost of each unit of demand that is not met.</summary>
    public double Underage { get; }

    /// <summary>The cost of each unit left over.</summary>
    public double Overage { get; }

    /// <summary>The values that demand can take; zero and above by default.</summary>
    public Interval Support { get; init; } = Interval.NonNegative;

    /// <summary>The orders allowed; zero and above by default.</summary>
    public Interval OrderLimits { get; init; } = Interval.NonNegative;

    internal override int? OutcomeCount => 1;

    /// <summary>The chance of running short at the best order.</summary>
    internal double ShortageChance => 1 / (1 + Underage / Overage);

    /// <inheritdoc cref="RobustProblem.Solve"/>
    public new NewsvendorSolution Solve(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        Check(sample, ball);
        cancellation.ThrowIfCancellationRequested();
        using SampleLoan loan = sample.Borrow();
        sample = loan.Sample;
        bool isEndless = (Underage >= Overage && double.IsInfinity(Support.Upper)) ||
            (Overage >= Underage && double.IsInfinity(Support.Lower));
        var solution = new NewsvendorSolution(sample, ball) { IgnoresRadius = ball.Order == 1 && isEndless };
        double quantile = WeightedQuantile.BelowTail(sample.Points, sample.Weights, ShortageChance);
        double tolerance = (options ?? SolverOptions.Default).Tolerance;
        NewsvendorOptimum optimum = ball.Order == 1
            ? SolveOrderOne(sample.Points, sample.Weights, quantile, ball.Radius)
            : SolveHigherOrder(sample, quantile, ball, cancellation);
        if (!OrderLimits.Contains(optimum.Order))
        {
            // The worst-case cost is convex in the order, so limits only clip the best one. At a limit that the optimum misses by
            // rounding, the worst case there may slope the wrong way, and the optimum's own is the better minorant.
            double[] order = [OrderLimits.Clamp(optimum.Order)];
            Adversary worst = Oppose(order, sample, ball, cancellation);
            Verdict Judge(double slack, double mass) =>
                NewsvendorCertificate.Judge(this, order[0], sample, worst.Premium, slack, mass, tolerance);
            Verdict verdict = Judge(worst.Shortfall, ShortageMass(worst, sample, order[0], ball));
            double rise = Math.Max(Underage, Overage) * Math.Abs(order[0] - optimum.Order);
            return (verdict.IsOptimal ? verdict : Judge(optimum.Slack + rise, optimum.ShortageMass))
                .ApplyTo(Priced(solution, order, worst));
        }

        ProblemSize.RequireFinite([optimum.Nominal + optimum.Premium]);
        return NewsvendorCertificate.Judge(this, optimum.Order, sample, optimum.Premium, optimum.Slack, optimum.ShortageMass, tolerance)
            .ApplyTo(solution with
            {
                Decision = [optimum.Order],
                WorstCaseCost = optimum.Nominal + optimum.Premium,
                NominalCost = optimum.Nominal,
                PriceOfRobustness = optimum.Price,
            });
    }

    internal override RobustSolution SolveNear(
        RobustSolution? neighbour, WeightedSample sample, WassersteinBall ball, SolverOptions? options,
        CancellationToken cancellation) =>
        Solve(sample, ball, options, cancellation);

    /// <summary>The cost of an order when the demand is known.</summary>
    internal double Cost(double order, double demand) => Math.Max(Underage * (demand - order), Overage * (order - demand));

    /// <summary>The cost as a maximum, for the item whose order and demand both have the given number.</summary>
    internal Maximum AsMaximum(int item) => new(
        [item],
        [
            new Piece([new Affine(Underage)], Affine.Of(item, -Underage), []),
            new Piece([new Affine(-Overage)], Affine.Of(item, Overage), []),
        ]);

    internal override void ClipToSupport(Span<double> point, ReadOnlySpan<double> origin) => point[0] = Support.Clamp(point[0]);

    private protected override int DecisionCount(int outcomeCount) => 1;

    private protected override void RequireFits(WeightedSample sample) => Robust.Support.RequireWithin(sample, Support);

    private protected override CostModel ModelFor(WeightedSample sample) =>
        new([new DecisionVariable("order", OrderLimits)], [], [AsMaximum(0)], new Support([Support], []));

    internal override double CostAt(RobustSolution solution, ReadOnlySpan<double> outcome) => Cost(solution.Decision[0], outcome[0]);

    // The order is ρ + [(b − λ)₊(U − ρ) − (h − λ)₊(ρ − L)]/(b + h). The adversary spends its radius on the dearer side until the
    // samples there reach the end of the support, and then on the other; λ is what it gains from the last unit. A tie goes to the
    // larger λ, whose order is the nearer.
    private NewsvendorOptimum SolveOrderOne(ReadOnlySpan<double> demands, ReadOnlySpan<double> weights, double quantile, double radius)
    {
        (double above, double below) = WeightedQuantile.Deviations(demands, weights, quantile);
        double roomUp = Math.Max(0, (ShortageChance * (Support.Upper - quantile)) - above);
        double roomDown = Math.Max(0, ((quantile - Support.Lower) / (1 + Overage / Underage)) - below);
        double reach = radius * (1 - 1e-15), dearerRoom = Underage >= Overage ? roomUp : roomDown;
        double price = dearerRoom >= reach ? Math.Max(Underage, Overage) : roomUp + roomDown >= reach ? Math.Min(Underage, Overage) : 0;
        double up = price < Underage ? (Underage - price) * (Support.Upper - quantile) : 0;
        double down = price < Overage ? (Overage - price) * (quantile - Support.Lower) : 0;
        double order = quantile + ((up - down) / (Underage + Overage));
        double first = Math.Min(radius, dearerRoom), second = Math.Min(radius - first, Underage >= Overage ? roomDown : roomUp);
        (double travelUp, double travelDown) = Underage >= Overage ? (first, second) : (second, first);
        (double shortage, double leftover) = order == quantile ? (above, below) : WeightedQuantile.Deviations(demands, weights, order);
        (double premium, double slack, double mass) = NewsvendorCertificate.Bounds(
            this, demands, weights, order, radius, new NewsvendorMultipliers(price, quantile, travelUp, travelDown));
        return new NewsvendorOptimum(order, (Underage * shortage) + (Overage * leftover), premium, price, slack, mass);
    }

    // Each unit added to the order lowers the shortage piece against the leftover piece by the sum of the two costs.
    private NewsvendorOptimum SolveHigherOrder(
        WeightedSample sample, double quantile, WassersteinBall ball, CancellationToken cancellation)
    {
        var worst = new Adversary(new Moves(ModelFor(sample), [quantile], sample, ball, cancellation), ShortageChance, cancellation);
        double order = quantile + (worst.Threshold / (Underage + Overage));
        (double shortage, double leftover) = WeightedQuantile.Deviations(sample.Points, sample.Weights, order);
        double premium =
            Math.Max(0, worst.Premium - NewsvendorCertificate.Regret(this, sample.Points, sample.Weights, order, quantile));
        return new NewsvendorOptimum(
            order, (Underage * shortage) + (Overage * leftover), premium, worst.PriceOfRobustness, worst.Shortfall,
            ShortageMass(worst, sample, order, ball));
    }

    // At radius 0 there is no search, and the plan is the sample itself.
    private double ShortageMass(Adversary worst, WeightedSample sample, double order, WassersteinBall ball) => ball.Radius > 0
        ? worst.FirstPieceMass
        : NewsvendorCertificate.Bounds(this, sample.Points, sample.Weights, order, 0, new(Math.Max(Underage, Overage), order, 0, 0))
            .ShortageMass;

    /// <summary>
    /// An order without its limits and its costs; then how far a plan falls short of them, and that plan's mass on shortage.
    /// </summary>
    private readonly record struct NewsvendorOptimum(
        double Order, double Nominal, double Premium, double Price, double Slack, double ShortageMass);
}
