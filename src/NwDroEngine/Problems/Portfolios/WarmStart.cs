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

    public Mandate? Mandate { get; init; }

    public RollingMean? Mean { get; init; }

    /// <summary>How it divided the rows of its window, if the next solve can start with that.</summary>
    public Division? Division { get; init; }

    /// <summary>Bounds on the losses in its window, if they may save a pass.</summary>
    public LossBounds? Bounds { get; init; }
}
