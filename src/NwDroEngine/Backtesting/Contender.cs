namespace NwDroEngine.Backtesting;

/// <summary>A policy with its radius rule.</summary>
internal sealed record Contender(Policy Policy, RadiusRule Radius)
{
    public bool IsWeighted => Policy is Policy.NwSo or Policy.NwDro;

    /// <summary>The four policies that solve a problem, the robust ones once for each rule.</summary>
    public static Contender[] All(IReadOnlyList<RadiusRule> radii) =>
    [
        new(Policy.NaiveSo, RadiusRule.Fixed(0)),
        new(Policy.NwSo, RadiusRule.Fixed(0)),
        .. radii.Select(rule => new Contender(Policy.NaiveDro, rule)),
        .. radii.Select(rule => new Contender(Policy.NwDro, rule)),
    ];
}

/// <summary>A contender's decision in each period, and what it then cost.</summary>
internal sealed record Track(Contender Contender, BacktestPeriod[] Periods, double[] Costs);
