namespace NwDroEngine;

/// <summary>The answer to one query.</summary>
public sealed record Advice
{
    internal Advice(RobustSolution solution, IReadOnlyList<string> warnings)
    {
        Solution = solution;
        Warnings = warnings;
    }

    /// <summary>The decision, its costs and its radius. Its type is the one that the problem's own Solve returns.</summary>
    public RobustSolution Solution { get; }

    /// <summary>A sentence for each reason to doubt the answer: few effective samples, or a query outside the data.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>The distributions to guard against for one query.</summary>
public sealed record Outlook
{
    internal Outlook(WeightedSample sample, WassersteinBall ball, IReadOnlyList<string> warnings)
    {
        Sample = sample;
        Ball = ball;
        Warnings = warnings;
    }

    /// <summary>The history's outcomes in their order, shifted and weighted.</summary>
    public WeightedSample Sample { get; }

    /// <summary>The ball around the sample.</summary>
    public WassersteinBall Ball { get; }

    /// <inheritdoc cref="Advice.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }
}
