using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>The last step of loading: settles the missing values, and looks at the values for signs of a mistake.</summary>
internal sealed class DataChecks(DataRequest request, ReadOptions options)
{
    private const int MostWildNamed = 5;

    // Two rows for each day of the week, or for each month, show that a column follows it.
    private const int LeastRowsPerCycle = 2;

    /// <summary>Whether a covariate varies, and is the same on all dates that fall on one day of the week.</summary>
    public static bool FollowsWeekday(ColumnValues series, Stamp[] dates) => Follows(series, dates, date => (int)date.DayOfWeek, 7, 13);

    public DataSet Apply(DataSet data)
    {
        if (request is { Kind: OutcomeKind.Returns, TrustsReturns: false })
        {
            Assets.RefusePrices(data, request.Percent);
        }

        string cure = request.IsPortfolio && !request.AllowsListings && Array.Exists(data.Outcomes, IsPartlyListed)
            ? " If assets list and delist, --window N uses those that have all of the last N rows."
            : "";
        data = MissingValues.Resolve(WithoutEmptyEnds(data), request.DropMissing, request.AllowsListings, options, cure);
        if (request.Kind == OutcomeKind.Points)
        {
            return data;
        }

        if (request.Kind == OutcomeKind.Returns)
        {
            Assets.WarnOfUnits(data, request.Percent, options);
        }

        foreach (ColumnValues series in data.AllSeries)
        {
            WarnOfWild(series);
        }

        if (request.Lag > 0)
        {
            WarnOfLaggedCalendar(data);
        }

        return request is { NeedsPeriods: true, Every: null } && data.Dates is { } dates ? WithSpacing(data, dates) : data;
    }

    private static bool IsPartlyListed(ColumnValues asset) => asset.IsMissing(0) || asset.IsMissing(asset.Rows.Length - 1);

    private static bool Follows(ColumnValues series, Stamp[] dates, Func<DateTime, int> place, int places, int leastDays)
    {
        var values = new object?[places];
        int known = 0;
        for (int index = 0; index < dates.Length; index++)
        {
            if (!series.IsMissing(index))
            {
                object value = series.Categories?[index] ?? (object)series.Numbers![index];
                if (!value.Equals(values[place(dates[index].Start)] ??= value))
                {
                    return false;
                }

                known++;
            }
        }

        object[] seen = [.. values.OfType<object>()];
        return known >= LeastRowsPerCycle * seen.Length && seen.Distinct().Count() > 1
            && (dates[^1].Start - dates[0].Start).Days >= leastDays;
    }

    private static DataSet WithSpacing(DataSet data, Stamp[] dates)
    {
        Spacing spacing = Spacing.Detect(Stamp.Starts(dates))
            ?? throw new InputException($"{data.Place(0)}: one date does not show how long a period is. Give --every.");
        return spacing.Length.TotalDays >= 1 ? data with { Spacing = spacing }
            : Stamp.OnOneClock(dates) is var moments ? data with { Dates = moments, Spacing = Spacing.Detect(Stamp.Starts(moments)) }
            : data;
    }

    /// <summary>
    /// Leaves out the rows before any asset is listed and after all are delisted, such as a first row without returns.
    /// </summary>
    private DataSet WithoutEmptyEnds(DataSet data)
    {
        if (!request.AllowsListings || request.DropMissing)
        {
            return data;
        }

        (int Start, int End)[] spans = [.. data.Outcomes.Select(MissingValues.Span).Where(span => span.End > 0)];
        if (spans.Length == 0)
        {
            throw new InputException($"No asset of {data.Timeline.Name} has a return in the rows in use.");
        }

        (int start, int end) = (spans.Min(span => span.Start), spans.Max(span => span.End));
        if (end - start == data.Count)
        {
            return data;
        }

        options.Warn(
            Code.EndsLeftOut,
            $"{data.Count - end + start} of {data.Count} rows at the ends of {data.Timeline.Name} are left out: " +
            "no asset has a return.");
        return data.Keep([.. Enumerable.Range(start, end - start)]);
    }

    private void WarnOfWild(ColumnValues series)
    {
        IReadOnlyList<int> wild = series.Numbers is null ? [] : WildValues.Find(series.Numbers);
        for (int index = 0; index < Math.Min(wild.Count, MostWildNamed); index++)
        {
            int row = series.Rows[wild[index]];
            string more = index == MostWildNamed - 1 && wild.Count > MostWildNamed ? $" So are {wild.Count - MostWildNamed} more." : "";
            string subject = request.Kind == OutcomeKind.Prices || request.Every is not null || row < 0
                ? $"its period's value, {TextTable.Number(series.Numbers![wild[index]])},"
                : Names.Quote(series.Column[row]);
            options.Warn(
                WarningCode.WildValue,
                $"{series.Place(wild[index])}: {subject} is far beyond the column's other values.{more} " +
                "It stays in the sample but does not steer the fit. If it is an error, mend it, or write NA and give --drop-missing.");
        }
    }

    /// <summary>The calendar is known in advance, so a lag can only make --at mean the wrong day.</summary>
    private void WarnOfLaggedCalendar(DataSet data)
    {
        bool IsCalendar(ColumnValues series) => Array.IndexOf(data.OutcomeNames, series.Name) < 0 && (data.Dates is { } dates
            ? FollowsWeekday(series, dates) || Follows(series, dates, date => date.Hour, 24, 1)
                || (series.Column.Table == data.Timeline.Table && Follows(series, dates, date => date.Month - 1, 12, 2 * 365))
            : Names.Skeleton(series.Name) is "weekday" or "dayofweek" or "dow"
                || series.Categories?.All(label => label.Length > 2 && Enum.GetNames<DayOfWeek>()
                    .Any(day => day.StartsWith(label, StringComparison.OrdinalIgnoreCase))) == true);

        string[] calendar = [.. data.Covariates.Where(IsCalendar).Select(series => series.Name)];
        if (calendar.Length > 0)
        {
            string named = string.Join(',', data.CovariateNames.Except(calendar).Select(name => $"{name}={request.Lag}"));
            options.Warn(
                Code.CalendarLagged,
                $"--lag {request.Lag} also lags {Names.List(calendar)}, which follows the calendar, " +
                "so a query must give an earlier period's value. " +
                (named.Length > 0 ? $"To lag only the others, give --lag {named}." : "To use the period's own, leave out --lag."));
        }
    }
}
