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
        NewsvendorOptimum optimum = ball.Order == 1
            ? SolveOrderOne(sample.Points, sample.Weights, ball.Radius)
            : SolveHigherOrder(sample, ball, cancellation);
        bool isEndless = (Underage >= Overage && double.IsInfinity(Support.Upper)) ||
            (Overage >= Underage && double.IsInfinity(Support.Lower));
        var solution =
            new NewsvendorSolution(sample, ball) { Reason = "The order is optimal.", IgnoresRadius = ball.Order == 1 && isEndless };
        if (!OrderLimits.Contains(optimum.Order))
        {
            // The worst-case cost is convex in the order, so limits only clip the best one.
            double[] order = [OrderLimits.Clamp(optimum.Order)];
            return Priced(solution, order, Oppose(order, sample, ball, cancellation));
        }

        (double shortage, double leftover) = WeightedQuantile.Deviations(sample.Points, sample.Weights, optimum.Order);
        double nominal = Underage * shortage + Overage * leftover;
        ProblemSize.RequireFinite([optimum.Cost, nominal]);
        return solution with
        {
            Decision = [optimum.Order],
            WorstCaseCost = Math.Max(optimum.Cost, nominal),
            NominalCost = nominal,
            PriceOfRobustness = optimum.Price,
        };
    }

    internal override RobustSolution SolveNear(
        RobustSolution? neighbour, WeightedSample sample, WassersteinBall ball, SolverOptions? options, CancellationToken cancellation) =>
        Solve(sample, ball, options, cancellation);

    /// <summary>The cost of an order when the demand is known.</summary>
    internal double Cost(double order, double demand) => Math.Max(Underage * (demand - order), Overage * (order - demand));

    /// <summary>
    /// The optimum at order 1 without <see cref="OrderLimits"/>, which merely clip the order. It checks and allocates nothing:
    /// the demands must lie in the support and the weights sum to 1.
    /// </summary>
    internal NewsvendorOptimum SolveOrderOne(ReadOnlySpan<double> demands, ReadOnlySpan<double> weights, double radius)
    {
        double quantile = WeightedQuantile.BelowTail(demands, weights, ShortageChance);
        (double above, double below) = WeightedQuantile.Deviations(demands, weights, quantile);

        // The dual function is linear in λ between 0 and the two costs. A tie goes to the larger λ, whose order is the nearer.
        var best = new NewsvendorOptimum(quantile, double.PositiveInfinity, double.NaN);
        foreach (double price in (ReadOnlySpan<double>)[Math.Max(Underage, Overage), Math.Min(Underage, Overage), 0])
        {
            double up = price < Underage ? (Underage - price) * (Support.Upper - quantile) : 0;
            double down = price < Overage ? (Overage - price) * (quantile - Support.Lower) : 0;
            double cost = price * radius + Math.Min(Underage, price) * above + Math.Min(Overage, price) * below +
                up * ShortageChance + down / (1 + Overage / Underage);
            if (cost < best.Cost * (1 - 1e-15))
            {
                best = new NewsvendorOptimum(quantile + (up - down) / (Underage + Overage), cost, price);
            }
        }

        return best;
    }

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

    // Each unit added to the order lowers the shortage piece against the leftover piece by the sum of the two costs.
    private NewsvendorOptimum SolveHigherOrder(WeightedSample sample, WassersteinBall ball, CancellationToken cancellation)
    {
        double quantile = WeightedQuantile.BelowTail(sample.Points, sample.Weights, ShortageChance);
        var moves = new Moves(ModelFor(sample), [quantile], sample, ball, cancellation);
        var adversary = new Adversary(moves, ShortageChance, cancellation);
        return new NewsvendorOptimum(
            quantile + adversary.Threshold / (Underage + Overage), adversary.WorstCaseCost, adversary.PriceOfRobustness);
    }
}

/// <summary>An order, its worst-case cost and the price of robustness.</summary>
internal readonly record struct NewsvendorOptimum(double Order, double Cost, double Price);
