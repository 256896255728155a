using NwDroEngine.Problems;
using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>
/// Orders for several items that share a capacity or a budget, and one ball around their joint demand. The cost is the sum of
/// the items' costs. It can be solved at orders 1, 2 and infinity.
/// </summary>
/// <remarks>
/// Any number of items is fine at order 1 under ℓ1, at order 2 under ℓ2 and at order infinity under ℓ∞. The other pairings tie
/// the items' worst cases together; their size doubles with each item, and more than ten are refused.
/// </remarks>
public sealed partial class MultiItemNewsvendor : RobustProblem
{
    private readonly Support _support;

    /// <summary>Describes the items, each with its costs, support and order limits, in the order of the sample's columns.</summary>
    public MultiItemNewsvendor(IEnumerable<Newsvendor> items)
    {
        Items = Given.Copy(items, nameof(items));
        Require.AtLeast(Items.Count, 1, "number of items");
        _support = new Support([.. Items.Select(item => item.Support)], []);
        ItemNames = [.. Items.Select((_, j) => $"item {j + 1}")];
        UnitCosts = [.. Items.Select(_ => 1.0)];
    }

    /// <summary>The items.</summary>
    public IReadOnlyList<Newsvendor> Items { get; }

    /// <summary>What messages call the items; by default "item 1", "item 2" and so on.</summary>
    public IReadOnlyList<string> ItemNames { get; init => field = OneEach(Given.Copy(value, nameof(ItemNames)), nameof(ItemNames)); }

    /// <summary>The most that the orders may add up to; no limit by default.</summary>
    public double Capacity { get; init => field = Given.Limit(value, "capacity"); } = double.PositiveInfinity;

    /// <summary>The most that the orders may cost at their <see cref="UnitCosts"/>; no limit by default.</summary>
    public double Budget { get; init => field = Given.Limit(value, "budget"); } = double.PositiveInfinity;

    /// <summary>What one unit of each item takes from the budget; 1 by default.</summary>
    public IReadOnlyList<double> UnitCosts
    {
        get;
        init => field = OneEach(Given.Numbers(value, nameof(UnitCosts)), nameof(UnitCosts));
    }

    internal override int? OutcomeCount => Items.Count;

    internal override void ClipToSupport(Span<double> point, ReadOnlySpan<double> origin) => _support.ClipToBox(point);

    private protected override int DecisionCount(int outcomeCount) => Items.Count;

    private protected override void RequireFits(WeightedSample sample) => _support.RequireHolds(sample);

    private protected override CostModel ModelFor(WeightedSample sample)
    {
        DecisionConstraint[] limits =
        [
            new("the capacity", Affine.Dot(Items.Select(_ => 1.0)), new Interval(double.NegativeInfinity, Capacity)),
            new("the budget", Affine.Dot(UnitCosts), new Interval(double.NegativeInfinity, Budget)),
        ];
        return new CostModel(
            [.. Items.Select((item, j) => new DecisionVariable(ItemNames[j], item.OrderLimits))],
            Array.FindAll(limits, limit => limit.Limits != Interval.All),
            [.. Items.Select((item, j) => item.AsMaximum(j))],
            _support);
    }

    internal override double CostAt(RobustSolution solution, ReadOnlySpan<double> outcome)
    {
        double sum = 0;
        for (int j = 0; j < outcome.Length; j++)
        {
            sum += Items[j].Cost(solution.Decision[j], outcome[j]);
        }

        return sum;
    }

    private IReadOnlyList<T> OneEach<T>(IReadOnlyList<T> values, string name)
    {
        Require.Length(values.Count, Items.Count, name, name);
        return values;
    }
}
