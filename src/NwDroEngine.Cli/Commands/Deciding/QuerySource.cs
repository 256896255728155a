using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>The context of one decision.</summary>
/// <param name="Query">The named covariates, in the history's order.</param>
/// <param name="Number">Which row of --queries it is, counted from 1; 0 without such a file.</param>
/// <param name="Date">The date of the period ahead, or else that row's as it is written, if there is one.</param>
/// <param name="Place">Where it stands in the file, ready to begin a message.</param>
/// <param name="Ahead">How many periods ahead it is; 0 if it is for no particular period.</param>
internal sealed record Today(Query Query, int Number, string? Date, string Place, int Ahead)
{
    public string Heading => Ahead == 0 ? "query" : Date is null ? "ahead" : "date";

    /// <summary>Null for the only query of a run.</summary>
    public string? Label => Date ?? (Ahead > 0 ? $"{Ahead}" : Number > 0 ? $"{Number}" : null);
}

/// <summary>Gives each series its queries, from --at or from its rows of --queries.</summary>
internal sealed class QuerySource
{
    private readonly Arguments arguments;
    private readonly Timeline? file;
    private readonly KeyedRows? keyed;

    /// <param name="run">The run.</param>
    /// <param name="covariates">The names of the covariates that a query must give.</param>
    /// <param name="keyNames">The columns that name a series.</param>
    /// <param name="isAhead">Whether rows are matched with periods by their dates.</param>
    public QuerySource(Run run, string[] covariates, string[] keyNames, bool isAhead)
    {
        arguments = run.Arguments;
        arguments.Exclude(Options.At, Options.Queries);
        if (covariates.Length == 0 ? arguments.Has(Options.At) : !arguments.Has(Options.At) && !arguments.Has(Options.Queries))
        {
            throw new UsageException(covariates.Length == 0
                ? "--at needs --covariates COL,... to have been given with the history."
                : $"Give today's covariates: --at {string.Join(',', covariates.Select(name => $"{name}=VALUE"))}, or --queries FILE.");
        }

        if (arguments.Text(Options.Queries) is not { } path)
        {
            return;
        }

        ReadOptions options = run.ReadOptions();
        Table table = TableFile.Read(path, null, covariates, options);
        foreach (Column column in covariates.Select(table.Get).Where(column => column.IsNumeric))
        {
            column.SettleDecimalMark(options);
        }

        Column? dates = Timeline.FindDateColumn(table, covariates);
        file = isAhead ? Timeline.Of(table, dates, exact: true, options) : new Timeline(table, dates);
        keyed = new KeyedRows(table, keyNames);
        if (covariates.Length == 0)
        {
            options.Warn(Code.NoEffect, "Without --covariates, every row of --queries gets the same decision.");
        }
    }

    /// <summary>The covariates of a history that the user named, and that a query must give.</summary>
    public static Covariate[] Named(Subject subject, History history) =>
        [.. history.Covariates.Take(history.Covariates.Count - (subject.Target?.Derived.Length ?? 0))];

    /// <summary>The values of the named covariates in each query, for one of a series' periods ahead.</summary>
    /// <param name="subject">One of the period's subjects.</param>
    /// <param name="history">Its history.</param>
    /// <param name="period">Which of the periods it is, and of how many.</param>
    /// <param name="job">Takes the warnings.</param>
    public Today[] For(Subject subject, History history, (int Index, int Count) period, SeriesJob job)
    {
        var covariates = new NamedCovariates(Named(subject, history), history, job);
        Target? target = subject.Target;
        if (file is null)
        {
            string place = period.Count > 1 ? $"{target?.Date?.ToString() ?? $"{target?.Ahead} ahead"}: " : "";
            return [new Today(FromOption(covariates), 0, target?.Date?.ToString(), place, target?.Ahead ?? 0)];
        }

        DataSet queries = FromFile(covariates, RowsFor(subject, period), job);
        return
        [
            .. queries.Rows.Select((row, index) => new Today(
                Query.Of([.. queries.Covariates.Select((series, column) =>
                    series.Numbers is null ? covariates.Label(column, series.Categories![index], file.Name) : series.Numbers[index])]),
                row + 1,
                target?.Date?.ToString() ?? file.DateColumn?[row].ToString(),
                $"{file.Table.Place(row)}: ",
                target?.Ahead ?? 0)),
        ];
    }

