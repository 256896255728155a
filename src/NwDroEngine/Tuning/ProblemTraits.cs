using NwDroEngine.Tuning;

namespace NwDroEngine;

// What each problem tells tuning about itself.
public abstract partial class RobustProblem
{
    /// <summary>The rule for the radius when the caller gives none.</summary>
    internal virtual RadiusRule DefaultRadius => RadiusRule.Confidence(0.9);

    /// <summary>The conditioning when the caller names none.</summary>
    internal virtual Conditioning DefaultConditioning => Conditioning.Mixture;

    /// <summary>
    /// The cost as a pinball loss, if the decision at radius 0 is a quantile of the one outcome. Validation then needs no solver, and
    /// can afford many rows.
    /// </summary>
    internal virtual PinballLoss? Pinball => null;

    /// <summary>Whether a few rows in the tail make up the cost, so that many held-out rows matter more than exact weights.</summary>
    internal virtual bool CostLiesInTail => false;
}

public sealed partial class Newsvendor
{
    internal override PinballLoss? Pinball => new(Underage, Overage, Support, OrderLimits);
}

public sealed partial class RobustModel
{
    /// <summary>The model itself, for a saved rule.</summary>
    internal Robust.CostModel Definition => _model;
}

public sealed partial class Portfolio
{
    internal override RadiusRule DefaultRadius => RadiusRule.Auto;

    internal override Conditioning DefaultConditioning => Kernel.Auto();

    internal override bool CostLiesInTail => true;
}
