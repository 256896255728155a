namespace NwDroEngine;

/// <summary>Which periods a decision is for, counted from the last period whose outcome is known.</summary>
public sealed record Horizon
{
    // Far beyond any plan, and small enough that sums of periods cannot overflow.
    private const int Longest = 1_000_000;

    /// <summary>How many periods after the last known one the decision is for; 1, the next, by default.</summary>
    public int Ahead { get; init => field = Checked(value, "number of periods ahead"); } = 1;

    /// <summary>How many periods the decision must last; 1 by default. The outcome is their sum.</summary>
    public int Cover { get; init => field = Checked(value, "number of periods to cover"); } = 1;

    /// <summary>Whether the calendar, the trend and the recent outcomes become covariates; true by default.</summary>
    public bool DerivesCovariates { get; init; } = true;

    /// <summary>
    /// How many rows each fit will see, if not all, as in a backtest. The time of year is a covariate only if those span a year,
    /// and the day of the month if they span half of one.
    /// </summary>
    public int? FitRows { get; init => field = value is { } rows ? Require.AtLeast(rows, 1, "number of rows of a fit") : null; }

    /// <summary>
    /// How many rows older an outcome must be to be wholly known when a row is decided: the value for
    /// <see cref="FitOptions.Gap"/>.
    /// </summary>
    public int Gap => Ahead + Cover - 1;

    private static int Checked(int periods, string name) =>
        periods is >= 1 and <= Longest ? periods : throw Require.OutOfRange(name, periods, "from 1 to a million");
}
