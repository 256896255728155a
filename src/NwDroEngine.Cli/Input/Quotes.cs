namespace NwDroEngine.Cli.Input;

/// <summary>Tables of quotes, which give each asset several fields: open, high, low, close, volume and more.</summary>
internal static class Quotes
{
    private const int MostTitleRows = 10;

    // The best price first. Each is a name without its word breaks.
    private static readonly string[] Closes = ["adjclose", "adjustedclose", "closeadj", "adjusted", "close/last", "close"];
    private static readonly string[] Others = ["open", "high", "low", "volume", "vol"];

    /// <summary>The table of a download with one row of fields and one of tickers, as pandas writes it; or null.</summary>
    public static Table? WithTickers(Grid grid)
    {
        for (int row = 0; row < Math.Min(grid.RowCount - 2, MostTitleRows) && !RowShapes.IsValue(grid[row, 0]); row++)
        {
            if (grid.Width(row) > 1 && !RowShapes.IsValue(grid[row + 1, 1]) && !RowShapes.IsValue(grid[row + 1, 0])
                && (Under(grid, row, row + 1) ?? Under(grid, row + 1, row)) is { } table)
            {
                return table;
            }
        }

        return null;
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
                .Select(ticker => ticker.MinBy(field => field.Rank))
                .Select(best => (best.Ticker.Length > 0 ? best.Ticker : table.OnlyTicker ?? "", best.Column)),
        ];
    }

    /// <summary>The table, if those two rows hold fields and tickers. A row that only says "Date" may follow them.</summary>
    private static Table? Under(Grid grid, int fieldRow, int tickerRow)
    {
        int first = Math.Max(fieldRow, tickerRow) + 1;
        bool namesDates = !RowShapes.IsValue(grid[first, 0]) && grid[first, 1].IsEmpty;
        string[] names = grid.Cells(fieldRow);
        string[] tickers = [.. names.Select((_, column) => grid[tickerRow, column].ToString())];
        string[] priced = [.. tickers.Where((_, column) => column > 0 && Closes.Contains(Skeleton(names[column])))];
        if (priced.Length == 0 || priced.Contains("") || !(namesDates || Names.Fold(tickers[0]) is "ticker" or "symbols"))
        {
            return null;
        }

        bool isOne = priced.Distinct().Count() == 1;
        names = [.. names.Select((name, column) => column == 0 ? "Date" : isOne ? name : $"{tickers[column]} {name}".Trim())];
        (List<int> rows, List<int> notes) = ([], []);
        for (int row = first + (namesDates ? 1 : 0); row < grid.RowCount; row++)
        {
            bool isNote = !RowShapes.IsValue(grid[row, 0]) && (grid.Width(row) < names.Length || TableFinder.IsTotal(grid, row));
            (isNote ? notes : rows).Add(row);
        }

        return new Table(grid, grid.Sheet ?? "", fieldRow, names, rows, notes) { OnlyTicker = isOne ? priced[0] : null };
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
    private static bool IsAside(string rest) =>
        Skeleton(rest) is "prev" or "previous" or "time" or "date" || Others.Contains(Skeleton(rest));
}
