using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>The context of one decision, from --at or from a row of --queries.</summary>
/// <param name="Query">The covariates, in the history's order.</param>
/// <param name="Number">Which row of the queries it is, counted from 1; 0 without such a file.</param>
/// <param name="Date">The row's date as it is written, if it has one.</param>
/// <param name="Place">Where it stands in the file, ready to begin a message.</param>
internal sealed record Today(Query Query, int Number, string? Date, string Place)
{
    public string Label => Date ?? $"{Number}";

    public static Today[] Read(Run run, DataSet data)
    {
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.At, Options.Queries);
        arguments.OnlyWith(Options.Covariates, Options.At);
        if (data.Covariates.Length > 0 && !arguments.Has(Options.At) && !arguments.Has(Options.Queries))
        {
            throw NoQuery(data);
        }

        return arguments.Text(Options.Queries) is { } path
            ? FromFile(path, data, run)
            : [FromOption(arguments.List(Options.At), data, run)];
    }

    private static InputException NoQuery(DataSet data) =>
        new($"Give today's covariates: --at {string.Join(',', data.CovariateNames.Select(name => $"{name}=VALUE"))}, or --queries FILE.");

    private static Today FromOption(string[] items, DataSet data, Run run)
    {
        // One bare value must not stand for several covariates, as it may for several costs.
        if (data.Covariates.Length > 1 && Array.Find(items, item => !item.Contains('=')) is { } bare)
        {
            throw Options.At.Error($"'{bare}' is not of the form NAME=VALUE. The decimal mark is a point.");
        }

        string?[] texts = Values.Assign(Options.At, items, data.CovariateNames);
        var values = new CovariateValue[texts.Length];
        for (int index = 0; index < texts.Length; index++)
        {
            Series covariate = data.Covariates[index];
            string text = texts[index] is { Length: > 0 } given
                ? given
                : throw Options.At.Error($"there is no value for '{covariate.Name}'.");
            values[index] = covariate.Numbers is null ? Category(Series.Category(text), covariate, "--at", run)
                : Values.Number(Options.At, text) is double number && double.IsFinite(number) ? number
                : throw Options.At.Error($"'{covariate.Name}' must be a finite number.");
        }

        return new Today(Query.Of(values), 0, null, "");
    }

    private static Today[] FromFile(string path, DataSet data, Run run)
    {
        ReadOptions options = run.ReadOptions();
        Table table = TableFile.Read(path, null, data.CovariateNames, options);
        int[] rows = Timeline.Sequence(table.RowCount);
        string[] declared = [.. run.Arguments.List(Options.Categories).Select(Names.Skeleton)];
        Series Read(Series covariate) => covariate.Numbers is null
            ? Series.OfCategories(table.Get(covariate.Name), rows, declared.Contains(Names.Skeleton(covariate.Name)))
            : Series.OfNumbers(table.Get(covariate.Name), rows, options);

        var all = new DataSet(Timeline.Undated(table), rows, [], Array.ConvertAll(data.Covariates, Read), null);
        DataSet queries = MissingValues.Resolve(all, run.Arguments.Has(Options.DropMissing), options.Warn);
        Column? dates = Timeline.FindDateColumn(table, data.CovariateNames);
        if (data.Covariates.Length == 0)
        {
            options.Warn("Without --covariates, every row of --queries gets the same decision.");
        }

        CovariateValue Value(Series series, int column, int index) =>
            series.Numbers is null
                ? Category(series.Categories![index], data.Covariates[column], table.Grid.Name, run)
                : series.Numbers[index];
        return
        [
            .. queries.Rows.Select((row, index) => new Today(
                Query.Of([.. queries.Covariates.Select((series, column) => Value(series, column, index))]),
                row + 1,
                dates?[row].ToString(),
                $"{table.Place(row)}: ")),
        ];
    }

    private static CovariateValue Category(string category, Series covariate, string source, Run run)
    {
        if (Array.IndexOf(covariate.Categories!, category) < 0)
        {
            run.Terminal.Warn(
                $"{source}: no row has {covariate.Name} {Names.Quote(category)}. {Names.Suggest(category, covariate.Categories!)}");
        }

        return category;
    }
}
