namespace NwDroEngine.Problems.Portfolios;

/// <summary>What one solve leaves for the next, on a neighbouring window or with another radius.</summary>
/// <param name="Optima">The optima of its chain, its own the latest.</param>
internal sealed record WarmStart(PastOptima Optima)
{
    /// <summary>Only an allocation, with its value at risk or NaN.</summary>
    public WarmStart(double[] allocation, double valueAtRisk)
        : this(new PastOptima(new PastOptimum(allocation, valueAtRisk, new double[allocation.Length])))
    {
    }

    /// <summary>Where its sample lay, if a later one can share rows with it.</summary>
    public SampleWindow? Window { get; init; }

    /// <summary>Its rows that were in the tail or near it, in order. They are only a guess at those of the next solve.</summary>
    public int[]? NearTail { get; init; }

    /// <summary>Bounds on the losses in its window, if it has such rows and was not the first of its chain.</summary>
    public LossBounds? Bounds { get; init; }

    public RollingMean? Mean { get; init; }

    /// <summary>Those of the rows near the tail that a later sample still has, and all its new ones. Null if unknown.</summary>
    public int[]? LikelyTail(WeightedSample sample)
    {
        if (NearTail is null || Window?.StepTo(sample) is not { } step)
        {
            return null;
        }

        int dropped = 0;
        while (dropped < NearTail.Length && NearTail[dropped] < step)
        {
            dropped++;
        }

        int kept = NearTail.Length - dropped;
        var rows = new int[kept + step];
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = k < kept ? NearTail[dropped + k] - step : sample.Count - rows.Length + k;
        }

        return rows;
    }
}
