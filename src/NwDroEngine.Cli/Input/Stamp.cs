using System.Globalization;

namespace NwDroEngine.Cli.Input;

/// <summary>How much of the calendar a date pins down.</summary>
internal enum Precision : byte
{
    Year,
    Quarter,
    Month,
    Day,
    Time,
}

/// <summary>A date as the period that it names: 1963-07 is all of that July.</summary>
/// <param name="Start">The period's first moment on the writer's clock.</param>
/// <param name="Precision">The period's length.</param>
/// <param name="Offset">How far that clock is ahead of UTC in minutes, if the writer said.</param>
internal readonly record struct Stamp(DateTime Start, Precision Precision, short Offset = 0)
{
    /// <summary>False for the default, which stands for a cell that is no date.</summary>
    public bool IsKnown => Start.Ticks != 0;

    /// <summary>The period's last moment.</summary>
    public DateTime End => Precision switch
    {
        Precision.Year => Start.AddYears(1).AddTicks(-1),
        Precision.Quarter => Start.AddMonths(3).AddTicks(-1),
        Precision.Month => Start.AddMonths(1).AddTicks(-1),
        Precision.Day => Start.AddDays(1).AddTicks(-1),
        _ => Start,
    };

    /// <summary>Ticks that order stamps across time zones.</summary>
    public long Instant => Start.Ticks - (Offset * TimeSpan.TicksPerMinute);

    /// <summary>1 if the dates never fall, else -1 if they never rise, else 0.</summary>
    public static int Direction(Stamp[] dates)
    {
        bool rises = false;
        bool falls = false;
        for (int row = 1; row < dates.Length; row++)
        {
            rises |= dates[row].Instant > dates[row - 1].Instant;
            falls |= dates[row].Instant < dates[row - 1].Instant;
        }

        return !falls ? 1 : rises ? 0 : -1;
    }

    public static Precision Finest(Stamp[] dates)
    {
        Precision finest = Precision.Year;
        foreach (Stamp date in dates)
        {
            finest = date.Precision > finest ? date.Precision : finest;
        }

        return finest;
    }

    public static DateTime[] Starts(Stamp[] dates)
    {
        var starts = new DateTime[dates.Length];
        for (int row = 0; row < starts.Length; row++)
        {
            starts[row] = dates[row].Start;
        }

        return starts;
    }

    /// <summary>The moments on the clock of the latest, so that summer time neither repeats an hour nor skips one.</summary>
    public static Stamp[] OnOneClock(Stamp[] dates)
    {
        short offset = dates.MaxBy(date => date.Instant).Offset;
        return Array.ConvertAll(
            dates, date => date.IsKnown ? new Stamp(date.Start.AddMinutes(offset - date.Offset), Precision.Time, offset) : date);
    }

    /// <summary>Ticks that are equal for all stamps within one period of the given length, and ordered like the periods.</summary>
    public long Period(Precision precision) => precision switch
    {
        Precision.Year => new DateTime(Start.Year, 1, 1).Ticks,
        Precision.Quarter => new DateTime(Start.Year, Start.Month - ((Start.Month - 1) % 3), 1).Ticks,
        Precision.Month => new DateTime(Start.Year, Start.Month, 1).Ticks,
        Precision.Day => Start.Date.Ticks,
        _ => Instant,
    };

    /// <summary>Compares at the coarser of the two precisions, so a day is neither before nor after its own month.</summary>
    public int CompareWith(Stamp other)
    {
        Precision precision = Precision < other.Precision ? Precision : other.Precision;
        return Period(precision).CompareTo(other.Period(precision));
    }

    public override string ToString() => Start.ToString(
        Precision switch
        {
            Precision.Year => "yyyy",
            Precision.Quarter or Precision.Month => "yyyy-MM",
            Precision.Day => "yyyy-MM-dd",
            _ => "s",
        },
        CultureInfo.InvariantCulture);
}
