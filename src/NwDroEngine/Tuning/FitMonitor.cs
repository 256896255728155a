using System.Diagnostics;

namespace NwDroEngine.Tuning;

/// <summary>One fit's cancellation, time budget and progress. Any thread may ask about the first two; one reports progress.</summary>
/// <remarks>The clock is polled, since a timer would not fire on a host with one thread.</remarks>
internal sealed class FitMonitor(TimeSpan? budget, IProgress<double>? progress, CancellationToken cancellation)
{
    private readonly Stopwatch? _watch = budget is null ? null : Stopwatch.StartNew();
    private volatile bool _wasCutShort;
    private double _done;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether <see cref="IsSpent"/> has ever said yes, so that some work was left undone.</summary>
    public bool WasCutShort => _wasCutShort;

    /// <summary>Whether the work in hand is to be skipped for want of time.</summary>
    public bool IsSpent()
    {
        cancellation.ThrowIfCancellationRequested();
        return _watch is not null && _watch.Elapsed >= budget && (_wasCutShort = true);
    }

    public void Reach(double share)
    {
        if (share > _done)
        {
            _done = share;
            progress?.Report(share);
        }
    }

    /// <summary>For one step of a search of unknown length: covers a part of the way that is left to a limit.</summary>
    public void Approach(double limit, double part) => Reach(_done + part * (limit - _done));
}
