namespace NwDroEngine.Backtesting;

/// <summary>Consecutive periods of a backtest that share one tuning and one set of assets.</summary>
/// <param name="First">The first period, which is one that trades.</param>
/// <param name="End">The period after the last.</param>
/// <param name="Universe">The assets.</param>
internal sealed record Stretch(int First, int End, Universe Universe);

/// <summary>
/// Which row each period of a backtest decides, and which rows it may see: none that is less than the gap older than its own.
/// Periods count from 0.
/// </summary>
/// <remarks>Everything falls at fixed distances from the first period, so adding rows at the end changes no earlier decision.</remarks>
internal sealed class Schedule
{
    private readonly int _gap, _dimension;
    private readonly BacktestOptions _options;

    public Schedule(History history, BacktestSplit split, BacktestOptions options)
    {
        ArgumentNullException.ThrowIfNull(split);
        (_gap, _dimension, _options, IsRolling) = (options.Fit.Gap, history.Dimension, options, split.IsRolling);

        // A window keeps its length and starts later. A training set gives up its last rows, so that every later row is decided.
        long first = IsRolling ? (long)split.Rows + _gap - 1 : split.Rows;
        PastCount = IsRolling ? split.Rows : split.Rows - _gap + 1;
        string rows = $"The {(IsRolling ? "window" : "training set")} of {Require.Text(split.Rows)} rows";
        string gap = _gap > 1 ? $", and an outcome is known only {Require.Text(_gap)} rows later" : "";
        if (first >= history.Count || PastCount < 1)
        {
            throw new ArgumentException(
                PastCount < 1
                    ? $"{rows} is too short{gap}."
                    : $"{rows} leaves no row to decide: the history has only {Require.Text(history.Count)}{gap}.",
                nameof(split));
        }

        (FirstRow, Count) = ((int)first, history.Count - (int)first);
    }

    public bool IsRolling { get; }

    public int FirstRow { get; }

    /// <summary>The number of periods.</summary>
    public int Count { get; }

    /// <summary>The number of rows that each decision sees.</summary>
    public int PastCount { get; }

    public int PastStart(int period) => IsRolling ? period : 0;

    public bool Trades(int period) => period % _options.RebalanceEvery == 0;

    /// <summary>Cuts the periods at the first trade of every so many, and at each trade whose assets differ from the last's.</summary>
    public Stretch[] Stretches(int stride)
    {
        var stretches = new List<Stretch>();
        Universe? current = null;
        for (int period = 0, first = 0; period <= Count; period++)
        {
            Universe? universe = period == Count ? null : Trades(period) ? UniverseAt(period, current) : current;
            if (period > 0 && (universe != current || (Trades(period) && period / stride != first / stride)))
            {
                stretches.Add(new Stretch(first, period, current!));
                first = period;
            }

            current = universe;
        }

        return [.. stretches];
    }

    private static SampleException NoAssets(string paramName, int row) =>
        new("no asset is listed in all the rows that its trade sees", paramName, row);

    /// <summary>
    /// The assets listed from the first row that the period sees to the last that is known, as the same object if unchanged.
    /// </summary>
    private Universe UniverseAt(int period, Universe? previous)
    {
        if (_options.Listings is not { } listings)
        {
            return previous ?? new Universe([.. Enumerable.Range(0, _dimension)], _dimension);
        }

        int[] assets = [.. Enumerable.Range(0, _dimension)
            .Where(j => listings[j].Holds(PastStart(period)) && listings[j].Holds(FirstRow + period - _gap))];
        return assets.Length == 0 ? throw NoAssets("history", FirstRow + period)
            : previous is not null && previous.Assets.SequenceEqual(assets) ? previous
            : new Universe(assets, _dimension);
    }
}
