using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>
/// Builds one series' history: sorts its rows, makes periods and returns, keeps the range, joins, lags, and reads the cells in use.
/// </summary>
internal sealed class SeriesLoader
{
    // Rarer blanks than this in a column of labels may be lost data.
    private const double FewBlanks = 0.1;

    private readonly DataLoader source;
    private readonly DataRequest request;
    private readonly SeriesKey key;
    private readonly ReadOptions options;
    private readonly Layout layout;
    private readonly int rowsPerDate = 1;
    private Axis axis;

    // With prices, each asset's returns along the axis.
    private ColumnValues[]? returns;

    // The places on the axis of the history's rows, and their matches in each joined file.
    private int[] positions = [];
    private JoinMatch[] matches = [];

    public SeriesLoader(DataLoader source, SeriesKey key, int[] rows, ReadOptions options)
    {
        (this.source, request, this.key, this.options) = (source, source.Request, key, options);
        Timeline file = source.Main;
        (int[] order, Stamp[]? dates) = file.InOrder(rows, request.Every is null && source.Pivot is null ? options : null);
        if (dates is not null && request is { NeedsPeriods: true, Every: null, Pivot: null } && Stamp.Finest(dates) == Precision.Day
            && ShapeChecks.MostPerDate(dates) > 1 && source.WithTimes is { } timed)
        {
            (order, dates) = timed.InOrder(rows, options);
        }

        if (dates is not null && request.Kind != OutcomeKind.Points)
        {
            rowsPerDate = new ShapeChecks(source, order, dates, options).Run();
        }

        layout = new Layout(source, key, order, dates, options);
        axis = layout.Axis;
    }

    public DataSet Load()
    {
        if (request.Kind == OutcomeKind.Prices)
        {
            TakeReturns();
        }

        positions = InRange();
        int[] assets = new int[request.Covariates.Length];
        for (int covariate = 0; covariate < assets.Length; covariate++)
        {
            assets[covariate] = OutcomeNamedBy(covariate);
        }

        if (source.Joins.Length > 0 || request.Lag > 0 || request.Lags.Length > 0)
        {
            MatchAndTrim(assets);
        }

        if (positions.Length > request.LastRows)
        {
            positions = positions[^request.LastRows..];
            matches = Array.ConvertAll(source.Joins, Match);
        }

        var outcomes = new ColumnValues[layout.Outcomes.Length];
        for (int index = 0; index < outcomes.Length; index++)
        {
            outcomes[index] = Outcome(index, positions);
        }

        var covariates = new ColumnValues[assets.Length];
        for (int index = 0; index < covariates.Length; index++)
        {
            covariates[index] = assets[index] >= 0 ? Outcome(assets[index], Earlier(request.LagOf(index))) : Covariate(index);
        }

        ColumnValues? weights = source.Weight is { } weight
            ? Other(weight, Reduction.Mean, rows => ColumnValues.OfNumbers(weight, rows, options))
            : null;
        var data = new DataSet(source.Main, layout.Main.RowsAt(axis.SlotsAt(positions)), outcomes, covariates, weights)
        {
            Dates = axis.Keep(positions).Dates,
            SoldOut = source.SoldOut is { } flag ? Other(flag, Reduction.Sum, rows => ColumnValues.OfTruths(flag, rows)) : null,
            Spacing = request.Every,
            RowsPerDate = rowsPerDate,
        };
        return new DataChecks(request, options).Apply(data);
    }

    private int[] InRange()
    {
        if (source.Coverage is not { } coverage)
        {
            return source.Range.Positions(axis.Dates, axis.Slots.Length, source.Main.Name);
        }

        int[] kept = Array.FindAll(
            Timeline.Sequence(axis.Slots.Length),
            position => request.Every!.IndexOf(axis.Dates![position].Start) >= coverage.FirstInRange);
        return kept.Length > 0 ? kept : throw new InputException($"No whole {request.Every} in use has a row of {source.Main.Name}.");
    }

