namespace NwDroEngine;

/// <summary>The consecutive rows of a history in which an asset has a return.</summary>
/// <param name="FirstRow">The zero-based first.</param>
/// <param name="Count">How many; 0 for an asset that is never listed.</param>
public readonly record struct Listing(int FirstRow, int Count)
{
    internal bool Holds(int row) => row >= FirstRow && row - (long)FirstRow < Count;
}

public sealed partial class Portfolio
{
    /// <summary>
    /// The same problem on some of the assets, as when the others are not listed. A group keeps those of its members that remain, and
    /// goes if none does. What was held of the others counts as cash, and investing that is exempt from the turnover limit.
    /// </summary>
    /// <param name="assets">Their zero-based positions, which become the new problem's order.</param>
    public Portfolio Among(IReadOnlyList<int> assets)
    {
        int[] kept = [.. Problems.Given.Copy(assets, nameof(assets))];
        if (kept.Length == 0 || kept.Distinct().Count() < kept.Length || kept.Any(asset => asset < 0 || asset >= OutcomeCount))
        {
            throw new ArgumentException("The assets must be one or more different positions among the portfolio's.", nameof(assets));
        }

        T[]? Kept<T>(IReadOnlyList<T>? all) => all is null ? null : Array.ConvertAll(kept, asset => all[asset]);
        return new Portfolio(Tail, MeanWeight)
        {
            AssetNames = Kept(AssetNames),
            Support = Support,
            Bounds = Bounds,
            AssetBounds = Kept(AssetBounds),
            Net = Net,
            Gross = Gross,
            Groups = [.. Groups.Where(group => group.Assets.Any(kept.Contains)).Select(group =>
                new AssetGroup(
                    group.Name, group.Assets.Select(asset => Array.IndexOf(kept, asset)).Where(place => place >= 0), group.Limits))],
            MinimumReturn = MinimumReturn,
            Holdings = Kept(Holdings),
            TurnoverLimit = TurnoverLimit + (Holdings?.Where((_, asset) => !kept.Contains(asset)).Sum(Math.Abs) ?? 0),
            TradingCost = TradingCost,
        };
    }
}
