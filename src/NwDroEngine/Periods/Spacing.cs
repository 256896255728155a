using System.Globalization;

namespace NwDroEngine;

/// <summary>
/// A division of time into consecutive periods: a fixed length, a number of months, or the days of the week on which a business
/// is open. Dates are read on one clock, and their <see cref="DateTime.Kind"/> is ignored.
/// </summary>
public sealed partial record Spacing
{
    private const int AllDays = 0b111_1111;
    private const int LastDayOfMonth = 31;

    // Exactly one of these is not 0.
    private readonly long _ticks;
    private readonly int _months;

    private Spacing(long ticks, int months) => (_ticks, _months) = (ticks, months);

    /// <summary>Hours of the clock.</summary>
    public static Spacing Hour { get; } = new(TimeSpan.TicksPerHour, 0);

    /// <summary>Days from midnight.</summary>
    public static Spacing Day { get; } = new(TimeSpan.TicksPerDay, 0);

    /// <summary>Weeks from Monday.</summary>
    public static Spacing Week { get; } = new(7 * TimeSpan.TicksPerDay, 0);

    /// <summary>Months of the calendar.</summary>
    public static Spacing Month { get; } = new(0, 1);

    /// <summary>The length of a period. A month counts as 30 days, and a day on which the business is open as one.</summary>
    public TimeSpan Length => new(_ticks + 30 * TimeSpan.TicksPerDay * _months);

    /// <summary>Whether a period is a whole number of months.</summary>
    public bool IsMonthly => _months > 0;

    /// <summary>The periods in a week, if they are days, and else 0.</summary>
    internal int DaysInWeek => _ticks == TimeSpan.TicksPerDay ? OpenDaysBefore(7) : 0;

    internal int Months => _months;

    /// <summary>Where period 0 begins, in ticks or months from the first of January of the year 1, which is a Monday.</summary>
    private long Origin { get; init; }

    /// <summary>
    /// How many ticks after its beginning a period's date lies, so that a date which comes a little early still counts.
    /// </summary>
    private long Slack { get; init; }

    private int DayOfMonth { get; init; } = 1;

    /// <summary>
    /// One bit for each day of the week that is a period, from Monday. A closed day belongs to the open day before it.
    /// </summary>
    private int OpenDays { get; init; } = AllDays;

    /// <summary>The number of the period that holds a moment. Consecutive periods have consecutive numbers.</summary>
    /// <param name="moment">Any moment.</param>
    public long IndexOf(DateTime moment)
    {
        if (IsMonthly)
        {
            return FloorOf(MonthNumber(moment) - Origin, _months);
        }

        long index = FloorOf(moment.Ticks - Origin, _ticks);
        return OpenDays == AllDays ? index : index / 7 * DaysInWeek + OpenDaysBefore((int)(index % 7) + 1) - 1;
    }

    /// <summary>The date of a period: its start, or for a detected spacing the day on which the given dates usually fall.</summary>
    /// <param name="index">The period's number.</param>
    /// <exception cref="ArgumentOutOfRangeException">The period lies outside the years 1 to 9999.</exception>
    public DateTime DateOf(long index)
    {
        if (Math.Abs((double)index) * Length.Ticks > 2.0 * DateTime.MaxValue.Ticks)
        {
            throw OffCalendar();
        }

        if (IsMonthly)
        {
            long month = Origin + index * _months;
            (int year, int inYear) = month is >= 0 and < 12 * 9999
                ? ((int)(month / 12) + 1, (int)(month % 12) + 1)
                : throw OffCalendar();
            return new DateTime(year, inYear, Math.Min(DayOfMonth, DateTime.DaysInMonth(year, inYear)));
        }

        long ticks = Origin + Slack + _ticks * (OpenDays == AllDays ? index : DayNumber(index));
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? new DateTime(ticks) : throw OffCalendar();
    }

    /// <summary>The length in words, such as "day" or "15 minutes".</summary>
    public override string ToString() =>
        Describe(1) is var text && text.StartsWith("1 ", StringComparison.Ordinal) ? text.Substring(2) : text;

    /// <summary>The length of several periods in words, such as "7 days".</summary>
    internal string Describe(long periods)
    {
        (long count, string unit) = IsMonthly ? (_months, "month")
            : _ticks % Week._ticks == 0 ? (_ticks / Week._ticks, "week")
            : _ticks % TimeSpan.TicksPerDay == 0 ? (_ticks / TimeSpan.TicksPerDay, "day")
            : _ticks % TimeSpan.TicksPerHour == 0 ? (_ticks / TimeSpan.TicksPerHour, "hour")
            : _ticks % TimeSpan.TicksPerMinute == 0 ? (_ticks / TimeSpan.TicksPerMinute, "minute")
            : (_ticks / TimeSpan.TicksPerSecond, "second");
        return (count * periods).ToString(CultureInfo.InvariantCulture) + " " + unit + (count * periods == 1 ? "" : "s");
    }

    private static long MonthNumber(DateTime moment) => 12L * (moment.Year - 1) + moment.Month - 1;

    private static long FloorOf(long dividend, long divisor) => dividend / divisor - (dividend % divisor < 0 ? 1 : 0);

    private static ArgumentOutOfRangeException OffCalendar() => new(null, "The period lies outside the years 1 to 9999.");

    private int OpenDaysBefore(int weekday)
    {
        int count = 0;
        for (int day = 0; day < weekday; day++)
        {
            count += (OpenDays >> day) & 1;
        }

        return count;
    }

    /// <summary>The day that is the given one among the open days.</summary>
    private long DayNumber(long index)
    {
        long week = FloorOf(index, DaysInWeek);
        int weekday = 0;
        while (OpenDaysBefore(weekday + 1) <= index - week * DaysInWeek)
        {
            weekday++;
        }

        return 7 * week + weekday;
    }
}
