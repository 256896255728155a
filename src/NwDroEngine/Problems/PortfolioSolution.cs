using NwDroEngine.Problems;
using NwDroEngine.Problems.Portfolios;

namespace NwDroEngine;

/// <summary>An allocation and what it costs.</summary>
public sealed record PortfolioSolution : RobustSolution
{
    internal PortfolioSolution(WeightedSample sample, WassersteinBall ball)
        : base(sample, ball)
    {
    }

    /// <summary>
    /// The share of each asset. The shares sum to the net exposure, and one that is at a bound, such as 0, is exactly there.
    /// </summary>
    public IReadOnlyList<double> Allocation => Decision;

    /// <summary>
    /// The threshold v that is best in the worst case for CVaR = v + E[(loss − v)₊] / tail. At radius 0 it is the value at risk.
    /// </summary>
    public double Threshold { get; internal init; } = double.NaN;

    /// <summary>Σ |allocation − holdings|, or 0 if no holdings were given.</summary>
    public double Turnover { get; internal init; }

    /// <summary>What the solver left for a neighbouring solve, if anything.</summary>
    internal WarmStart? Next { get; init; }

    internal override RobustSolution WithoutWarmStart() => this with { Next = null };
}

/// <summary>Limits on the total share of some assets, such as a sector.</summary>
public sealed class AssetGroup
{
    /// <summary>Describes a group.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="assets">The zero-based columns of its assets.</param>
    /// <param name="limits">The values that their total share may take.</param>
    public AssetGroup(string name, IEnumerable<int> assets, Interval limits)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
        Assets = Given.Copy(assets, nameof(assets));
        (Columns, Limits) = ([.. Assets], limits);
        if (Assets.Count == 0 || Assets.Min() < 0 || Assets.Distinct().Count() < Assets.Count)
        {
            throw new ArgumentException(
                $"The group {name} needs at least one asset, each given once by a column from 0 up.", nameof(assets));
        }
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The zero-based columns of its assets.</summary>
    public IReadOnlyList<int> Assets { get; }

    /// <summary>The values that their total share may take.</summary>
    public Interval Limits { get; }

    /// <summary>The same columns as an array, which a solve reads quickly.</summary>
    internal int[] Columns { get; }

    internal void RequireWithin(int assetCount)
    {
        if (Columns.Max() >= assetCount)
        {
            throw new ArgumentException(
                $"The group {Name} has the asset in column {Assets.Max()}, counted from 0, but there are only {assetCount}.");
        }
    }
}
