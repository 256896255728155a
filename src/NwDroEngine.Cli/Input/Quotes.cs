namespace NwDroEngine.Cli.Input;

/// <summary>Tables of quotes, which give each asset several fields: open, high, low, close, volume and more.</summary>
internal static class Quotes
{
    // The best price first. Each is a name without its word breaks.
    private static readonly string[] Closes = ["adjclose", "adjustedclose", "closeadj", "adjusted", "close/last", "close"];
    private static readonly string[] Others = ["open", "high", "low", "volume", "vol"];

    /// <summary>The table of a download with one row of fields and one of tickers, as pandas writes it; or null.</summary>
    public static Table? WithTickers(Grid grid)
    {
        bool IsFields(int row) =>
            grid.Cells(row).Skip(1).Any(cell => Closes.Contains(Skeleton(cell))) && Names.Fold(grid[row, 0]) is "price" or "attributes" or "";
        bool IsTickers(int row) => grid.Width(row) == grid.Width(1 - row) && Names.Fold(grid[row, 0]) is "ticker" or "symbols" or ""
            && !grid.Cells(row).Skip(1).Any(cell => cell is "" || cell.Contains('%'));
        if (grid.RowCount < 4 || grid[0, 0].Length > "attributes".Length || !Dates.IsDate(grid[3, 0]))
        {
            return null;
        }

        int fields = IsFields(0) && IsTickers(1) ? 0 : IsFields(1) && IsTickers(0) ? 1 : -1;
        int first = grid.Width(2) == 1 ? 3 : 2;
        if (fields < 0 || (first == 2 && grid[1 - fields, 0].IsEmpty))
        {
            return null;
        }

        string[] names = grid.Cells(fields), tickers = grid.Cells(1 - fields);
        bool isOne = tickers.Skip(1).Distinct().Count() == 1;
        names = [.. names.Select((name, index) => index == 0 ? "Date" : isOne ? name : $"{tickers[index]} {name}")];
        return new Table(grid, grid.Sheet ?? "", fields, names, [.. Enumerable.Range(first, grid.RowCount - first)], [])
        {
            OnlyTicker = isOne ? tickers[1] : null,
        };
    }

    /// <summary>
    /// Each ticker's adjusted close, or else its close. The ticker is empty where the table does not give it. There are none if
    /// the table is not one of quotes.
    /// </summary>
    public static (string Ticker, Column Column)[] ClosingPrices(Table table)
    {
        (string Ticker, int Rank, Column Column)[] fields =
            [.. table.Columns.Select(Field).Where(field => field.Rank >= 0 && field.Column.IsNumeric)];
        if (fields.Length == 0 && table.Columns.Count(column => Others.Contains(Skeleton(column.Name))) >= 3)
        {
            fields = [.. table.Columns.Where(column => Skeleton(column.Name) is "price" or "last").Select(column => ("", 0, column))];
        }

        return
        [
            .. fields.GroupBy(field => field.Ticker, StringComparer.OrdinalIgnoreCase)
                .Select(ticker => (ticker.Key.Length > 0 ? ticker.Key : table.OnlyTicker ?? "", ticker.MinBy(field => field.Rank).Column)),
        ];
    }

    private static string Skeleton(string name) => Names.Skeleton(name).Replace(".", "").TrimEnd('*');

    /// <summary>Reads "Adj Close", "AAPL.Close" and "Close_AAPL". The rank is -1 for a column that is no closing price.</summary>
    private static (string Ticker, int Rank, Column Column) Field(Column column)
    {
        string name = column.Name;
        for (int rank = 0; rank < Closes.Length; rank++)
        {
            for (int cut = -1; cut < name.Length; cut++)
            {
                bool isBreak = cut < 0 || name[cut] is ' ' or '.' or '_';
                if (isBreak && Skeleton(name[(cut + 1)..]) == Closes[rank])
                {
                    return (name[..Math.Max(cut, 0)].Trim(' ', '.', '_'), IsAside(name[..Math.Max(cut, 0)]) ? -1 : rank, column);
                }

                if (isBreak && cut > 0 && Skeleton(name[..cut]) == Closes[rank])
                {
                    return (name[cut..].Trim(' ', '.', '_'), IsAside(name[cut..]) ? -1 : rank, column);
                }
            }
        }

        return ("", -1, column);
    }

    /// <summary>Whether what stands beside "close" or "adjusted" makes another field of it, and is no ticker.</summary>
    private static bool IsAside(string rest) => Skeleton(rest) is "prev" or "previous" or "time" or "date" || Others.Contains(Skeleton(rest));
}
