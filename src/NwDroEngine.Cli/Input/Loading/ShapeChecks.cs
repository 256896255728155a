using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>
/// Looks at the dates of a series for signs that its rows are not what the command takes them for, and names the option that helps.
/// </summary>
internal sealed class ShapeChecks
{
    // A shop that shuts on public holidays lacks about 3% of its days.
    private const double OrdinaryAbsence = 0.05;

    // So many equal steps in a row are a spacing and no accident, if such runs make up nearly all of the steps.
    private const int LeastRun = 6;
    private const double LeastShareInRuns = 0.9;

    // The first rows show a table's form as well as all of them do.
    private const int ProbedRows = 5000;
    private const int MostProbedColumns = 12;

    private readonly DataLoader source;
    private readonly DataRequest request;
    private readonly ReadOptions options;
    private readonly int[] rows;
    private readonly Stamp[] dates;

    /// <param name="source">The files.</param>
    /// <param name="rows">The series' rows, oldest first.</param>
    /// <param name="dates">Their dates.</param>
    /// <param name="options">Takes the warnings.</param>
    public ShapeChecks(DataLoader source, int[] rows, Stamp[] dates, ReadOptions options)
    {
        (this.source, request, this.options) = (source, source.Request, options);
        Range used = (source.Range.From ?? source.Range.To) is null ? ..
            : Array.FindIndex(dates, source.Range.Contains) is >= 0 and int first
                ? first..(Array.FindLastIndex(dates, source.Range.Contains) + 1)
            : ..0;
        (this.rows, this.dates) = used.Equals(..) ? (rows, dates) : (rows[used], dates[used]);
    }

    private string File => source.Main.Name;

    public static int MostPerDate(Stamp[] dates)
    {
        int most = 1;
        for (int index = 1, run = 1; index < dates.Length; index++)
        {
            most = Math.Max(most, run = dates[index].Instant == dates[index - 1].Instant ? run + 1 : 1);
        }

        return most;
    }

    /// <summary>Warns or refuses, and gives the value for <see cref="DataSet.RowsPerDate"/>.</summary>
    public int Run()
    {
        int most = source.Pivot is null ? MostPerDate(dates) : 1;
        if (most > 1)
        {
            CheckRepeats();
        }

        if (dates.Length > 2 && !source.Main.IsOrderOnly && !CheckSpacing() && most == 1
            && request is { Kind: OutcomeKind.Demand, Every: null })
        {
            CheckAbsence();
        }

        return request is { GoesByDates: true, Every: null, Kind: not OutcomeKind.Prices } ? most : 1;
    }

    private void CheckRepeats()
    {
        Column? times = TimeOfDay.Find(source.Main.Table);
        bool isHourly = times is not null && !request.IsPortfolio && IsKey([times]);
        Column[]? keys = isHourly ? null : LongFormat();
        string by = string.Join(',', keys?.Select(column => column.Name) ?? []);
        string repeats = Names.List([.. dates.Where((date, index) => index > 0 && date.Instant == dates[index - 1].Instant)
            .Take(ProbedRows).Select(date => $"{date}").Distinct().Take(5)]);
        string leak = !request.IsBacktest || request.Every is not null ? ""
            : request.GoesByDates ? " No row is decided from another of its date."
            : " Until then, each row is decided from the rows above it, even those of its own date.";
        if (keys is not null && request.IsPortfolio)
        {
            throw new InputException(
                $"{File} is in long format: each date has a row for each {by}. Give --pivot {keys[^1].Name} to make each an asset, " +
                $"--where {keys[^1].Name}=VALUE for one, or --date none to take the rows as they stand.");
        }

        if (request is { NeedsPeriods: true, Every: null, Kind: not OutcomeKind.Prices })
        {
            throw new InputException(
                $"--ahead and --cover need one row for each period, but dates repeat in {File}: {repeats}. " +
                (keys is null ? "Give --every day to sum each day's rows." : $"Give --by {By(by)} for a decision for each {by}."));
        }

        string fate = request.Every is null ? "pooled" : "summed";

        // Rows that are told apart by their hour, or by covariates that the user chose, are pooled on purpose.
        bool isMeant = isHourly || keys?.All(source.Covariates.Contains) == true;
        if (keys is not null && (!isMeant || leak.Length > 0))
        {
            options.Warn(
                Code.LongFormat,
                $"{File} is in long format: each date has a row for each {by}, and they are {fate}. " +
                $"Give --by {By(by)} for a decision for each.{leak}");
        }
        else if (request.IsPortfolio ? request.Kind == OutcomeKind.Returns : request.Every is null && (!isMeant || leak.Length > 0))
        {
            string cure = request.IsPortfolio ? "Each such row counts as a return of its own. Remove the copies"
                : isHourly ? "Give --every hour to order the rows by their time"
                : "Each row counts as a whole period. Give --every day to sum each day's rows, and --by COL for several series";
            options.Warn(Code.RepeatedDates, $"Dates repeat in {File}, first {repeats}. {cure}.{leak}");
        }
    }

    private string By(string more) => string.Join(',', [.. source.KeyNames, more]);

