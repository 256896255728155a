using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>A joined file. One that has key columns holds its own rows for each series.</summary>
internal sealed class Join
{
    private readonly KeyedRows keyed;
    private readonly int[]? shared;

    public Join(Timeline file, string[] keyColumns, ReadOptions options)
    {
        File = file;
        keyed = new KeyedRows(file.Table, keyColumns);
        shared = keyed.Columns.Length == 0 ? file.InOrder(keyed.Of(SeriesKey.None), options).Rows : null;
    }

    public Timeline File { get; }

    /// <summary>The rows for a series, oldest first.</summary>
    public int[] RowsOf(SeriesKey key) => shared ?? (keyed.Of(key) is { Length: > 0 } rows
        ? File.InOrder(rows, null).Rows
        : throw new InputException($"{File.Name} has no row for this series."));
}

/// <summary>
/// Matches the rows of a history with those of a joined file, by date or, where either has no dates, by the text of the first
/// column. A row without a match may take the last value known by then, and never takes a later one.
/// </summary>
internal sealed class JoinMatch
{
    private readonly Timeline file;
    private readonly DataRequest request;
    private readonly int[] order;

    // For each row of the history: the position in that order of the row for its own date or period, and of the last row by then.
    private readonly int[] own, latest;
    private readonly Stamp[]? dates, theirs;

    // The joined file's periods, if each holds several of the history's, as months hold days.
    private readonly Spacing? longer;

    /// <param name="history">The main file.</param>
    /// <param name="rows">The history's rows in it.</param>
    /// <param name="dates">Their dates.</param>
    /// <param name="file">The joined file.</param>
    /// <param name="order">Its rows, oldest first.</param>
    /// <param name="request">The options in use.</param>
    public JoinMatch(Timeline history, int[] rows, Stamp[]? dates, Timeline file, int[] order, DataRequest request)
    {
        (this.file, this.order, this.request) = (file, order, request);
        (this.dates, theirs) = dates is null || file.Stamps is null ? (null, null) : (dates, file.DatesOf(order));
        (own, latest) = (new int[rows.Length], new int[rows.Length]);
        if (theirs is null)
        {
            MatchTexts(history, rows);
        }
        else
        {
            longer = LongerPeriods(dates!, theirs);
            MatchDates(history, rows);
        }

        if (Array.TrueForAll(request.GoesByDates || longer is not null ? latest : own, position => position < 0))
        {
            string Span(Timeline each, int[] of, Stamp[]? stamps) => stamps is null
                ? $"{Names.Quote(each.Table[of[0], 0])} to {Names.Quote(each.Table[of[^1], 0])}"
                : $"'{stamps[0]}' to '{stamps[^1]}'";
            throw new InputException(
                $"{history.Name} and {file.Name} have no rows to join: " +
                $"the first has {Span(history, rows, this.dates)}, the second {Span(file, order, theirs)}.");
        }
    }

    public Table Table => file.Table;

    /// <summary>The joined table's row for each of the history's, or -1, with no value carried forward.</summary>
    public int[] Exact() => Array.ConvertAll(own, position => position < 0 ? -1 : order[position]);

    /// <summary>Whether the file reaches a row of the history. The rows at the ends that it does not reach are left out.</summary>
    public bool Reaches(int index, int lag) => request.GoesByDates && theirs is not null ? Position(index, lag) >= 0
        : longer is not null
            ? Position(index, lag) >= 0 && longer.IndexOf(dates![index].Start) - longer.IndexOf(theirs![^1].Start) <= lag
        : own[index] >= lag;

    /// <summary>The joined table's row that gives a covariate to each of the history's, or -1.</summary>
    public int[] Rows(Column column, int lag, ReadOptions options)
    {
        // With --drop-missing alone, a gap is a missing value and its row goes.
        bool carries = theirs is not null && (request.GoesByDates || longer is not null || (lag > 0 && !request.DropMissing));
        int[] known = carries ? LastKnown(column) : [], rows = new int[own.Length];
        (int carried, int first) = (0, 0);
        for (int index = 0; index < rows.Length; index++)
        {
            int position = carries || own[index] >= 0 ? Position(index, lag) : -1;
            int taken = carries && position >= 0 && known[position] >= 0 ? known[position] : position;
            rows[index] = taken < 0 ? -1 : order[taken];
            bool isStale = own[index] < 0 && taken >= 0 && (lag == 0 || (index > 0 && own[index - 1] < 0 && IsAfterEnd(index)));
            if (taken != position || (isStale && (longer is null || IsAfterEnd(index))))
            {
                first = carried++ == 0 ? index : first;
            }
        }

        if (carried > 0)
        {
            options.Warn(
                Code.CarriedForward,
                $"{file.Name} has no '{column.Name}' for {carried} of {rows.Length} rows, first for {dates![first]}. " +
                "They take the last value known by then.");
        }

        if (lag == 0 && longer is { IsMonthly: true } && theirs![0].Start.Day == 1)
        {
            options.Warn(
                Code.LongerPeriods,
                $"Each '{column.Name}' of {file.Name} serves from the first day of its {longer}. " +
                "If it is known only later, give --lag.");
        }

        return rows;
    }

