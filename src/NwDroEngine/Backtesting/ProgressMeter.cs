namespace NwDroEngine.Backtesting;

/// <summary>Counts work done by several threads, and reports each thousandth of it in order.</summary>
internal sealed class ProgressMeter(IProgress<double>? progress, long total)
{
    private readonly Lock _gate = new();
    private long _done;

    public void Advance(long steps = 1)
    {
        if (progress is null)
        {
            return;
        }

        lock (_gate)
        {
            long before = _done * 1000 / total;
            _done += steps;
            if (_done * 1000 / total > before)
            {
                progress.Report((double)_done / total);
            }
        }
    }
}
