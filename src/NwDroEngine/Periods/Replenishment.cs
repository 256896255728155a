using System.Collections.ObjectModel;
using NwDroEngine.Lp;

namespace NwDroEngine;

/// <summary>What is in stock of one item, and how more of it is bought.</summary>
public sealed record Stock
{
    /// <summary>The stock on hand and on order; 0 by default. Demand that is waiting counts as negative.</summary>
    public double OnHand { get; init => field = Require.Finite(value, "stock on hand"); }

    /// <summary>The size of a pack, of which only whole ones can be bought; null, the default, if any quantity can.</summary>
    public double? Pack { get; init => field = value is { } size ? Require.Positive(size, "pack size") : null; }
}

/// <summary>What to buy, and the stock that it leads to.</summary>
public sealed record Purchase
{
    internal Purchase(RobustSolution solution, double[] orders) =>
        (Solution, Orders) = (solution, new ReadOnlyCollection<double>(orders));

    /// <summary>Its decision is each item's target, the stock after the order, and its costs are those of holding that.</summary>
    public RobustSolution Solution { get; }

    /// <summary>How much to buy of each item. It is empty if there is no decision.</summary>
    public IReadOnlyList<double> Orders { get; }
}

/// <summary>
/// A newsvendor's orders on top of the stock on hand. Demand is met from stock and order together, while limits, capacity and budget
/// apply to the order alone.
/// </summary>
public sealed class Replenishment
{
    // A quantity this near to a whole number of packs, as a share of one, is that number but for rounding.
    private const double PackRounding = 1e-9;

    private readonly Stock[] _stock;
    private readonly IReadOnlyList<Newsvendor> _items;

    /// <summary>Describes the stock.</summary>
    /// <param name="orders">A <see cref="Newsvendor"/> or <see cref="MultiItemNewsvendor"/>, with the limits on what is bought.</param>
    /// <param name="stock">One for each item.</param>
    /// <exception cref="ArgumentException">
    /// Items that share a capacity or budget have packs, or no whole pack meets the limits.
    /// </exception>
    public Replenishment(RobustProblem orders, params IReadOnlyList<Stock> stock)
    {
        ArgumentNullException.ThrowIfNull(orders);
        _stock = [.. Problems.Given.Copy(stock, nameof(stock))];
        _items = orders switch
        {
            Newsvendor one => [one],
            MultiItemNewsvendor many => many.Items,
            _ => throw new ArgumentException("Stock on hand and packs need a newsvendor problem.", nameof(orders)),
        };
        Require.Length(_stock.Length, _items.Count, "stocks (one for each item)", nameof(stock));
        Newsvendor[] targets = [.. _items.Select((item, j) => new Newsvendor(item.Underage, item.Overage)
        {
            Support = item.Support,
            OrderLimits = new Interval(item.OrderLimits.Lower + _stock[j].OnHand, item.OrderLimits.Upper + _stock[j].OnHand),
        })];
        Targets = orders is MultiItemNewsvendor shared ? Together(shared, targets) : targets[0];
        if (_stock[0].Pack is { } pack && PackCounts(pack) is var (fewest, most) && fewest > most)
        {
            throw new ArgumentException(
                $"No whole number of packs of {Require.Text(pack)} lies within the order limits {_items[0].OrderLimits}.",
                nameof(stock));
        }
    }

    /// <summary>The same problem with the targets as its decisions, and without packs.</summary>
    public RobustProblem Targets { get; }

    /// <summary>Finds the order with the least worst-case cost.</summary>
    /// <inheritdoc cref="RobustProblem.Solve"/>
    public Purchase Solve(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options = null, CancellationToken cancellation = default) =>
        InPacks(Targets.Solve(sample, ball, options, cancellation), sample, ball, cancellation);

    /// <summary>Finds the exact worst-case cost of a given order.</summary>
    /// <param name="orders">What is bought of each item.</param>
    /// <param name="sample">The centre of the ball.</param>
    /// <param name="ball">The distributions to guard against.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Purchase Evaluate(
        IReadOnlyList<double> orders, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(orders);
        Require.Length(orders.Count, _stock.Length, "orders (one for each item)", nameof(orders));
        return new Purchase(
            Targets.Evaluate([.. orders.Select((order, j) => order + _stock[j].OnHand)], sample, ball, cancellation), [.. orders]);
    }

    /// <summary>The worst-case cost is convex in the order, so the best whole number of packs is next to the best quantity.</summary>
    internal Purchase InPacks(RobustSolution best, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation)
    {
        double[] orders = [.. best.Decision.Select((target, j) => _items[j].OrderLimits.Clamp(target - _stock[j].OnHand))];
        if (_stock[0].Pack is not { } pack || orders.Length == 0)
        {
            return new Purchase(best, orders);
        }

        (double fewest, double most) = PackCounts(pack);
        Purchase At(double packs) => Evaluate([Math.Min(Math.Max(packs, fewest), most) * pack + 0.0], sample, ball, cancellation);
        Purchase fewer = At(Math.Floor(orders[0] / pack + PackRounding)), more = At(Math.Ceiling(orders[0] / pack - PackRounding));
        Purchase chosen = more.Solution.WorstCaseCost < fewer.Solution.WorstCaseCost ? more : fewer;
        RobustSolution solution = best with
        {
            Reason = best.Status == SolveStatus.Optimal ? "The order is the best in whole packs." : best.Reason,
            Decision = chosen.Solution.Decision,
            WorstCaseCost = chosen.Solution.WorstCaseCost,
            NominalCost = chosen.Solution.NominalCost,
            PriceOfRobustness = chosen.Solution.PriceOfRobustness,
            LowerBound = best.Status == SolveStatus.Optimal ? chosen.Solution.WorstCaseCost : best.LowerBound,
        };
        return new Purchase(solution, [.. chosen.Orders]);
    }

    private (double Fewest, double Most) PackCounts(double pack) =>
        (Math.Ceiling(_items[0].OrderLimits.Lower / pack - PackRounding),
            Math.Floor(_items[0].OrderLimits.Upper / pack + PackRounding));

    private MultiItemNewsvendor Together(MultiItemNewsvendor orders, Newsvendor[] targets)
    {
        if (Array.Exists(_stock, each => each.Pack is not null))
        {
            throw new ArgumentException("Packs cannot be combined with a shared capacity or budget: that needs integer programming.");
        }

        double capacity = orders.Capacity + _stock.Sum(each => each.OnHand);
        double budget = orders.Budget + _stock.Select((each, j) => each.OnHand * orders.UnitCosts[j]).Sum();
        return capacity < 0 || budget < 0
            ? throw new ArgumentException("The demand that is waiting, as negative stock, exceeds the capacity or budget.")
            : new MultiItemNewsvendor(targets)
            {
                ItemNames = orders.ItemNames,
                UnitCosts = orders.UnitCosts,
                Capacity = capacity,
                Budget = budget,
            };
    }
}