    /// <summary>Only the calendar's own units count, since a file with gaps may happen to have a longer step.</summary>
    private static Spacing? LongerPeriods(Stamp[] dates, Stamp[] theirs) =>
        Spacing.Detect(Stamp.Starts(theirs)) is { } spacing && Spacing.Detect(Stamp.Starts(dates))?.Length < spacing.Length
        && (spacing.Length.TotalHours is 1 or 24 or 168 || (spacing.IsMonthly && spacing.Length.Days is 30 or 90 or 360))
        && theirs.Length > 0.8 * (spacing.IndexOf(theirs[^1].Start) - spacing.IndexOf(theirs[0].Start))
            ? spacing
            : null;

    private static InputException Duplicate(Timeline timeline, Column column, int row, int earlier, string what) => column.Error(
        row, $"is a duplicate: line {timeline.Table.Line(earlier)} has the same {what}. A join needs one row for each.");

    /// <summary>A row in a gap stands between two of the joined file's, so the one before it is already one row earlier.</summary>
    private int Position(int index, int lag) => Math.Max(-1, own[index] >= 0 ? own[index] - lag : latest[index] - Math.Max(lag - 1, 0));

    private bool IsAfterEnd(int index) => latest[index] == order.Length - 1
        && (longer is null || longer.IndexOf(dates![index].Start) > longer.IndexOf(theirs![^1].Start) + 1);

    /// <summary>For each position, the last at or before it that has a value, or -1. Among labels a blank is a value.</summary>
    private int[] LastKnown(Column column)
    {
        bool isNumeric = column.IsNumeric;
        int[] known = new int[order.Length];
        for (int position = 0, last = -1; position < known.Length; position++)
        {
            ReadOnlySpan<char> cell = column[order[position]];
            bool isMissing = isNumeric ? MissingMarks.IsMissingNumber(cell) : !cell.IsEmpty && MissingMarks.IsMissingText(cell);
            known[position] = last = isMissing ? last : position;
        }

        return known;
    }

    private void MatchTexts(Timeline history, int[] rows)
    {
        Dictionary<string, int> Index(Timeline timeline, int[] of)
        {
            var positions = new Dictionary<string, int>(of.Length);
            for (int position = 0; position < of.Length; position++)
            {
                string key = Names.Fold(timeline.Table[of[position], 0]);
                if (!positions.TryAdd(key, position))
                {
                    throw Duplicate(timeline, timeline.Table.Columns[0], of[position], of[positions[key]], "key");
                }
            }

            return positions;
        }

        Dictionary<string, int> found = Index(file, order);
        _ = request.GoesByDates ? null : Index(history, rows);
        for (int index = 0; index < rows.Length; index++)
        {
            own[index] = latest[index] = rows[index] < 0 ? -1 : found.GetValueOrDefault(Names.Fold(history.Table[rows[index], 0]), -1);
        }
    }

    private void MatchDates(Timeline history, int[] rows)
    {
        (Precision ours, Precision finest) = (Stamp.Finest(dates!), Stamp.Finest(theirs!));
        Precision precision = ours < finest ? ours : finest;
        long[] keys = Array.ConvertAll(theirs!, date => date.Period(precision));

        // Of several rows within one of the history's periods, only the one at its very start is known by then.
        if (request.GoesByDates && keys.Distinct().Count() < keys.Length)
        {
            precision = finest;
            keys = Array.ConvertAll(theirs!, date => date.Period(precision));
        }

        string unit = $"{precision}".ToLowerInvariant();
        for (int position = 1; position < keys.Length; position++)
        {
            if (keys[position] == keys[position - 1])
            {
                throw Duplicate(file, file.DateColumn!, order[position], order[position - 1], unit);
            }
        }

        for (int index = 0; index < rows.Length; index++)
        {
            if (index > 0 && dates![index].Instant == dates[index - 1].Instant && !request.GoesByDates)
            {
                throw Duplicate(history, history.DateColumn!, rows[index], rows[index - 1], unit);
            }

            int found = Array.BinarySearch(keys, dates![index].Period(precision));
            int position = latest[index] = found >= 0 ? found : ~found - 1;
            bool isWithin = longer is not null && position >= 0 && (longer.IsMonthly
                ? longer.IndexOf(dates[index].Start) == longer.IndexOf(theirs![position].Start)
                : dates[index].Start - theirs![position].Start < longer.Length);
            own[index] = found >= 0 || isWithin ? position : -1;
        }
    }
}
