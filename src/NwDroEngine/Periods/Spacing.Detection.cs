namespace NwDroEngine;

public sealed partial record Spacing
{
    // Holidays and slips of the pen may put a few dates off the grid.
    private const double LeastShareOnGrid = 0.75;

    // A day of the week counts as closed if it never occurs in this many weeks while the other days nearly always do.
    private const int LeastWeeksToClose = 2;
    private const double LeastShareOfOpenDays = 0.85;

    /// <summary>
    /// The usual spacing of some dates: the commonest step between them, or the unit of the clock if most steps are no multiple
    /// of it. Daily dates that never fall on some days of the week, such as trading days, skip those.
    /// </summary>
    /// <param name="dates">In any order; they may repeat.</param>
    /// <returns>Null if there are fewer than two different dates.</returns>
    public static Spacing? Detect(ReadOnlySpan<DateTime> dates)
    {
        long[] ticks = DistinctSeconds(dates);
        if (ticks.Length < 2)
        {
            return null;
        }

        long[] steps = Steps(ticks);
        long step = Mode(steps);
        if (step >= 26 * TimeSpan.TicksPerDay && InMonths(ticks) is { } monthly)
        {
            return monthly;
        }

        // Daily readings in UTC are 23 or 25 hours apart when the local clock changes, and a week's may be a day early or late.
        long slack = step % Week._ticks == 0 ? 3 * TimeSpan.TicksPerDay : 0;
        bool FitsGrid(long each) => each % step == 0 || (slack > 0 && Math.Abs(each - step) <= TimeSpan.TicksPerDay);
        if (steps.Count(FitsGrid) < LeastShareOnGrid * steps.Length)
        {
            (step, slack) = (new[] { TimeSpan.TicksPerDay, TimeSpan.TicksPerHour, TimeSpan.TicksPerMinute, TimeSpan.TicksPerSecond }
                .First(unit => steps.All(each => each % unit == 0)), 0);
        }

        long phase = Mode(Array.ConvertAll(ticks, each => each % step));
        return step == TimeSpan.TicksPerDay
            ? new Spacing(step, 0) { Slack = phase, OpenDays = OpenDaysOf(ticks) }
            : new Spacing(step, 0) { Origin = phase - slack, Slack = slack };
    }

    private static long[] DistinctSeconds(ReadOnlySpan<DateTime> dates)
    {
        var ticks = new List<long>();
        bool isSorted = true;
        foreach (DateTime date in dates)
        {
            long rounded = (date.Ticks + TimeSpan.TicksPerSecond / 2) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond;
            if (ticks.Count == 0 || rounded != ticks[ticks.Count - 1])
            {
                isSorted &= ticks.Count == 0 || rounded > ticks[ticks.Count - 1];
                ticks.Add(rounded);
            }
        }

        return isSorted ? [.. ticks] : [.. ticks.Distinct().OrderBy(each => each)];
    }

    private static long[] Steps(long[] values)
    {
        var steps = new long[values.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = values[i + 1] - values[i];
        }

        return steps;
    }

    /// <summary>The commonest value, and the least of those that tie.</summary>
    private static long Mode(long[] values)
    {
        var counts = new Dictionary<long, int>();
        (long mode, int most) = (0, 0);
        foreach (long value in values)
        {
            counts.TryGetValue(value, out int count);
            counts[value] = ++count;
            (mode, most) = count > most || (count == most && value < mode) ? (value, count) : (mode, most);
        }

        return mode;
    }

    /// <summary>Months, if no two dates share one and most fall within a few days of the same place in theirs.</summary>
    private static Spacing? InMonths(long[] ticks)
    {
        DateTime[] dates = Array.ConvertAll(ticks, each => new DateTime(each));
        long[] months = Array.ConvertAll(dates, MonthNumber), steps = Steps(months);
        long[] days = Array.ConvertAll(dates, date =>
            date.Day == DateTime.DaysInMonth(date.Year, date.Month) ? LastDayOfMonth : (long)date.Day);
        long day = Mode(days), step = Mode(steps);

        // The last trading day of a month lies up to four days before its end, and February ends three days early.
        bool keepsDay = days.Count(each => Math.Abs(each - day) <= 7) >= LeastShareOnGrid * days.Length;
        bool isFourWeekly = dates.Length > 2 && Array.TrueForAll(Steps(ticks), each => each == 4 * Week._ticks);
        step = Array.TrueForAll(steps, each => step > 0 && each % step == 0) ? step : 1;
        return keepsDay && !isFourWeekly && !steps.Contains(0)
            ? new Spacing(0, (int)step) { Origin = months[0] % step, DayOfMonth = (int)day }
            : null;
    }

    private static int OpenDaysOf(long[] ticks)
    {
        int seen = 0;
        foreach (long each in ticks)
        {
            seen |= 1 << (int)(each / TimeSpan.TicksPerDay % 7);
        }

        Spacing open = Day with { OpenDays = seen };
        (long first, long last) = (ticks[0], ticks[ticks.Length - 1]);
        long periods = open.IndexOf(new DateTime(last)) - open.IndexOf(new DateTime(first)) + 1;
        return last - first >= LeastWeeksToClose * Week._ticks && ticks.Length >= LeastShareOfOpenDays * periods ? seen : AllDays;
    }
}
