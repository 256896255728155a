using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Lays the rows of one series along one axis of time: as they stand, by the dates of all its assets, or in periods.</summary>
internal sealed class Layout
{
    private readonly DataLoader source;
    private readonly ReadOptions options;

    /// <param name="source">The files.</param>
    /// <param name="key">The series.</param>
    /// <param name="rows">Its rows of the main table, oldest first.</param>
    /// <param name="dates">Their dates.</param>
    /// <param name="options">Takes the warnings.</param>
    public Layout(DataLoader source, SeriesKey key, int[] rows, Stamp[]? dates, ReadOptions options)
    {
        (this.source, this.options) = (source, options);
        DataRequest request = source.Request;
        bool alignsDates = source.Pivot is not null || source.Files.Length > 1
            || (request.Kind == OutcomeKind.Prices && dates is not null);
        if (request.Every is null && !alignsDates)
        {
            (Axis, Main) = (new Axis(Timeline.Sequence(rows.Length), dates), new Track(rows));
            Outcomes = Array.ConvertAll(source.Outcomes, outcome => (outcome, outcome.Column.Table == source.Main.Table ? Main : null));
            return;
        }

        Strand main = new(source.Main, rows, dates ?? throw Undated(source.Main));
        (OutcomeColumn Outcome, Strand Strand)[] outcomes = source.Pivot is null ? Gathered(main, key) : Pivoted(main);
        Strand[] strands = [.. outcomes.Select(each => each.Strand).Prepend(main).Distinct()];
        (Axis, Track[] tracks) = request.Every is { } every ? InPeriods(strands, every) : ByDate(strands, outcomes);
        Main = tracks[0];
        Outcomes = Array.ConvertAll(outcomes, each => (each.Outcome, (Track?)tracks[Array.IndexOf(strands, each.Strand)]));
    }

    public Axis Axis { get; }

    /// <summary>The rows of the main table.</summary>
    public Track Main { get; }

    /// <summary>Each outcome with its rows, or with null if they are to be matched from a joined file.</summary>
    public (OutcomeColumn Outcome, Track? Track)[] Outcomes { get; }

    private static InputException Undated(Timeline file) =>
        new($"The assets are matched by date, and {file.Name} has no dates. --date names the column.");

    private (OutcomeColumn, Strand)[] Gathered(Strand main, SeriesKey key)
    {
        var strands = new Dictionary<Table, Strand> { [main.File.Table] = main };
        Strand Of(Table table)
        {
            Join? join = Array.Find(source.Joins, each => each.File.Table == table);
            Timeline file = join?.File ?? Array.Find(source.Files, each => each.Table == table)!;
            int[] rows = join?.RowsOf(key) ?? file.InOrder(Timeline.Sequence(table.RowCount), options).Rows;
            return new Strand(file, rows, file.Stamps is null ? throw Undated(file) : file.DatesOf(rows));
        }

        foreach (Table table in source.Outcomes.Select(outcome => outcome.Column.Table).Where(table => !strands.ContainsKey(table)))
        {
            strands[table] = Of(table);
        }

        return Array.ConvertAll(source.Outcomes, outcome => (outcome, strands[outcome.Column.Table]));
    }

    private (OutcomeColumn, Strand)[] Pivoted(Strand main) => Array.ConvertAll(Labels.Split([source.Pivot!], main.Rows), asset =>
        asset.Key[0].Length == 0
            ? throw new InputException($"{source.Pivot!.Place(asset.Rows[0])}: the asset's name is missing.")
            : (source.Outcomes[0] with { Name = asset.Key[0] }, new Strand(main.File, asset.Rows, main.File.DatesOf(asset.Rows))));

    private (Axis, Track[]) InPeriods(Strand[] strands, Spacing every)
    {
        Coverage coverage = source.Coverage!;
        long first = Math.Max(
            coverage.First, strands.Where(strand => strand.Rows.Length > 0).Min(strand => every.IndexOf(strand.Dates[0].Start)));
        PeriodGroups? groups = null;
        Track[] tracks = Array.ConvertAll(strands, strand =>
        {
            int count = Array.FindLastIndex(strand.Dates, date => date.Start <= coverage.End) + 1;
            groups =
                new PeriodGroups(Stamp.Starts(strand.Dates).AsSpan(0, count), every, every.DateOf(first), every.DateOf(coverage.Last));
            return new Track(count < strand.Rows.Length ? strand.Rows[..count] : strand.Rows, groups);
        });

        // A period in which nothing was traded has no return, and certainly not one of 0.
        var axis = new Axis(Timeline.Sequence(groups!.Count), Array.ConvertAll(groups.Dates(), coverage.StampOf));
        bool HasRows(int slot) => Array.Exists(tracks, track => track.RowAt(slot) >= 0);
        return (source.Request.IsPortfolio ? axis.Keep(Array.FindAll(axis.Slots, HasRows)) : axis, tracks);
    }

    private (Axis, Track[]) ByDate(Strand[] strands, (OutcomeColumn Outcome, Strand Strand)[] outcomes)
    {
        Precision precision = source.Files.Min(file => Stamp.Finest(file.Stamps!));
        long Key(Stamp date) => date.Period(precision);
        Stamp[] dates = [.. strands.SelectMany(strand => strand.Dates).DistinctBy(Key).OrderBy(Key)];
        long[] keys = Array.ConvertAll(dates, Key);
        Track[] tracks = Array.ConvertAll(strands, strand =>
        {
            Column[] columns = [.. outcomes.Where(each => each.Strand == strand).Select(each => each.Outcome.Column)];
            int[] rows = new int[keys.Length];
            Array.Fill(rows, -1);
            List<string> repeats = [];
            for (int i = 0; i < strand.Rows.Length; i++)
            {
                ref int row = ref rows[Array.BinarySearch(keys, strand.Dates[i].Period(precision))];
                if (row >= 0 && columns.Length > 0)
                {
                    RequireSame(strand.File, columns, row, strand.Rows[i]);
                    repeats.Add($"{strand.Dates[i]}");
                }

                row = row < 0 ? strand.Rows[i] : row;
            }

            if (repeats.Count > 0)
            {
                options.Warn(
                    Code.RepeatedDates, $"{strand.File.Name} repeats rows, which count once: {Names.List([.. repeats.Distinct()])}.");
            }

            return new Track(rows);
        });
        return (new Axis(Timeline.Sequence(keys.Length), dates), tracks);
    }

    private static void RequireSame(Timeline file, Column[] columns, int first, int second)
    {
        if (Array.Find(columns, column => !column[first].SequenceEqual(column[second])) is { } column)
        {
            throw file.DateColumn!.Error(
                second,
                $"is a duplicate: line {file.Table.Line(first)} has the same date and another '{column.Name}'. " +
                "Keep one, or give --every day to combine each day's rows.");
        }
    }

    /// <summary>The rows of one file or asset, oldest first, with their dates.</summary>
    private sealed class Strand(Timeline file, int[] rows, Stamp[] dates)
    {
        public Timeline File => file;

        public int[] Rows => rows;

        public Stamp[] Dates => dates;
    }
}
