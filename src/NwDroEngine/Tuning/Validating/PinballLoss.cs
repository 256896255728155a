namespace NwDroEngine.Tuning;

/// <summary>The cost of a decision that is a quantile of one outcome, kept within the support and then within limits.</summary>
internal sealed record PinballLoss(double Underage, double Overage, Interval Support, Interval Limits)
{
    /// <summary>The weight above the best decision.</summary>
    public double Tail => 1 / (1 + Underage / Overage);
}