    /// <summary>Reads the prices from a little before the range, since its first return and the lags need those.</summary>
    private void TakeReturns()
    {
        int[] range = InRange();
        long reach = 1L + PriceReturns.LongestHoliday + request.Lags.Append(request.Lag).Max();
        int start = (int)Math.Max(0, range[0] - reach);
        axis = axis.Keep([.. Enumerable.Range(start, range[^1] - start + 1)]);
        int[] all = Timeline.Sequence(axis.Slots.Length);
        (int[] ends, returns) = PriceReturns.Of([.. layout.Outcomes.Select((_, index) => Outcome(index, all))], axis.Dates, options);
        axis = axis.Keep(ends);
    }

    /// <summary>The outcome whose earlier values a covariate holds, or -1. They must be known when the decision is made.</summary>
    private int OutcomeNamedBy(int covariate)
    {
        Column? column = source.Covariates[covariate];
        string name = request.Covariates[covariate];
        int index = column is null
            ? Names.IndexOf(name, Array.ConvertAll(layout.Outcomes, each => each.Outcome.Name), "--covariates")
            : Array.FindIndex(layout.Outcomes, each => each.Outcome.Column == column && !request.Counts);
        if (index < 0 && column is null)
        {
            throw new UsageException(Table.NoColumn(name, source.Tables()).Message);
        }

        int least = Math.Max(request.Ahead, rowsPerDate);
        if ((index >= 0 || column == source.SoldOut) && request.LagOf(covariate) < least)
        {
            string lag = least == 1 && request.Covariates.Length == 1 ? "1" : $"{name}={least}";
            string reason = least == 1 ? ""
                : request.Ahead == least ? $", known only {least} periods later" : $", and {least} rows share a date";
            throw new UsageException(
                $"'{column?.Name ?? name}' is both a covariate and an outcome{reason}. To use its earlier values, give --lag {lag}.");
        }

        return index >= 0 && layout.Outcomes[index].Track is not null ? index : -1;
    }

    /// <summary>
    /// Files seldom cover the same years, and a lag has nothing to reach at the start. Gaps in the middle are missing values.
    /// </summary>
    private void MatchAndTrim(int[] assets)
    {
        int LagIn(Table? table) => Enumerable.Range(0, assets.Length)
            .Where(index => (assets[index] >= 0 ? source.Main.Table : source.Covariates[index]!.Table) == table)
            .Select(request.LagOf).DefaultIfEmpty().Max();
        matches = Array.ConvertAll(source.Joins, Match);
        int count = positions.Length, own = LagIn(source.Main.Table);
        int[] lags = Array.ConvertAll(matches, match => LagIn(match.Table));
        int[] reached = Array.FindAll(
            Timeline.Sequence(count),
            i => positions[i] >= own && Enumerable.Range(0, lags.Length).All(f => matches[f].Reaches(i, lags[f])));
        if (reached.Length == 0)
        {
            throw new InputException($"No row of {source.Main.Name} is left after --join and --lag {lags.Append(own).Max()}.");
        }

        if (reached[^1] - reached[0] + 1 < count)
        {
            positions = positions[reached[0]..(reached[^1] + 1)];
            matches = Array.ConvertAll(source.Joins, Match);
            string reason = matches.Length > 0 ? "the joined files do not cover them" : "--lag reaches before the first row";
            options.Warn(
                Code.EndsLeftOut,
                $"{count - positions.Length} of {count} rows at the ends of {source.Main.Name} are left out: {reason}.");
        }
    }

    private JoinMatch Match(Join join) => new(
        source.Main, layout.Main.RowsAt(axis.SlotsAt(positions)), axis.Keep(positions).Dates, join.File, join.RowsOf(key), request);

    private int[] Earlier(int lag) => lag == 0 ? positions : Array.ConvertAll(positions, position => Math.Max(position - lag, -1));

    private JoinMatch? MatchOf(Column column) => Array.Find(matches, match => match.Table == column.Table);

    private ColumnValues Outcome(int index, int[] at)
    {
        if (returns is not null)
        {
            return returns[index].Keep(at);
        }

        ((string name, Column column), Track? track) = layout.Outcomes[index];
        ColumnValues Read(int[] rows) => request.Counts
            ? new ColumnValues(column, rows, Array.ConvertAll(rows, _ => 1.0))
            : ColumnValues.OfNumbers(column, rows, options);
        Reduction reduction = request.Kind switch
        {
            OutcomeKind.Prices => Reduction.Last,
            OutcomeKind.Returns => request.Percent ? Reduction.CompoundPercent : Reduction.Compound,
            _ => Reduction.Sum,
        };
        ColumnValues series = track?.Numbers(axis.SlotsAt(at), reduction, Read, request.IsPortfolio ? null : OnGapsInSums)
            ?? Read(MatchOf(column)?.Exact() ?? throw new UsageException($"Prices in a joined file need dates in {source.Main.Name}."));
        return series with { Name = name };
    }

