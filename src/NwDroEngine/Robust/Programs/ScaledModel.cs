using NwDroEngine.Certification;

namespace NwDroEngine.Robust;

/// <summary>
/// A model in standard units, and the way back: z = centre + scale·ẑ, with costs, outcomes and each row in a unit of its own.
/// </summary>
internal sealed record ScaledModel(
    CostModel Model, DecisionVariable[] Original, double[] Centre, double[] Scale, double CostUnit, double OutcomeUnit,
        double[] RowUnits)
{
    /// <summary>Where each decision is 0 in the caller's units.</summary>
    public double[] Zeros => field ??= [.. Centre.Zip(Scale, (centre, scale) => -centre / scale)];

    /// <summary>Undoing the change of units rounds, so a value on a bound or on zero takes that number itself.</summary>
    public double[] InCallersUnits(double[] values) => [.. values.Select((value, j) =>
    {
        (Interval bounds, Interval scaled) = (Original[j].Bounds, Model.Decisions[j].Bounds);
        bool isTrue = Math.Abs(value) < Standardisation.FarthestLimit;
        return value == scaled.Lower && isTrue ? bounds.Lower
            : value == scaled.Upper && isTrue ? bounds.Upper
            : bounds.Clamp(value == Zeros[j] ? 0 : Centre[j] + (Scale[j] * value));
    })];

    /// <summary>Multipliers in the caller's units, without those that are no larger than a given rounding.</summary>
    public Multipliers InCallersUnits(Multipliers plan, double rounding) => plan with
    {
        Constraints = [.. plan.Constraints.Zip(
            RowUnits, (multiplier, unit) => Math.Abs(multiplier) > rounding ? multiplier * CostUnit / unit : 0)],
        OutcomeUnit = OutcomeUnit,
        LeastShare = rounding,
    };
}
