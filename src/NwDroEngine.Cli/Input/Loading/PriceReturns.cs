using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Turns the prices along an axis into returns.</summary>
internal static class PriceReturns
{
    /// <summary>An asset that lacks more prices in a row than this is not on holiday, and they are missing values.</summary>
    public const int LongestHoliday = 7;

    /// <summary>The returns, and the positions of the prices that they end at.</summary>
    /// <param name="prices">Each asset's, NaN where it has none.</param>
    /// <param name="dates">Their dates.</param>
    /// <param name="options">Takes the warning.</param>
    public static (int[] Positions, ColumnValues[] Returns) Of(ColumnValues[] prices, Stamp[]? dates, ReadOptions options)
    {
        // Leaving a date out for all assets loses nothing: the next return of each runs from the date before.
        bool[] isHoliday = new bool[prices[0].Rows.Length], isTraded = new bool[isHoliday.Length];
        foreach (ColumnValues asset in prices)
        {
            for (int position = 0, last = -1; position < isHoliday.Length; position++)
            {
                if (!asset.IsMissing(position))
                {
                    isHoliday.AsSpan(last + 1, last >= 0 && position - last - 1 <= LongestHoliday ? position - last - 1 : 0).Fill(true);
                    (isTraded[position], last) = (true, position);
                }
            }
        }

        int[] all = Timeline.Sequence(isHoliday.Length);
        int[] kept = Array.FindAll(all, position => isTraded[position] && !isHoliday[position]);
        int[] bridged = Array.FindAll(all, position => isTraded[position] && isHoliday[position]);
        string file = prices[0].Column.Table.Grid.Name;
        if (bridged.Length > 0)
        {
            ColumnValues asset = Array.Find(prices, each => each.IsMissing(bridged[0]) && MissingValues.Span(each).Start < bridged[0])!;
            options.Warn(
                Code.RowsDropped,
                $"On {bridged.Length} of {all.Length} dates an asset has no price, first '{asset.Name}' " +
                $"({dates?[bridged[0]].ToString() ?? asset.Place(bridged[0])}). The returns of all assets run across those dates.");
        }

        return kept.Length < 2
            ? throw new InputException($"A return needs two dates with prices, and {file} has {kept.Length}.")
            : (kept[1..], Array.ConvertAll(prices, asset => Returns(asset.Keep(kept))));
    }

    private static ColumnValues Returns(ColumnValues prices)
    {
        try
        {
            // The return after a gap is missing because of the cell before it.
            int[] rows = [.. prices.Rows.Skip(1).Select((row, before) => prices.IsMissing(before) ? prices.Rows[before] : row)];
            return prices with { Rows = rows, Numbers = Prices.ToReturns(prices.Numbers) };
        }
        catch (SampleException fault)
        {
            throw new InputException($"{prices.Place(fault.Row)}: {fault.Cause}. If the file holds returns, leave out --from-prices.");
        }
    }
}
