using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>The periods of --every that the files cover whole, within --from and --to. All series share them.</summary>
internal sealed class Coverage
{
    // A stretch without rows that is this long, and longer than all the rest, is more likely a mistyped year than a closed shop.
    private const int SuspectDays = 60, SuspectPeriods = 8;

    private readonly DataRequest request;
    private readonly Spacing every;
    private readonly ReadOptions options;
    private readonly string file;

    public Coverage(IReadOnlyList<Timeline> files, DateRange range, DataRequest request, ReadOptions options)
    {
        (this.request, this.options, every, file) = (request, options, request.Every!, files[0].Name);
        (DateTime first, DateTime last, DateTime[] days) = Extent(files);
        Spacing usual = Spacing.Detect(days) ?? Spacing.Day;
        if (range.From?.Start > last || range.To?.End < first)
        {
            throw DateRange.Empty(new Stamp(first, Precision.Day), new Stamp(last, Precision.Day), file);
        }

        CheckSpacing(usual, Array.FindAll(days, day => range.Contains(new Stamp(day, Precision.Day))));
        bool IsPartial(DateTime end, int side) => every.Length.TotalDays > 1
            && usual.DateOf(usual.IndexOf(end) + side) is var beyond && every.IndexOf(beyond) == every.IndexOf(end);

        // The last price of a period is right however late the file starts, and the first period has no return anyway.
        bool isCut = range.From?.Start > first;
        DateTime start = isCut ? range.From!.Value.Start : first, end = range.To?.End < last ? range.To.Value.End : last;
        bool startsPartly = isCut ? IsPartial(start, -1) && every.DateOf(every.IndexOf(start)) < start : IsPartial(first, -1);
        First = every.IndexOf(first) + (request.Kind != OutcomeKind.Prices && IsPartial(first, -1) ? 1 : 0);
        FirstInRange = every.IndexOf(start) + (startsPartly ? 1 : 0);
        Last = every.IndexOf(end) - (IsPartial(end, 1) ? 1 : 0);
        End = end;
        if (FirstInRange > Last)
        {
            throw new InputException(
                $"{file} covers no whole {every}: the dates in use run from {start:yyyy-MM-dd} to {end:yyyy-MM-dd}.");
        }

        WarnOfPartial(startsPartly && (isCut || request.Kind != OutcomeKind.Prices), start);
        WarnOfPartial(IsPartial(end, 1), end);
    }

    /// <summary>The number of the first whole period, which a lag may reach.</summary>
    public long First { get; }

    public long FirstInRange { get; }

    public long Last { get; }

    /// <summary>The last moment whose rows count.</summary>
    public DateTime End { get; }

    public Stamp StampOf(DateTime start) =>
        new(start, every.IsMonthly ? Precision.Month : every.Length.TotalDays < 1 ? Precision.Time : Precision.Day);

    private (DateTime First, DateTime Last, DateTime[] Days) Extent(IReadOnlyList<Timeline> files)
    {
        (DateTime first, DateTime last, DateTime previous) = (DateTime.MaxValue, DateTime.MinValue, default);
        HashSet<DateTime> days = [];
        foreach (Timeline each in files)
        {
            Stamp[] stamps = each.Stamps
                ?? throw new InputException($"--every needs dates, and {each.Name} has none. --date names the column.");
            if (Stamp.Finest(stamps) is < Precision.Day and var precision && (precision < Precision.Month || !every.IsMonthly))
            {
                throw new InputException(
                    $"--every {every}: the dates of {each.Name} name only the {$"{precision}".ToLowerInvariant()}.");
            }

            foreach (Stamp stamp in stamps)
            {
                if (stamp.IsKnown && stamp.Start != previous)
                {
                    (first, last) = (stamp.Start < first ? stamp.Start : first, stamp.Start > last ? stamp.Start : last);
                    days.Add((previous = stamp.Start).Date);
                }
            }
        }

        return days.Count > 0 ? (first, last, [.. days.Order()]) : throw files[0].DateColumn!.Error(0, "is not a date.");
    }

    private void CheckSpacing(Spacing usual, DateTime[] days)
    {
        if (usual.Length > every.Length && usual.Length.TotalDays >= 7 && days.Length > 3 && !request.IsPortfolio)
        {
            options.Warn(
                Code.AbsentPeriods,
                $"{file} has one date in each {usual}, so with --every {every} most periods have no row and count as 0.");
        }

        for (int i = 1; i < days.Length && !request.IsPortfolio; i++)
        {
            double gap = (days[i] - days[i - 1]).TotalDays;
            if (gap > Math.Max(SuspectDays, SuspectPeriods * every.Length.TotalDays) && 2 * gap > (days[^1] - days[0]).TotalDays)
            {
                options.Warn(
                    Code.AbsentPeriods,
                    $"{file} has no row between {days[i - 1]:yyyy-MM-dd} and {days[i]:yyyy-MM-dd}, and all that time counts as 0. " +
                    "If a date is mistyped, mend it or give --from and --to.");
            }
        }
    }

    private void WarnOfPartial(bool isPartial, DateTime within)
    {
        if (isPartial)
        {
            options.Warn(
                Code.PartialPeriod,
                $"The {every} of {StampOf(every.DateOf(every.IndexOf(within)))} is only partly covered by {file}, and is left out.");
        }
    }
}
