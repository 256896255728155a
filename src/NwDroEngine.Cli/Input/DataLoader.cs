namespace NwDroEngine.Cli.Input;

/// <summary>Builds a history from its files: sorts by date, keeps the range, joins, lags, and reads the columns in use.</summary>
internal sealed class DataLoader
{
    private readonly DataRequest request;
    private readonly ReadOptions options;

    // The main file comes first. positions[f][i] is where the history's row i stands in the time order of file f, or -1.
    private readonly List<Timeline> files = [];
    private readonly List<int[]> positions = [];

    private DataLoader(DataRequest request, ReadOptions options)
    {
        this.request = request;
        this.options = options;
    }

    private Timeline Main => files[0];

    public static DataSet Load(DataRequest request, ReadOptions options)
    {
        var loader = new DataLoader(request, options);
        loader.ReadFiles();
        return MissingValues.Resolve(loader.ReadColumns(), request.DropMissing, options.Warn);
    }

    private void ReadFiles()
    {
        files.Add(Read(request.Path, request.Table));
        positions.Add(DateRange.Positions(Main, request.From, request.To, options));
        foreach (string path in request.Joins)
        {
            files.Add(Read(path, request.JoinTable));
            positions.Add(Join.Positions(Main, Rows(0, 0), files[^1]));
        }
    }

    private Timeline Read(string path, string? choice)
    {
        string[] wanted = [.. request.Outcomes, .. request.Covariates];
        Table table = TableFile.Read(path, choice, wanted, options);
        if (request.DateColumn == DataRequest.NoDates)
        {
            return Timeline.Undated(table);
        }

        Column? dates = request.DateColumn is not { } name ? null : files.Count == 0 ? table.Get(name) : table.Find(name);
        dates ??= Timeline.FindDateColumn(table, wanted);
        dates = request.DropMissing && dates is not null ? WithoutGaps(dates) : dates;
        return Timeline.Of(
            dates?.Table ?? table, dates, exact: request.Joins.Length > 0 || (request.From ?? request.To) is not null, options);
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

        options.Warn($"Dropped {count - dated.RowCount} of {count} rows of {dated.Grid.Name} for missing dates.");
        return dated.Columns[dates.Index];
    }

    private DataSet ReadColumns()
    {
        Column[] covariates = FindAll(request.Covariates);
        Column[] categories = FindAll(request.Categories);
        Column? weight = request.Weight is not { } name ? null : request.WeightIsOptional ? Main.Table.Find(name) : Find(name);
        Column[] outcomes = request.Outcomes.Length > 0
            ? FindAll(request.Outcomes)
            : DefaultOutcomes.Of(Main, [.. covariates, weight], options);
        CheckRoles(outcomes, covariates, categories);
        if (request.Lag > 0 || files.Count > 1)
        {
            TrimUnmatchedEnds(covariates);
        }

        return new DataSet(
            Main,
            Rows(0, 0),
            Array.ConvertAll(outcomes, ReadNumbers),
            Array.ConvertAll(covariates, column => ReadCovariate(column, Array.IndexOf(categories, column) >= 0)),
            weight is null ? null : ReadNumbers(weight));
    }

    private void CheckRoles(Column[] outcomes, Column[] covariates, Column[] categories)
    {
        foreach (Column column in covariates)
        {
            if (request.Lag == 0 && Array.IndexOf(outcomes, column) >= 0)
            {
                throw new InputException(
                    $"'{column.Name}' is both a covariate and an outcome. To use its earlier values, give --lag 1.");
            }
        }

        foreach (Column column in categories)
        {
            if (Array.IndexOf(covariates, column) < 0)
            {
                throw new InputException($"--categories: '{column.Name}' is not among the --covariates.");
            }
        }
    }

    private Series ReadNumbers(Column column) => Series.OfNumbers(column, Rows(FileOf(column), 0), options);

    private Series ReadCovariate(Column column, bool isCategory)
    {
        int[] rows = Rows(FileOf(column), request.Lag);
        return isCategory || !column.IsNumeric
            ? Series.OfCategories(column, rows, isCategory)
            : Series.OfNumbers(column, rows, options);
    }

    private int FileOf(Column column) => files.FindIndex(file => file.Table == column.Table);

    /// <summary>
    /// The rows of a file's table that belong to the history's rows, or stand a lag before them; -1 where there is none.
    /// </summary>
    private int[] Rows(int file, int lag)
    {
        int[] rows = new int[positions[file].Length];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = positions[file][i] < lag ? -1 : files[file].Order[positions[file][i] - lag];
        }

        return rows;
    }

    private Column[] FindAll(string[] names)
    {
        Column[] columns = Array.ConvertAll(names, Find);
        for (int i = 0; i < columns.Length; i++)
        {
            if (Array.IndexOf(columns, columns[i]) < i)
            {
                throw new InputException($"The column '{columns[i].Name}' is listed twice.");
            }
        }

        return columns;
    }

    private Column Find(string name)
    {
        Column? found = null;
        foreach (Timeline file in files)
        {
            Column? column = file.Table.Find(name);
            if (found is not null && column is not null)
            {
                options.Warn($"Both {found.Table.Grid.Name} and {file.Table.Grid.Name} have a column '{name}'; the first is used.");
            }

            found ??= column;
        }

        return found ?? throw Table.NoColumn(name, files.ConvertAll(file => file.Table));
    }

    /// <summary>
    /// Files seldom cover the same years, and a lag has nothing to reach at the start. Gaps in the middle are missing values.
    /// </summary>
    private void TrimUnmatchedEnds(Column[] covariates)
    {
        int[] lags = [.. files.Select(file => covariates.Any(column => column.Table == file.Table) ? request.Lag : 0)];
        int count = positions[0].Length;
        int[] matched =
            [.. Enumerable.Range(0, count).Where(i => Enumerable.Range(0, files.Count).All(f => positions[f][i] >= lags[f]))];
        if (matched.Length == 0)
        {
            throw new InputException($"No row of {Main.Table.Grid.Name} is left after --join and --lag {request.Lag}.");
        }

        for (int file = 0; file < files.Count; file++)
        {
            positions[file] = positions[file][matched[0]..(matched[^1] + 1)];
        }

        if (positions[0].Length < count)
        {
            string reason = files.Count > 1 ? "the joined files do not cover them" : "--lag reaches before the first row";
            options.Warn(
                $"{count - positions[0].Length} of {count} rows at the ends of {Main.Table.Grid.Name} are left out: {reason}.");
        }
    }
}
