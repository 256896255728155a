namespace NwDroEngine;

/// <summary>The size and the method of a study on the paper's simulated newsvendor.</summary>
public sealed record SimulationOptions
{
    /// <summary>The lengths of the histories. When empty, the study uses its own.</summary>
    public IReadOnlyList<int> Sizes
    {
        get;
        init => field =
        [
            .. Problems.Given.Copy(value, nameof(Sizes))
                .Select(size => Require.AtLeast(size, 1, "length of a history"))
                .Distinct()
                .Order(),
        ];
    } = [];

    /// <summary>The number of simulated histories of each length. With null, the default, the study uses its own.</summary>
    public int? Histories { get; init => field = value is { } count ? Require.AtLeast(count, 2, "number of histories") : null; }

    /// <summary>The radius rules of the robust policies. When empty, the study uses its own.</summary>
    public IReadOnlyList<RadiusRule> Radii { get; init => field = Problems.Given.Copy(value, nameof(Radii)); } = [];

    /// <summary>
    /// Whether the study's own shrinking radii are C/√n, as in the authors' scripts, rather than C/n, as in their text.
    /// </summary>
    public bool SquareRootSchedule { get; init; }

    /// <summary>
    /// Whether the weights and shift are tuned on each history, rather than Gaussian with a rule-of-thumb bandwidth.
    /// </summary>
    public bool Tuned { get; init; }

    /// <summary>The number of covariates of pure noise to add to temperature and weekend.</summary>
    public int NoiseCovariates { get; init => field = Require.AtLeast(value, 0, "number of noise covariates"); }

    /// <summary>Fixes the simulated histories.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use; every processor by default. Results do not depend on it.</summary>
    public int Threads { get; init => field = Require.AtLeast(value, 1, "number of threads"); } = Environment.ProcessorCount;

    /// <summary>Is told the share of the work done, from 0 to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }
}
