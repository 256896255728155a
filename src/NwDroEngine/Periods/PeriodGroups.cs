namespace NwDroEngine;

/// <summary>
/// Dated rows grouped into consecutive periods, for making one value of each column for each period. In a column, NaN marks a
/// value that is not known.
/// </summary>
public sealed class PeriodGroups
{
    /// <summary>More periods than this come from a mistyped date, and would only exhaust the memory.</summary>
    private const int MostPeriods = 20_000_000;

    private readonly long _first;

    // The rows of period p are _rows[_starts[p] .. _starts[p + 1]], in the order given.
    private readonly int[] _starts, _rows;
    private readonly int _length;

    /// <summary>Groups rows into the periods from the earliest row's to the latest's.</summary>
    /// <param name="dates">The date of each row. Rows that share a period should be oldest first.</param>
    /// <param name="spacing">The periods.</param>
    public PeriodGroups(ReadOnlySpan<DateTime> dates, Spacing spacing)
        : this(dates, spacing, Extreme(dates, -1), Extreme(dates, 1))
    {
    }

    /// <summary>Groups rows into the periods that hold two moments and all between. Other rows are left out.</summary>
    /// <param name="dates">The date of each row. Rows that share a period should be oldest first.</param>
    /// <param name="spacing">The periods.</param>
    /// <param name="first">A moment of the first period.</param>
    /// <param name="last">A moment of the last. There is no period if that comes before the first.</param>
    public PeriodGroups(ReadOnlySpan<DateTime> dates, Spacing spacing, DateTime first, DateTime last)
    {
        ArgumentNullException.ThrowIfNull(spacing);
        (Spacing, _first, _length) = (spacing, spacing.IndexOf(first), dates.Length);
        long count = Math.Max(0, spacing.IndexOf(last) - _first + 1);
        Count = count <= MostPeriods ? (int)count : throw new ArgumentException(
            $"The dates span {Require.Text(count)} periods, and the limit is {Require.Text(MostPeriods)}.", nameof(dates));

        // A counting sort, which keeps the order within each period.
        var periods = new int[dates.Length];
        _starts = new int[Count + 1];
        for (int row = 0; row < periods.Length; row++)
        {
            long period = spacing.IndexOf(dates[row]) - _first;
            periods[row] = period >= 0 && period < Count ? (int)period : Count;
            _starts[periods[row]]++;
        }

        for (int period = 1; period <= Count; period++)
        {
            _starts[period] += _starts[period - 1];
        }

        _rows = new int[periods.Length];
        for (int row = periods.Length - 1; row >= 0; row--)
        {
            _rows[--_starts[periods[row]]] = row;
        }
    }

    private enum Reduction
    {
        Sum,
        Mean,
        Compound,
        Last,
    }

    /// <summary>The periods.</summary>
    public Spacing Spacing { get; }

    /// <summary>The number of periods, those with no row included.</summary>
    public int Count { get; }

    /// <summary>The date of each period.</summary>
    public DateTime[] Dates()
    {
        var dates = new DateTime[Count];
        for (int period = 0; period < Count; period++)
        {
            dates[period] = Spacing.DateOf(_first + period);
        }

        return dates;
    }

    /// <summary>The zero-based rows that fall in a period.</summary>
    /// <param name="period">The zero-based period.</param>
    public ReadOnlySpan<int> RowsOf(int period)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(period);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(period, Count);
        return new ReadOnlySpan<int>(_rows, _starts[period], _starts[period + 1] - _starts[period]);
    }

    /// <summary>Each period's total, as for demand: 0 if it has no row, and NaN if it has rows but no known value.</summary>
    /// <param name="values">One for each row.</param>
    public double[] Sum(ReadOnlySpan<double> values) => Reduce(values, Reduction.Sum);

    /// <summary>The mean of each period's known values, or NaN if it has none.</summary>
    /// <param name="values">One for each row.</param>
    public double[] Mean(ReadOnlySpan<double> values) => Reduce(values, Reduction.Mean);

    /// <summary>Each period's last known value, as for prices, or NaN if it has none.</summary>
    /// <param name="values">One for each row.</param>
    public double[] Last(ReadOnlySpan<double> values) => Reduce(values, Reduction.Last);

    /// <summary>
    /// Each period's compounded return. It is NaN, never 0, if the period has no row or one of its returns is unknown.
    /// </summary>
    /// <param name="returns">One for each row, as fractions.</param>
    public double[] Compound(ReadOnlySpan<double> returns) => Reduce(returns, Reduction.Compound);

    private static DateTime Extreme(ReadOnlySpan<DateTime> dates, int sign)
    {
        Require.AtLeast(dates.Length, 1, "number of dates");
        DateTime extreme = dates[0];
        foreach (DateTime date in dates)
        {
            extreme = sign * date.CompareTo(extreme) > 0 ? date : extreme;
        }

        return extreme;
    }

    private double[] Reduce(ReadOnlySpan<double> values, Reduction reduction)
    {
        Require.Length(values.Length, _length, "values (one for each date)", nameof(values));
        var reduced = new double[Count];
        for (int period = 0; period < Count; period++)
        {
            ReadOnlySpan<int> rows = RowsOf(period);
            (double total, int known) = (0, 0);
            foreach (int row in rows)
            {
                if (!double.IsNaN(values[row]))
                {
                    // (1 + a)(1 + b) − 1, in a form that loses no digits of small returns.
                    total = reduction == Reduction.Last ? values[row]
                        : total + values[row] + (reduction == Reduction.Compound ? total * values[row] : 0);
                    known++;
                }
            }

            reduced[period] = reduction switch
            {
                Reduction.Sum when rows.IsEmpty => 0,
                _ when known == 0 => double.NaN,
                Reduction.Compound when known < rows.Length => double.NaN,
                Reduction.Mean => total / known,
                _ => total,
            };
        }

        return reduced;
    }
}
