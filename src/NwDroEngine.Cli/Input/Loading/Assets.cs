using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>One outcome of a history: what it is called, and the column that holds it.</summary>
internal sealed record OutcomeColumn(string Name, Column Column);

/// <summary>Finds the assets in files of prices or of one asset each.</summary>
internal static class Assets
{
    private static readonly string[] Endings = [".gz", ".zip", ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".parquet"];

    /// <param name="files">The files.</param>
    /// <param name="paths">Their paths, which name the assets where the tables do not.</param>
    /// <param name="request">Says which assets are wanted, by their own names or by those of their columns.</param>
    /// <param name="taken">The columns that have another role.</param>
    /// <param name="options">Takes the warnings.</param>
    /// <returns>Null if the wanted names are simply columns of one file.</returns>
    public static OutcomeColumn[]? Find(Timeline[] files, string[] paths, DataRequest request, Column?[] taken, ReadOptions options)
    {
        bool isMany = files.Length > 1;
        ReadOptions quiet = request.Outcomes.Length == 0 ? options : options with { OnWarning = _ => { } };
        IEnumerable<OutcomeColumn> Offered(Timeline file, string path) =>
            request.Kind == OutcomeKind.Prices && Quotes.ClosingPrices(file.Table) is { Length: > 0 } closes
                ? from close in closes
                  select new OutcomeColumn(close.Ticker.Length > 0 ? close.Ticker : Stem(path) ?? close.Column.Name, close.Column)
                : Named(DefaultOutcomes.Of(file, taken, quiet), path, isMany);

        OutcomeColumn[] assets = [.. files.Zip(paths, Offered).SelectMany(each => each)];
        if (request.Outcomes.Length > 0)
        {
            string[] names = Array.ConvertAll(assets, asset => asset.Name);
            int[] chosen = Array.ConvertAll(request.Outcomes, name => Names.IndexOf(name, names, "--assets"));
            if (chosen.Contains(-1) && !isMany)
            {
                return null;
            }

            IEnumerable<OutcomeColumn> ByColumn(Timeline file, string path) =>
                Named(Array.ConvertAll(request.Outcomes, file.Table.Get), path, isMany);
            assets = chosen.Contains(-1)
                ? [.. files.Zip(paths, ByColumn).SelectMany(each => each)]
                : Array.ConvertAll(chosen, index => assets[index]);
        }

        return assets.GroupBy(asset => asset.Name).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw new InputException(
                $"The asset '{twice.Key}' comes twice, from {Names.List([.. twice.Select(asset => asset.Column.Table.Grid.Name)])}. " +
                "Rename one.")
            : assets;
    }

    /// <summary>The one column of values in a table whose rows name their assets.</summary>
    public static Column Values(Timeline file, DataRequest request, Column?[] taken, ReadOptions options)
    {
        Column[] columns = request.Outcomes.Length > 0 ? Array.ConvertAll(request.Outcomes, file.Table.Get)
            : request.Kind == OutcomeKind.Prices && Quotes.ClosingPrices(file.Table) is [var only] ? [only.Column]
            : DefaultOutcomes.Of(file, taken, options);
        return columns.Length == 1 ? columns[0] : throw new InputException(
            "With --pivot, --assets names the one column of values. Choose among " +
            $"{Names.List([.. columns.Select(column => column.Name)])}.");
    }

    /// <summary>Refuses values that would be nonsense as returns.</summary>
    public static void RefusePrices(DataSet data, bool percent)
    {
        bool isQuotes = data.Outcomes.Length > 1 && Quotes.ClosingPrices(data.Timeline.Table)
            .Any(close => data.Outcomes.Any(outcome => outcome.Column == close.Column) && Level(close.Column, data) > 0);
        double[] levels = Array.ConvertAll(data.Outcomes, outcome => Level(outcome.Numbers!, percent));

        // A rate of interest is positive and steady too, so one such column among returns must be far larger than any rate.
        const double LeastIndexLevel = 30;
        int index = Array.FindIndex(levels, level => level > LeastIndexLevel);
        if (isQuotes || Array.TrueForAll(levels, level => level > 0) || index >= 0)
        {
            string what = isQuotes || !levels.Contains(0) ? "The values" : $"The values of '{data.Outcomes[index].Name}'";
            throw new InputException(
                $"{what} in {data.Timeline.Name} look like prices, not returns. Give --from-prices to use their returns, " +
                "--assets to choose other columns, or --returns if they are returns.");
        }
    }

    /// <summary>Warns of returns whose size does not fit their unit.</summary>
    public static void WarnOfUnits(DataSet data, bool percent, ReadOptions options)
    {
        (double sum, double least, int count) = (0, double.PositiveInfinity, 0);
        foreach (ColumnValues asset in data.Outcomes)
        {
            foreach (double value in asset.Numbers!)
            {
                (sum, least, count) = double.IsNaN(value)
                    ? (sum, least, count)
                    : (sum + Math.Abs(value), Math.Min(least, value), count + 1);
            }
        }

        // As fractions, no return is below -1 and few are as large as a quarter; in percent, few are as small as a twentieth.
        double typical = sum / count;
        string? complaint = !percent && (least < -1 || typical > 0.25) ? "look like percent. If they are, give --percent"
            : percent && least > -1 && typical is > 0 and < 0.05 ? "look like fractions. If they are, leave out --percent"
            : null;
        if (complaint is not null)
        {
            options.Warn(Code.Units, $"The returns in {data.Timeline.Name} {complaint}.");
        }
    }

    private static double Level(Column column, DataSet data) =>
        data.Outcomes.First(outcome => outcome.Column == column).Numbers!.Where(double.IsFinite).DefaultIfEmpty().Min();

    /// <summary>
    /// The least of some values if they behave like prices, and else 0. Prices are positive, and change little from row to row for
    /// their size. The fewer the rows, the larger they must be to tell.
    /// </summary>
    private static double Level(double[] values, bool percent)
    {
        (double least, double sum, double moves, double previous, int count) = (double.PositiveInfinity, 0, 0, double.NaN, 0);
        for (int row = 0; row < values.Length && least > 0; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                moves += count++ > 0 ? Math.Abs(values[row] - previous) : 0;
                (least, sum, previous) = (Math.Min(least, values[row]), sum + values[row], values[row]);
            }
        }

        bool isSteady = moves < 0.2 * sum;
        bool isPrice = count >= 20
            ? least > 0.5 || (least > 0 && isSteady && !percent && sum > 0.05 * count)
            : count >= 3 && isSteady && least > (percent ? 20 : 2);
        return isPrice ? least : 0;
    }

    /// <summary>A file of one asset among several files names it, unless its column does.</summary>
    private static IEnumerable<OutcomeColumn> Named(Column[] columns, string path, bool isMany) =>
        columns.Select(column => new OutcomeColumn(
            isMany && columns.Length == 1 && IsGeneric(column) ? Stem(path) ?? column.Name : column.Name, column));

    private static bool IsGeneric(Column column) => !column.Table.HasHeader || Names.Skeleton(column.Name)
        is "price" or "prices" or "value" or "nav" or "level" or "last" or "rate" or "r" or "ret" or "return" or "returns"
        or "open" or "high" or "low" or "close" or "adjclose";

    private static string? Stem(string path)
    {
        string name = Path.GetFileName(path);
        foreach (string ending in Endings)
        {
            name = name.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? name[..^ending.Length] : name;
        }

        return path == FileBytes.StandardInput || name.Length == 0 ? null : name;
    }
}
