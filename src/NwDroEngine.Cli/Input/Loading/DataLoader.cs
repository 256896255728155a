using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>
/// Reads a run's files once, gives their columns their roles, and divides the rows into series. Each series is then loaded by
/// itself, on any thread.
/// </summary>
internal sealed class DataLoader
{
    // A smaller part of the rows is read sooner series by series than the whole column is.
    private const int MostShardsToReadAll = 4;

    private readonly ReadOptions options;
    private readonly string[] wanted;
    private readonly Lazy<Timeline?> withTimes;

    public DataLoader(DataRequest request, ReadOptions options)
    {
        (Request, this.options) = (request, options);
        string[] keyNames = [.. request.By, .. request.Where.Select(filter => filter.Column)];
        wanted = [.. request.Outcomes, .. request.Covariates, .. keyNames, .. request.Pivot is { } pivot ? [pivot] : (string[])[]];
        string[] paths = [request.Path, .. request.MorePaths];
        (Table table, Column? dates) = ReadTable(request.Path, request.Table, isMain: true);
        Keys = Array.ConvertAll(request.By, table.Get);
        KeyNames = Array.ConvertAll(Keys, column => column.Name);

        // Dividing a long log takes as long as reading its dates and numbers, and needs neither.
        Task<(SeriesKey, int[])[]>? dividing = Keys.Length > 0 && request.Threads > 1 ? Task.Run(() => Divide(table)) : null;
        Files = [Dated(table, dates, isMain: true), .. Array.ConvertAll(
            request.MorePaths, path => Read(path, request.Table, isMain: true))];
        withTimes = new Lazy<Timeline?>(() => TimeOfDay.Add(Main));
        Range = DateRange.Of(request, Main, options);
        Joins = Array.ConvertAll(request.Joins, path => new Join(Read(path, request.JoinTable, isMain: false), KeyNames, options));
        Pivot = request.Pivot is null ? null : Main.Table.Get(request.Pivot);
        Weight = request.Weight is not { } name ? null : request.WeightIsOptional ? Main.Table.Find(name) : Find(name);
        SoldOut = request.SoldOut is null ? null : Find(request.SoldOut);

        // Where assets have names of their own, a covariate may name one.
        bool hasAssets = request.Kind == OutcomeKind.Prices || paths.Length > 1 || Pivot is not null;
        Covariates = Array.ConvertAll(request.Covariates, covariate => hasAssets ? TryFind(covariate) : Find(covariate));
        Column?[] taken = [.. Covariates, Weight, SoldOut, Pivot, .. Array.ConvertAll(keyNames, Main.Table.Get)];
        Outcomes = FindOutcomes(paths, taken, hasAssets);
        CheckRoles();
        Coverage = request.Every is null ? null : new Coverage(Files, Range, request, options);
        if (Keys.Length > 0 && request.Where.Length == 0 && request.Shard.Count <= MostShardsToReadAll)
        {
            ReadAhead();
        }

        Series = dividing is null ? Divide(table) : dividing.GetAwaiter().GetResult();
    }

    public DataRequest Request { get; }

    /// <summary>The main file, and any further files of assets.</summary>
    public Timeline[] Files { get; }

    public Timeline Main => Files[0];

    /// <summary>The main file with the times of day from their own column, if it has one.</summary>
    public Timeline? WithTimes => withTimes.Value;

    public Join[] Joins { get; }

    public DateRange Range { get; }

    public Coverage? Coverage { get; }

    public Column[] Keys { get; }

    public string[] KeyNames { get; }

    public Column? Pivot { get; }

    /// <summary>With a pivot, the one column of values.</summary>
    public OutcomeColumn[] Outcomes { get; }

    /// <summary>Null for one that can only be an asset.</summary>
    public Column?[] Covariates { get; }

    public Column? Weight { get; }

    public Column? SoldOut { get; }

    /// <summary>The series of this shard in the order of their keys, each with its rows of the main table.</summary>
    public (SeriesKey Key, int[] Rows)[] Series { get; }

    /// <summary>Loads a history that has no --by.</summary>
    public static DataSet Load(DataRequest request, ReadOptions options) => new DataLoader(request, options).Load(0, options);

    /// <summary>Loads one of the <see cref="Series"/>.</summary>
    public DataSet Load(int index, ReadOptions own) => new SeriesLoader(this, Series[index].Key, Series[index].Rows, own).Load();

    public bool IsDeclaredCategory(int covariate) =>
        Covariates[covariate] is { } column && Array.Exists(Request.Categories, name => TryFind(name) == column);

    public Table[] Tables() => [Main.Table, .. Array.ConvertAll(Joins, join => join.File.Table)];

    private Column Find(string name) => TryFind(name, warns: true) ?? throw Table.NoColumn(name, Tables());

    private Column? TryFind(string name, bool warns = false)
    {
        Column? found = null;
        foreach (Table table in Tables())
        {
            Column? column = table.Find(name);
            if (found is not null && column is not null && warns)
            {
                options.Warn(
                    Code.ColumnTwice, $"Both {found.Table.Grid.Name} and {table.Grid.Name} have a column '{name}'; the first is used.");
            }

            found ??= column;
        }

        return found;
    }

    private Timeline Read(string path, string? choice, bool isMain)
    {
        (Table table, Column? dates) = ReadTable(path, choice, isMain);
        return Dated(table, dates, isMain);
    }