    private Query FromOption(NamedCovariates covariates)
    {
        // One bare value must not stand for several covariates, as it may for several costs.
        string[] items = arguments.List(Options.At), names = Array.ConvertAll(covariates.All, covariate => covariate.Name);
        if (names.Length > 1 && Array.Find(items, item => !item.Contains('=')) is { } bare)
        {
            throw Options.At.Error($"'{bare}' is not of the form NAME=VALUE. The decimal mark is a point.");
        }

        string?[] texts = Values.Assign(Options.At, items, names);
        var values = new CovariateValue[texts.Length];
        for (int index = 0; index < texts.Length; index++)
        {
            bool isText = covariates.All[index].IsText;
            string text = texts[index] is { } given && (given.Length > 0 || isText)
                ? given
                : throw Options.At.Error($"there is no value for '{names[index]}'.");
            values[index] = isText ? covariates.Label(index, text.Length == 0 ? Labels.Blank : Labels.Fold(text), "--at")
                : Values.Number(Options.At, text) is double number && double.IsFinite(number) ? number
                : throw Options.At.Error($"'{names[index]}' must be a finite number.");
        }

        return Query.Of(values);
    }

    private int[] RowsFor(Subject subject, (int Index, int Count) period)
    {
        int[] rows = keyed!.Of(subject.Key);
        if (rows.Length == 0)
        {
            throw new InputException($"{file!.Name} has no row for it.");
        }

        if (subject.Target is { Date: { } date } target && file!.Stamps is not null)
        {
            Stamp[] dates = file.DatesOf(rows);
            int[] matched = [.. rows.Where((_, index) => dates[index].CompareWith(date) >= 0 && dates[index].Start < target.End)];
            return matched.Length > 0 ? matched : throw new InputException(
                $"{file.Name} has no row for {date}, which is --ahead {target.Ahead}. Its dates run from " +
                $"{dates.MinBy(each => each.Start)} to {dates.MaxBy(each => each.Start)}.");
        }

        return period.Count == 1 ? rows
            : rows.Length == period.Count ? [rows[period.Index]]
            : throw new InputException(
                $"{file!.Name} has {rows.Length} rows for {period.Count} periods ahead. " +
                "Give it a column of dates, or one row for each.");
    }

    private DataSet FromFile(NamedCovariates covariates, int[] rows, SeriesJob job)
    {
        ColumnValues Read(Covariate covariate, int index) => covariate.IsText
            ? ColumnValues.OfCategories(file!.Table.Get(covariate.Name), rows, label => covariates.Knows(index, label))
            : ColumnValues.OfNumbers(file!.Table.Get(covariate.Name), rows, job.Options);

        var all = new DataSet(file!, rows, [], [.. covariates.All.Select(Read)], null);
        return MissingValues.Resolve(all, arguments.Has(Options.DropMissing), allowsListings: false, job.Options);
    }

    /// <summary>The named covariates of a history, with the labels that it has of each.</summary>
    private sealed class NamedCovariates(Covariate[] all, History history, SeriesJob job)
    {
        private readonly HashSet<string>?[] labels = new HashSet<string>?[all.Length];

        public Covariate[] All => all;

        public bool Knows(int covariate, string label) => LabelsOf(covariate).Contains(label);

        public CovariateValue Label(int covariate, string label, string source)
        {
            if (!Knows(covariate, label))
            {
                job.Tell(new Notice(
                    WarningCode.OutsideData,
                    $"{source}: no row has {all[covariate].Name} {Names.Quote(label)}. " +
                    $"{Names.Suggest(label, [.. LabelsOf(covariate)])}"));
            }

            return label;
        }

        private HashSet<string> LabelsOf(int covariate)
        {
            if (labels[covariate] is not { } known)
            {
                known = labels[covariate] = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
                for (int row = 0; row < history.Count; row++)
                {
                    known.Add(history.QueryAt(row)[covariate].Text!);
                }
            }

            return known;
        }
    }
}
