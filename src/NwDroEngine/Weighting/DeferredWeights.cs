using System.Buffers;

namespace NwDroEngine.Weighting;

/// <summary>
/// The weights of a long history, not yet computed. An array of them goes on the large object heap, where it costs fresh pages and
/// every few of them a full collection: a quarter of a newsvendor's time. Most samples are solved once and dropped, so the
/// first solve borrows pooled memory for them instead. Any other use computes them for good.
/// </summary>
internal sealed class DeferredWeights(Weigher weigher, double[] query, int count)
{
    /// <summary>An array of this many numbers is a large object.</summary>
    public const int LeastCount = 85_000 / sizeof(double);

    private double[]? _kept;
    private int _wasUsed;

    // Threads that race here compute the same numbers.
    public double[] Keep()
    {
        if (Volatile.Read(ref _kept) is not { } weights)
        {
            _wasUsed = 1;
            Volatile.Write(ref _kept, weights = weigher.Weigh(query));
        }

        return weights;
    }

    /// <summary>The weights at the start of an array from the shared pool, or null if they have been used before.</summary>
    public double[]? Lend()
    {
        if (Interlocked.Exchange(ref _wasUsed, 1) == 1)
        {
            return null;
        }

        double[] rented = ArrayPool<double>.Shared.Rent(count);
        weigher.Weigh(query, rented.AsSpan(0, count));
        return rented;
    }
}

/// <summary>A sample that may be used until this is disposed.</summary>
internal readonly struct SampleLoan(WeightedSample sample, double[]? rented) : IDisposable
{
    public WeightedSample Sample => sample;

    public void Dispose()
    {
        if (rented is not null)
        {
            ArrayPool<double>.Shared.Return(rented);
        }
    }
}