    /// <summary>A table and its column of dates.</summary>
    private (Table, Column?) ReadTable(string path, string? choice, bool isMain)
    {
        Table table = TableFile.Read(path, choice, wanted, options);
        if (Request.DateColumn == DataRequest.NoDates)
        {
            return (table, null);
        }

        Column? dates = Request.DateColumn is not { } name ? null : isMain ? table.Get(name) : table.Find(name);
        dates ??= Timeline.FindDateColumn(table, wanted);
        dates = Request.DropMissing && dates is not null ? WithoutGaps(dates) : dates;
        return (dates?.Table ?? table, dates);
    }

    private Timeline Dated(Table table, Column? dates, bool isMain)
    {
        bool exact = Request.Joins.Length > 0 || (Request.From ?? Request.To) is not null || Request.Every is not null
            || Request.NeedsPeriods || Request.MorePaths.Length > 0 || Request.Pivot is not null;
        Timeline file = Request.DateColumn == DataRequest.NoDates ? new(table) : Timeline.Of(table, dates, exact, options);
        return isMain && file.Stamps is not null && Request.Every == Spacing.Hour ? InHours(file) : file;
    }

    private static Timeline InHours(Timeline file)
    {
        file = Stamp.Finest(file.Stamps!) == Precision.Time ? file
            : TimeOfDay.Add(file) ?? throw new InputException($"--every hour needs times of day, and {file.Name} has none.");
        return file with { Stamps = Stamp.OnOneClock(file.Stamps!) };
    }

    /// <summary>The same column in a table of only the rows that have a date.</summary>
    private Column WithoutGaps(Column dates)
    {
        int count = dates.Table.RowCount;
        Table dated = dates.Table.Where(row => !MissingMarks.IsMissingNumber(dates[row]));
        if (dated.RowCount == count || dated.RowCount == 0)
        {
            return dates;
        }

        options.Warn(Code.RowsDropped, $"Dropped {count - dated.RowCount} of {count} rows of {dated.Grid.Name} for missing dates.");
        return dated.Columns[dates.Index];
    }

    private OutcomeColumn[] FindOutcomes(string[] paths, Column?[] taken, bool hasAssets)
    {
        if (Request.Counts)
        {
            return [new OutcomeColumn("count", Main.DateColumn ?? Main.Table.Columns[0])];
        }

        Column[] Plain() => Pivot is not null ? [Assets.Values(Main, Request, taken, options)]
            : Request.Outcomes.Length > 0 ? Array.ConvertAll(Request.Outcomes, Find)
            : DefaultOutcomes.Of(Main, taken, options);
        return (hasAssets && Pivot is null ? Assets.Find(Files, paths, Request, taken, options) : null)
            ?? Array.ConvertAll(Plain(), column => new OutcomeColumn(column.Name, column));
    }

    private void CheckRoles()
    {
        Column[] outcomes = Array.ConvertAll(Outcomes, outcome => outcome.Column);
        foreach (Column?[] columns in (Column?[][])[outcomes, Covariates, Keys])
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (columns[i] is { } column && Array.IndexOf(columns, column) < i)
                {
                    throw new InputException($"The column '{column.Name}' is listed twice.");
                }
            }
        }

        foreach (string name in Request.Categories)
        {
            if (Find(name) is var column && Array.IndexOf(Covariates, column) < 0)
            {
                throw new InputException($"--categories: '{column.Name}' is not among the --covariates.");
            }
        }

        foreach (Column? column in (Column?[])[.. Request.Counts ? [] : outcomes, Weight])
        {
            column?.SettleDecimalMark(options);
        }

        for (int index = 0; index < Covariates.Length; index++)
        {
            if (Covariates[index] is { IsNumeric: true } column && !IsDeclaredCategory(index))
            {
                column.SettleDecimalMark(options);
            }
        }
    }

    private void ReadAhead() => Array.ForEach(
        Array.FindAll(Main.Table.Columns, column => column.DecimalMark is not null), column => column.ReadAhead(options));

    private (SeriesKey, int[])[] Divide(Table table)
    {
        int[] rows = Timeline.Sequence(table.RowCount);
        if (Request.Where.Length > 0)
        {
            foreach (IGrouping<Column, string> filter in Request.Where.GroupBy(each => table.Get(each.Column), each => each.Value))
            {
                rows = Filtered(rows, filter.Key, [.. filter]);
            }
        }

        return Keys.Length == 0 ? [(SeriesKey.None, rows)] : Split(rows);
    }

    private (SeriesKey, int[])[] Split(int[] rows) =>
    [
        .. Labels.Split(Keys, rows).Select(series => (Key: new SeriesKey(KeyNames, series.Key), series.Rows))
            .Where(series => series.Key.IsIn(Request.Shard)),
    ];

    private static int[] Filtered(int[] rows, Column column, string[] values)
    {
        string[] labels = Labels.Read(column, rows, text => Labels.Fold(text));
        string[] folded = Array.ConvertAll(values, value => Labels.Fold(value));
        return Array.FindIndex(folded, value => !labels.Contains(value)) is >= 0 and int absent
            ? throw new InputException(
                $"--where: no row{(rows.Length < column.Table.RowCount ? " that is left" : "")} of {column.Table.Grid.Name} has " +
                $"{column.Name} {Names.Quote(values[absent])}. {Names.Suggest(values[absent], labels)}")
            : [.. rows.Where((_, index) => folded.Contains(labels[index]))];
    }
}
