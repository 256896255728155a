namespace NwDroEngine.Periods;

/// <summary>
/// Lags and moving means of one outcome, as they were known a given number of periods before each period. Where the history does
/// not reach back far enough, what it does hold stands in, so that no row is lost.
/// </summary>
internal sealed class RecentOutcomes
{
    // A seasonal lag that falls on a period with no row tries this many earlier seasons.
    private const int MostSeasonsBack = 4;

    private readonly long[] _periods;
    private readonly double[] _values;
    private readonly Horizon _horizon;

    /// <param name="periods">The number of each row's period, rising.</param>
    /// <param name="values">Each row's outcome.</param>
    /// <param name="horizon">When the outcomes are known, and how many periods the decision covers.</param>
    public RecentOutcomes(long[] periods, double[] values, Horizon horizon) =>
        (_periods, _values, _horizon) = (periods, values, horizon);

    /// <summary>The latest outcome, that of the same place in each cycle, and the means over a short and a long window.</summary>
    public IEnumerable<Feature> Features(string name, Spacing? spacing)
    {
        (int[] cycles, int[] windows) = Scales(spacing);
        string Length(int periods) => spacing?.Describe(periods) ?? Require.Text(periods) + (periods == 1 ? " row" : " rows");
        yield return new Feature($"{name} {Length(_horizon.Ahead)} before", period => Mean(period - _horizon.Ahead, 1));

        // A lag is the least whole number of cycles at which all the covered periods are known.
        IEnumerable<int> lags = cycles.Select(cycle => cycle == 1 ? _horizon.Gap + 1 : (_horizon.Gap + cycle - 1) / cycle * cycle);
        foreach (int lag in lags.Distinct().Where(lag => lag > _horizon.Ahead))
        {
            yield return new Feature($"{name} {Length(lag)} before", period => Seasonal(period, lag));
        }

        foreach (int window in windows)
        {
            yield return new Feature($"{name} mean of {Length(window)}", period => Mean(period - _horizon.Ahead, window));
        }
    }

    /// <summary>
    /// The cycles that demand follows and the windows of its means, in periods. A cycle of 1 asks for the second latest.
    /// </summary>
    private static (int[] Cycles, int[] Windows) Scales(Spacing? spacing)
    {
        if (spacing is { DaysInWeek: > 1 and var week })
        {
            return ([week], [week, 4 * week]);
        }

        if (spacing is { Months: 1 or 2 or 3 })
        {
            return ([12 / spacing.Months], [3, 12]);
        }

        // Periods shorter than a minute are readings of an instrument, whose day would be too long a window to sum for each row.
        int day = spacing is { Length.TotalMinutes: >= 1 } ? (int)(TimeSpan.TicksPerDay / spacing.Length.Ticks) : 0;
        return day > 1 ? ([day, 7 * day], [day, 7 * day]) : ([1], [4, 13]);
    }

    /// <summary>The last row at or before a period, or -1.</summary>
    private int RowAt(long period) => Array.BinarySearch(_periods, period) is var row && row >= 0 ? row : ~row - 1;

    /// <summary>
    /// The mean of the rows in the window that ends with a period, or else the last row before it. Only a history's very first
    /// rows have none, and they take the first outcome.
    /// </summary>
    private double Mean(long end, int window)
    {
        int last = Math.Max(RowAt(end), 0), first = Math.Min(RowAt(end - window) + 1, last);

        // Summed afresh, since a running sum would carry one wild value's rounding into every later mean.
        return Weighting.Sums.Of(new ReadOnlySpan<double>(_values, first, last - first + 1)) / (last - first + 1);
    }

    /// <summary>The mean over the covered periods, a lag earlier.</summary>
    private double Seasonal(long period, int lag)
    {
        for (long start = period - lag; start >= period - (long)MostSeasonsBack * lag; start -= lag)
        {
            if (RowAt(start + _horizon.Cover - 1) > RowAt(start - 1))
            {
                return Mean(start + _horizon.Cover - 1, _horizon.Cover);
            }
        }

        return Mean(period - _horizon.Ahead, lag);
    }
}
