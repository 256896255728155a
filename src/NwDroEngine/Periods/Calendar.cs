namespace NwDroEngine.Periods;

/// <summary>A covariate that is worked out for any period from its number.</summary>
internal sealed record Feature(string Name, Func<long, CovariateValue> At);

/// <summary>The covariates that follow from a period's date alone.</summary>
internal static class Calendar
{
    private const double DaysInYear = 365.25;

    private static readonly string[] Weekdays = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

    /// <summary>The trend, and the place in each cycle that is longer than a period and that the fit's rows can show.</summary>
    /// <param name="spacing">The periods, or null if the rows have no dates.</param>
    /// <param name="first">The number of the first period.</param>
    /// <param name="last">The number of the last that a fit sees.</param>
    public static IEnumerable<Feature> Features(Spacing? spacing, long first, long last)
    {
        yield return new Feature("trend", period => period - first);
        if (spacing is null)
        {
            yield break;
        }

        double length = spacing.Length.TotalDays, span = (spacing.DateOf(last) - spacing.DateOf(first)).TotalDays + length;
        if (length < 1)
        {
            yield return new Feature("hour", period => spacing.DateOf(period).TimeOfDay.TotalHours);
        }

        if (length < 7)
        {
            yield return new Feature("weekday", period => Weekdays[(int)spacing.DateOf(period).DayOfWeek]);
        }

        if (length is >= 1 and <= 14 && span >= DaysInYear / 2)
        {
            yield return new Feature("day of month", period => spacing.DateOf(period).Day);
        }

        // Within its first year, the time of year is the trend over again.
        if (length < 360 && span >= 364)
        {
            yield return new Feature("day of year", period => spacing.DateOf(period).DayOfYear);
        }
    }
}