    /// <summary>The one or two columns of labels that tell apart the rows of each date, if there are such.</summary>
    private Column[]? LongFormat()
    {
        int count = Math.Min(rows.Length, ProbedRows), distinctDates = dates.Take(count).DistinctBy(date => date.Instant).Count();
        bool IsNamedOutcome(Column column) =>
            (request.Outcomes.Length > 0 || column.IsNumeric && !IsWhole(column))
                && source.Outcomes.Any(outcome => outcome.Column == column);

        // A code that is a number must come on most dates, or any measurement would pass for one.
        bool IsLabel(Column column) => Probe(column).Distinct().Count() is > 1 and int distinct && (column.IsNumeric
            ? IsWhole(column) && distinctDates > 2 && distinct * distinctDates <= 2 * count
            : 2 * distinct <= count);
        Column[] labels =
        [
            .. source.Main.Table.Columns.Where(column => column != source.Main.DateColumn && !IsNamedOutcome(column))
                .OrderBy(column => column.IsNumeric).Take(MostProbedColumns).Where(IsLabel),
        ];
        return 4 * count < 5 * distinctDates ? null : labels.Select(column => new[] { column })
            .Concat(labels.SelectMany((first, index) => labels.Skip(index + 1).Select(second => new[] { first, second })))
            .FirstOrDefault(IsKey);
    }

    private static bool IsWhole(Column column) => column.Mostly(cell => Dates.Digits(cell is [.., '.', '0'] ? cell[..^2] : cell) >= 0);

    private string[] Probe(Column column) => Labels.Read(column, rows[..Math.Min(rows.Length, ProbedRows)], text => text);

    private bool IsKey(Column[] columns)
    {
        (string[] first, string[] last) = (Probe(columns[0]), Probe(columns[^1]));
        HashSet<(long, string, string)> seen = [];
        return Enumerable.Range(0, first.Length).All(index => seen.Add((dates[index].Instant, first[index], last[index])));
    }

    /// <summary>Warns, and gives true, if the rows come at one step and later at another.</summary>
    private bool CheckSpacing()
    {
        (long earlier, long later, int change, int inRuns, int steps) = (0, 0, 0, 0, 0);
        (long step, int length, int start) = (0, 0, 0);
        for (int index = 1; index <= dates.Length; index++)
        {
            long next = index < dates.Length ? Step(dates[index - 1], dates[index]) : -1;
            if (next == 0)
            {
                continue;
            }

            // A weekend, or a night between hourly rows, breaks no run.
            bool isPause = next > step && next <= (step < TimeSpan.TicksPerDay ? 4 * TimeSpan.TicksPerDay : 4 * step) && length > 1
                && index + 1 < dates.Length && Step(dates[index], dates[index + 1]) == step;
            if (next != step && !isPause)
            {
                if (length >= LeastRun)
                {
                    (later, change) = earlier != 0 && later == 0 && step != earlier ? (step, start) : (later, change);
                    (earlier, inRuns) = (earlier == 0 ? step : earlier, inRuns + length);
                }

                (step, length, start) = (next, 0, index - 1);
            }

            (length, steps) = (length + 1, steps + 1);
        }

        // Returns compounded over periods at least as long as both steps are right whatever the step.
        if (later == 0 || inRuns < LeastShareInRuns * (steps - 1)
            || (request.IsPortfolio && request.Every?.Length.Ticks >= Math.Max(earlier, later)))
        {
            return false;
        }

        string effect = request.Every is null ? "Rows on either side are not alike. Give --every to make periods of one length, or"
            : $"If the values are rates, each {request.Every}'s sum is too {(later < earlier ? "large" : "small")} from then on. Give";
        options.Warn(
            Code.SpacingChanges,
            $"The spacing of {File} changes at {dates[change]}, from {Length(earlier)} to {Length(later)}. " +
            $"{effect} --from or --to to keep one side.");
        return true;
    }

    /// <summary>The ticks from one date to the next, with all months alike.</summary>
    private static long Step(Stamp from, Stamp to) => (to.Instant - from.Instant) switch
    {
        >= 28 * TimeSpan.TicksPerDay and <= 33 * TimeSpan.TicksPerDay => 30 * TimeSpan.TicksPerDay,
        >= 23 * TimeSpan.TicksPerHour and <= 25 * TimeSpan.TicksPerHour => TimeSpan.TicksPerDay,
        long ticks => ticks,
    };

    private static string Length(long ticks) =>
        (ticks == 30 * TimeSpan.TicksPerDay ? Spacing.Month : Spacing.Detect([DateTime.UnixEpoch, DateTime.UnixEpoch.AddTicks(ticks)]))
        ?.ToString() is { } text ? (char.IsAsciiDigit(text[0]) ? text : $"1 {text}") : "under a second";

    private void CheckAbsence()
    {
        DateTime[] starts = Stamp.Starts(dates);
        if (Spacing.Detect(starts) is not { } spacing)
        {
            return;
        }

        long expected = spacing.IndexOf(starts[^1]) - spacing.IndexOf(starts[0]) + 1;
        if (spacing.Length.TotalDays < 1)
        {
            // The hours at which there is never a row are closed.
            int days = starts.DistinctBy(start => start.Date).Count();
            expected = Math.Min(expected, (long)days * starts.DistinctBy(start => start.TimeOfDay).Count());
            if (expected > 4 * starts.Length && starts.Length > days)
            {
                options.Warn(
                    Code.RepeatedDates,
                    $"Dates repeat in {File}, at irregular times. Each row counts as a whole period. " +
                    "Give --every day to sum each day's rows.");
                return;
            }

            // Readings taken once a day, at no fixed time, are daily.
            (spacing, expected) = starts.Length > days
                ? (spacing, expected)
                : (Spacing.Day, (starts[^1].Date - starts[0].Date).Days + 1);
        }

        if (expected - starts.Length > Math.Max(1, OrdinaryAbsence * expected))
        {
            string unit = $"{spacing}", every = unit is "hour" or "week" or "month" ? unit : "day";
            string units = unit.Contains(' ') ? $"periods of {unit}" : $"{unit}s";
            options.Warn(
                Code.AbsentPeriods,
                $"{expected - starts.Length} of {expected} {units} from {dates[0]} to {dates[^1]} are absent from {File}. " +
                $"If nothing was sold then, give --every {every} to count them as 0.");
        }
    }
}
