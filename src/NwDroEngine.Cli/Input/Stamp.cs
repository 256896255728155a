using System.Globalization;

namespace NwDroEngine.Cli.Input;

/// <summary>How much of the calendar a date pins down.</summary>
internal enum Precision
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
/// <param name="Offset">How far that clock is ahead of UTC, if the writer said.</param>
internal readonly record struct Stamp(DateTime Start, Precision Precision, TimeSpan Offset = default)
{
    /// <summary>Ticks that order stamps across time zones.</summary>
    public long Instant => Start.Ticks - Offset.Ticks;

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
