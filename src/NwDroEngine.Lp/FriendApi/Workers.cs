using System.Runtime.ExceptionServices;

namespace NwDroEngine.Lp;

/// <summary>The one parallel loop. It behaves as the plain loop does, and is the plain loop where there are no threads.</summary>
internal static class Workers
{
    /// <summary>How many workers <see cref="For"/> uses, for sizing work space.</summary>
    public static int Count(int items, int threads) =>
        OperatingSystem.IsBrowser() || OperatingSystem.IsWasi()
            ? 1
            : Math.Max(1, Math.Min(items, Math.Min(threads, Environment.ProcessorCount)));

    /// <summary>Calls body(worker, index) for each index. If calls throw, the lowest index's exception comes out.</summary>
    public static void For(int count, int threads, Action<int, int> body, CancellationToken cancellation)
    {
        int workers = Count(count, threads);
        if (workers > 1)
        {
            InParallel(count, workers, body, cancellation);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            body(0, i);
        }
    }

    private static void InParallel(int count, int workers, Action<int, int> body, CancellationToken cancellation)
    {
        var gate = new Lock();
        int next = -1, failedAt = count;
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, workers, worker =>
        {
            // Indices are handed out in order, so all those below a failure still run.
            for (int i; (i = Interlocked.Increment(ref next)) < Volatile.Read(ref failedAt);)
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    body(worker, i);
                }
                catch (Exception exception)
                {
                    lock (gate)
                    {
                        if (i < failedAt)
                        {
                            (failedAt, failure) = (i, ExceptionDispatchInfo.Capture(exception));
                        }
                    }
                }
            }
        });
        failure?.Throw();
    }
}
