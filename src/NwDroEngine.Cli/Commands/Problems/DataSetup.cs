using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the options for rows, series and periods into a request for data.</summary>
internal static class DataSetup
{
    // Each period ahead is a fit of its own.
    private const int MostHorizons = 1000;

    public static DataRequest Request(Run run, string path, OutcomeKind kind, string[] outcomes)
    {
        Arguments arguments = run.Arguments;
        arguments.OnlyWith(Options.Covariates, Options.Lag, Options.Categories);
        arguments.OnlyWith(Options.Join, Options.JoinTable);
        arguments.OnlyWith(Options.By, Options.Shard);
        arguments.Exclude(Options.Weight, Options.Covariates, Options.Ahead);
        string[] covariates = arguments.List(Options.Covariates);
        bool namesLags = arguments.Text(Options.Lag)?.Contains('=') == true;
        return new DataRequest(path)
        {
            Kind = kind,
            Outcomes = outcomes,
            Covariates = covariates,
            Categories = arguments.List(Options.Categories),
            Weight = arguments.Text(Options.Weight),
            Table = arguments.Text(Options.Table),
            Joins = arguments.All(Options.Join),
            JoinTable = arguments.Text(Options.JoinTable),
            DateColumn = arguments.Text(Options.Date),
            Lag = namesLags ? 0 : arguments.Integer(Options.Lag, 0, 0),
            Lags = namesLags ? Lags(arguments, covariates) : [],
            From = arguments.Text(Options.From),
            To = arguments.Text(Options.To),
            DropMissing = arguments.Has(Options.DropMissing),
            Where = Filters(arguments),
            By = arguments.List(Options.By),
            Shard = Shard(arguments),
            Every = arguments.Choice(Options.Every) switch
            {
                "hour" => Spacing.Hour,
                "day" => Spacing.Day,
                "week" => Spacing.Week,
                "month" => Spacing.Month,
                _ => null,
            },
            NeedsPeriods = arguments.Has(Options.Ahead),
            Ahead = Horizons(arguments)[^1],
            Threads = run.Threads,
            IsBacktest = arguments.Command.WordCount == 2,
        };
    }

    /// <summary>The periods ahead that are asked for, rising; or 0 alone, which stands for no particular period.</summary>
    public static int[] Horizons(Arguments arguments) => arguments.Has(Options.Ahead) ? Horizons(arguments.List(Options.Ahead)) : [0];

    public static (string Column, string Value)[] Filters(Arguments arguments) =>
        arguments.Has(Options.Where) ? Array.ConvertAll(arguments.List(Options.Where), Filter) : [];

    /// <summary>The part that is wanted, counted from 0, and the number of parts.</summary>
    public static (int Index, int Count) Shard(Arguments arguments)
    {
        if (arguments.Text(Options.Shard) is not { } text)
        {
            return (0, 1);
        }

        return text.Split('/', StringSplitOptions.TrimEntries) is [string first, string second]
            && (Dates.Digits(first), Dates.Digits(second)) is ( > 0 and int part, int count) && part <= count
                ? (part - 1, count)
                : throw Options.Shard.Error($"'{text}' is not K/N with K from 1 to N, as in 3/8.");
    }

    private static (string, string) Filter(string item) =>
        item.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, string value]
            ? (column, value)
            : throw Options.Where.Error($"'{item}' is not of the form COL=VALUE. For two values of one column, write COL=A,COL=B.");

    private static int[] Lags(Arguments arguments, string[] covariates) => Array.ConvertAll(
        Values.Assign(Options.Lag, arguments.List(Options.Lag), covariates),
        text => text is null ? 0 : Values.Integer(Options.Lag, text, 0));

    private static int[] Horizons(string[] items)
    {
        SortedSet<int> horizons = [];
        foreach (string item in items)
        {
            int[] ends = Array.ConvertAll(item.Split(':', 2), end => Values.Integer(Options.Ahead, end, 1));
            if (ends[^1] < ends[0] || horizons.Count + (long)ends[^1] - ends[0] >= MostHorizons)
            {
                throw Options.Ahead.Error(
                    $"'{item}' must run upwards, as in 1:7, and there may be at most {MostHorizons} periods in all.");
            }

            horizons.UnionWith(Enumerable.Range(ends[0], ends[^1] - ends[0] + 1));
        }

        return [.. horizons];
    }
}
