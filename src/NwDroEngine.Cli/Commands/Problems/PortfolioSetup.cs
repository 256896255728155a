using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the portfolio's options into a problem.</summary>
internal static class PortfolioSetup
{
    public static Subject Read(Run run)
    {
        Arguments arguments = run.Arguments;
        DataSet data = run.Load(arguments.Operands[0], arguments.List(Options.Assets));
        string[] assets = data.OutcomeNames;
        WarnOfUnits(data, arguments.Has(Options.Percent), run);
        var problem = new Portfolio(arguments.Number(Options.Tail, 0.05), arguments.Number(Options.MeanWeight, 1))
        {
            AssetNames = assets,
            Support = arguments.Text(Options.Support) is { } support ? Values.Interval(Options.Support, support) : Interval.All,
            AssetBounds = arguments.Has(Options.Bounds)
                ? arguments.IntervalEach(Options.Bounds, assets, Interval.NonNegative)
                : null,
            Groups = Array.ConvertAll(arguments.All(Options.Group), text => Group(text, assets)),
            MinimumReturn = arguments.Has(Options.MinReturn) ? arguments.Number(Options.MinReturn, 0) : null,
            Holdings = arguments.Has(Options.Holdings) ? Holdings(run, assets) : null,
            TurnoverLimit = arguments.Number(Options.MaxTurnover, double.PositiveInfinity),
            TradingCost = arguments.Number(Options.TradingCost, 0),
        };
        return new Subject(problem, data, data.Outcomes, assets);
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

    private static double[] Holdings(Run run, string[] assets)
    {
        double[] holdings = run.Arguments.NumberEach(Options.Holdings, assets, 0);
        if (holdings.Sum() is > 1.01 and double sum)
        {
            run.Terminal.Warn($"--holdings are shares of wealth, but these sum to {sum:G6}. Write 60% as 0.6.");
        }

        return holdings;
    }

    private static void WarnOfUnits(DataSet data, bool percent, Run run)
    {
        double sum = 0;
        double least = double.PositiveInfinity;
        foreach (Series asset in data.Outcomes)
        {
            foreach (double value in asset.Numbers!)
            {
                sum += Math.Abs(value);
                least = Math.Min(least, value);
            }
        }

        // As fractions, no return is below -1 and few are as large as a quarter; in percent, few are as small as a twentieth.
        double typical = sum / data.Count / data.Outcomes.Length;
        string? doubt = least > 0.5 && data.Count >= 20 ? "are all positive, like prices. Give returns, in which 0 means no change"
            : !percent && (least < -1 || typical > 0.25) ? "look like percent. If they are, give --percent"
            : percent && least > -1 && typical is > 0 and < 0.05 ? "look like fractions. If they are, leave out --percent"
            : null;
        if (doubt is not null)
        {
            run.Terminal.Warn($"The returns in {data.Timeline.Table.Grid.Name} {doubt}.");
        }
    }
}
