using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>The answer to one query.</summary>
public sealed record Advice
{
    internal Advice(RobustSolution solution, IReadOnlyList<Warning> warnings)
    {
        Solution = solution;
        (Warnings, WarningCodes) = Warning.Split(warnings);
    }

    /// <summary>The decision, its costs and its radius. Its type is the one that the problem's own Solve returns.</summary>
    public RobustSolution Solution { get; }

    /// <summary>A sentence for each reason to doubt the answer: few effective samples, a query outside the data, or censoring.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="WarningCode"/> of each warning.</summary>
    public IReadOnlyList<string> WarningCodes { get; }
}

/// <summary>The distributions to guard against for one query.</summary>
public sealed record Outlook
{
    private readonly bool _hasPointPerRow;

    internal Outlook(WeightedSample sample, WassersteinBall ball, IReadOnlyList<Warning> warnings, bool hasPointPerRow)
    {
        _hasPointPerRow = hasPointPerRow;
        Sample = sample;
        Ball = ball;
        (Warnings, WarningCodes) = Warning.Split(warnings);
    }

    /// <summary>The history's outcomes in their order, shifted and weighted.</summary>
    public WeightedSample Sample { get; }

    /// <summary>The ball around the sample.</summary>
    public WassersteinBall Ball { get; }

    /// <inheritdoc cref="Advice.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc cref="Advice.WarningCodes"/>
    public IReadOnlyList<string> WarningCodes { get; }

    /// <summary>The past rows that weigh most in the sample, heaviest first, and of equal ones the latest first.</summary>
    /// <param name="count">The most to return. Rows of no weight are left out.</param>
    /// <returns>None, if a caller's own conditioning gave a sample that has not one point for each row.</returns>
    public IReadOnlyList<Precedent> Precedents(int count)
    {
        Require.AtLeast(count, 0);
        double[] weights = _hasPointPerRow ? Sample.Weights.ToArray() : [];
        return Array.AsReadOnly(weights.Select((weight, row) => new Precedent(row, weight)).Where(row => row.Weight > 0)
            .OrderByDescending(row => row.Weight).ThenByDescending(row => row.Row).Take(count).ToArray());
    }
}

/// <summary>A past row that resembles the query.</summary>
/// <param name="Row">Its zero-based row in the history.</param>
/// <param name="Weight">Its share of the sample.</param>
public readonly record struct Precedent(int Row, double Weight);