    private void OnGapsInSums(ColumnValues rows, List<int> gaps)
    {
        string place = rows.Place(gaps[0]);
        if (!request.DropMissing)
        {
            throw new InputException(
                $"{place}: the value is missing ({Names.Quote(rows.Column[rows.Rows[gaps[0]]])}). " +
                $"{(gaps.Count > 1 ? $"So are {gaps.Count - 1} more. " : "")}Give --drop-missing to leave out such rows.");
        }

        options.Warn(
            Code.RowsDropped, $"Dropped {gaps.Count} rows for missing values, first {place}. The sums of their periods lack them.");
    }

    private ColumnValues Other(Column column, Reduction reduction, Func<int[], ColumnValues> read) =>
        MatchOf(column) is { } match ? read(match.Exact()) : layout.Main.Numbers(axis.SlotsAt(positions), reduction, read);

    private ColumnValues Covariate(int index)
    {
        Column column = source.Covariates[index]!;
        bool isDeclared = source.IsDeclaredCategory(index), isNumeric = !isDeclared && column.IsNumeric;
        ColumnValues Read(int[] rows) => isNumeric ? ReadNumbers(column, rows) : ReadCategories(column, rows, isDeclared);
        int lag = request.LagOf(index);
        if (MatchOf(column) is { } match)
        {
            return Read(match.Rows(column, lag, options));
        }

        int[] slots = axis.SlotsAt(Earlier(lag));
        ColumnValues series = isNumeric ? layout.Main.Numbers(slots, Reduction.Mean, Read) : Read(layout.Main.RowsAt(slots));
        return request.Every is null ? series : FilledInEmptyPeriods(series, lag);
    }

    /// <summary>
    /// A period with no row has no covariates either. It takes those of the last that has, or of its day a week before.
    /// </summary>
    private ColumnValues FilledInEmptyPeriods(ColumnValues series, int lag)
    {
        Stamp[] dates = axis.Keep(positions).Dates!;
        int week = request.Every == Spacing.Day && !request.IsPortfolio && DataChecks.FollowsWeekday(series, dates) ? 7 : 1;
        int[] from = Timeline.Sequence(dates.Length);
        int first = Array.FindIndex(series.Rows, row => row >= 0), filled = 0;
        for (int index = 0; index < from.Length && first >= 0; index++)
        {
            if (series.Rows[index] < 0 && positions[index] >= lag)
            {
                (from[index], filled) = (index < first ? first : from[index - (index >= week ? week : 1)], filled + 1);
            }
        }

        if (filled > 0 && week == 1)
        {
            options.Warn(
                Code.CarriedForward,
                $"{filled} of {from.Length} periods have no row, and take the last '{series.Name}' known. " +
                "--join can give every period its own.");
        }

        return series.Keep(from);
    }

    private ColumnValues ReadNumbers(Column column, int[] rows)
    {
        try
        {
            return ColumnValues.OfNumbers(column, rows, options);
        }
        catch (InputException fault)
        {
            throw new InputException($"{fault.Message} If the column holds labels, give --categories {column.Name}.");
        }
    }

    /// <summary>A blank is a category, as in a column of holidays. Only --drop-missing takes a minority of blanks for gaps.</summary>
    private ColumnValues ReadCategories(Column column, int[] rows, bool isDeclared)
    {
        int[] blanks = Array.FindAll(rows, row => row >= 0 && column[row].IsEmpty);
        bool keepsBlanks = !request.DropMissing || 2 * blanks.Length > rows.Length;
        if (keepsBlanks && blanks.Length > 0 && blanks.Length < FewBlanks * rows.Length)
        {
            options.Warn(
                Code.BlankLabels,
                $"{column.Place(blanks[0])}: a blank label is a category of its own, here in {blanks.Length} of {rows.Length} rows. " +
                "--drop-missing leaves them out.");
        }

        return ColumnValues.OfCategories(column, rows, label => label == Labels.Blank ? keepsBlanks : isDeclared);
    }
}
