using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>
/// A custom problem from a <see cref="ModelBuilder"/>. It can be solved at orders 1, 2 and infinity under any norm, and
/// a fixed decision can be evaluated at any order.
/// </summary>
public sealed partial class RobustModel : RobustProblem
{
    private readonly CostModel _model;

    internal RobustModel(CostModel model, IReadOnlyList<string> outcomeNames)
    {
        _model = model;
        DecisionNames = Array.AsReadOnly(Array.ConvertAll(model.Decisions, decision => decision.Name));
        OutcomeNames = Array.AsReadOnly(outcomeNames.ToArray());
    }

    /// <summary>The decisions, in the order of <see cref="RobustSolution.Decision"/>.</summary>
    public IReadOnlyList<string> DecisionNames { get; }

    /// <summary>The outcomes, in the order of the sample's columns.</summary>
    public IReadOnlyList<string> OutcomeNames { get; }

    internal override int? OutcomeCount => OutcomeNames.Count;

    internal override void ClipToSupport(Span<double> point, ReadOnlySpan<double> origin) => _model.Support.Clip(point, origin);

    private protected override int DecisionCount(int outcomeCount) => DecisionNames.Count;

    private protected override void RequireFits(WeightedSample sample) => _model.Support.RequireHolds(sample);

    private protected override CostModel ModelFor(WeightedSample sample) => _model;

    internal override double CostAt(RobustSolution solution, ReadOnlySpan<double> outcome) =>
        _model.CostAt([.. solution.Decision], outcome);
}
