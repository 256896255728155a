using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the portfolio's options into a problem.</summary>
internal static class PortfolioSetup
{
    public static Setup Read(Run run)
    {
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.FromPrices, Options.Returns, Options.Percent);
        bool hasPrices = arguments.Has(Options.FromPrices);
        if (arguments.Operands.Count > 1 && !hasPrices && !arguments.Has(Options.Returns))
        {
            throw new UsageException(
                $"{Arguments.Unexpected(arguments.Operands[1]).Message} For one file to each asset, give --from-prices or --returns.");
        }

        if (arguments.Operands.Count > 1 && Array.Find([Options.By, Options.Where, Options.Pivot], arguments.Has) is { } option)
        {
            throw option.Error("give one file, which holds all the assets.");
        }

        DataRequest request = DataSetup.Request(
            run, arguments.Operands[0], hasPrices ? OutcomeKind.Prices : OutcomeKind.Returns, arguments.List(Options.Assets));
        request = request with
        {
            MorePaths = arguments.Operands.Count > 1 ? [.. arguments.Operands.Skip(1)] : [],
            Pivot = arguments.Text(Options.Pivot),
            Percent = arguments.Has(Options.Percent),
            TrustsReturns = arguments.Has(Options.Returns),
            AllowsListings = request.IsBacktest || hasPrices || arguments.Has(Options.Window),
            LastRows = request.IsBacktest ? int.MaxValue : arguments.Integer(Options.Window, 1, int.MaxValue),
        };
        return new Setup(new DataLoader(request, run.ReadOptions()), (data, job) => [Problem(arguments, request, data, job)]);
    }

    /// <summary>When each asset is listed, or null if all always are.</summary>
    public static Listing[]? Listings(DataSet data)
    {
        Listing[] listings =
            [.. data.Outcomes.Select(MissingValues.Span).Select(span => new Listing(span.Start, span.End - span.Start))];
        return Array.TrueForAll(listings, listing => listing.Count == data.Count) ? null : listings;
    }

    private static Training Problem(Arguments arguments, DataRequest request, DataSet data, SeriesJob job)
    {
        string[] assets = data.OutcomeNames;
        (double tail, double meanWeight) = (arguments.Number(Options.Tail, 0.05), arguments.Number(Options.MeanWeight, 1));
        double net = arguments.Number(Options.Net, 1);
        Portfolio problem = UsageException.Guard(() => new Portfolio(tail, meanWeight)
        {
            AssetNames = assets,
            Support = arguments.Text(Options.Support) is { } support ? Values.Interval(Options.Support, support) : Interval.All,
            AssetBounds = arguments.Has(Options.Bounds)
                ? arguments.IntervalEach(Options.Bounds, assets, Interval.NonNegative)
                : null,
            Net = net,
            Gross = arguments.Number(Options.Gross, double.PositiveInfinity),
            Groups = Array.ConvertAll(arguments.All(Options.Group), text => Group(text, assets)),
            MinimumReturn = arguments.Has(Options.MinReturn) ? Least(arguments.Number(Options.MinReturn, 0)) : null,
            Holdings = arguments.Has(Options.Holdings) ? Holdings(arguments, assets, net, job) : null,
            TurnoverLimit = arguments.Number(Options.MaxTurnover, double.PositiveInfinity),
            TradingCost = arguments.Number(Options.TradingCost, 0),
        });
        if (request.AllowsListings && Listings(data) is { } listings)
        {
            (problem, data) = request.IsBacktest
                ? (problem, WarnOfListings(data, listings, job))
                : WithWholeWindows(problem, data, listings, job);
        }

        return new Training(new Subject(problem, data.OutcomeNames, data.OutcomeNames) { Key = job.Key }, data, data.Outcomes);
    }

    private static double? Least(double limit) => double.IsNegativeInfinity(limit) ? null : limit;

    private static string PartlyListed(DataSet data, Listing[] listings) =>
        Names.List([.. data.OutcomeNames.Where((_, asset) => listings[asset].Count < data.Count)]);

    private static DataSet WarnOfListings(DataSet data, Listing[] listings, SeriesJob job)
    {
        job.Options.Warn(
            Code.Listings,
            $"These assets have returns for only part of the history: {PartlyListed(data, listings)}. " +
            "Each trade is among those with a whole window, and a holding whose returns end counts as sold at its last price.");
        return data;
    }

    private static (Portfolio, DataSet) WithWholeWindows(Portfolio problem, DataSet data, Listing[] listings, SeriesJob job)
    {
        int[] whole = [.. Enumerable.Range(0, listings.Length).Where(asset => listings[asset].Count == data.Count)];
        string rows = $"all {data.Count} rows in use, {data.Label(0)} to {data.Label(data.Count - 1)}";
        if (whole.Length == 0)
        {
            throw new InputException($"No asset has a return in {rows}. Give a shorter --window, or --from.");
        }

        job.Options.Warn(
            Code.Listings,
            $"These assets are left out, since they do not have a return in {rows}: {PartlyListed(data, listings)}. " +
            "--window or --from chooses the rows.");
        return (problem.Among(whole), data with { Outcomes = Array.ConvertAll(whole, asset => data.Outcomes[asset]) });
    }

    private static AssetGroup Group(string text, string[] assets)
    {
        int equals = text.LastIndexOf('=');
        if (equals < 0)
        {
            throw Options.Group.Error(
                $"'{text}' has no limits. Write {Options.Group.Value}, as in {assets[0]},{assets[^1]}=0:0.4.");
        }

        int[] members =
            [.. Values.Split(Options.Group, text[..equals]).Select(name => Values.IndexOf(Options.Group, name, assets))];
        string title = string.Join('+', members.Select(member => assets[member]));
        return new AssetGroup(title, members, Values.Interval(Options.Group, text[(equals + 1)..]));
    }

    public static double[] Holdings(Arguments arguments, string[] assets, double net, SeriesJob job)
    {
        double[] holdings = arguments.NumberEach(Options.Holdings, assets, 0);
        if (holdings.Sum() is double sum && sum > Math.Max(1, net) + 0.01)
        {
            job.Options.Warn(Code.SharesSum, $"--holdings are shares of wealth, but these sum to {sum:G6}. Write 60% as 0.6.");
        }

        return holdings;
    }
}
