namespace NwDroEngine;

/// <summary>How one policy fared on the simulated histories of one length.</summary>
/// <param name="Size">The length n of the histories.</param>
/// <param name="Disappointment">The share of them on which the true expected cost was at least the bound.</param>
/// <param name="StandardError">The sampling error of that share.</param>
/// <param name="MeanBound">The mean worst-case cost.</param>
/// <param name="MeanTrueCost">The mean true expected cost of the orders.</param>
/// <param name="MeanRadius">The mean radius.</param>
public readonly record struct DisappointmentPoint(
    int Size, double Disappointment, double StandardError, double MeanBound, double MeanTrueCost, double MeanRadius);

/// <summary>One policy's disappointment against the length of the history.</summary>
/// <param name="Policy">The policy.</param>
/// <param name="Radius">The rule for its radius.</param>
/// <param name="Points">One for each length, shortest first.</param>
public sealed record DisappointmentCurve(Policy Policy, RadiusRule Radius, IReadOnlyList<DisappointmentPoint> Points);

/// <summary>Curves that belong in one chart.</summary>
/// <param name="Title">What they compare.</param>
/// <param name="Curves">The curves.</param>
public sealed record DisappointmentPanel(string Title, IReadOnlyList<DisappointmentCurve> Curves);

/// <summary>How often each policy's bound fails.</summary>
/// <param name="Histories">The number of simulated histories behind each point.</param>
/// <param name="Curves">Every curve, once.</param>
/// <param name="Panels">The four panels of the paper's Figure 1, or a single one if the caller gave the radii.</param>
public sealed record DisappointmentStudy(
    int Histories, IReadOnlyList<DisappointmentCurve> Curves, IReadOnlyList<DisappointmentPanel> Panels);

/// <summary>One policy's mean errors on the simulated histories of one length.</summary>
/// <param name="Size">The length n of the histories.</param>
/// <param name="Distance">W₁ from the weighted sample to the true conditional law.</param>
/// <param name="ValueGap">The absolute difference of the optimal value from the true optimum.</param>
/// <param name="Regret">The true expected cost of the order, less the true optimum.</param>
/// <param name="EffectiveSamples">The effective sample size.</param>
public readonly record struct ConvergencePoint(int Size, double Distance, double ValueGap, double Regret, double EffectiveSamples);

/// <summary>One policy's errors against the length of the history. A rate r is the least-squares fit of error ∝ nʳ.</summary>
/// <param name="Policy">The policy.</param>
/// <param name="Radius">The rule for its radius.</param>
/// <param name="Points">One for each length, shortest first.</param>
/// <param name="DistanceRate">The rate of the distance.</param>
/// <param name="ValueGapRate">The rate of the gap in optimal value.</param>
/// <param name="RegretRate">The rate of the regret.</param>
public sealed record ConvergenceCurve(
    Policy Policy,
    RadiusRule Radius,
    IReadOnlyList<ConvergencePoint> Points,
    double DistanceRate,
    double ValueGapRate,
    double RegretRate);

/// <summary>How fast each policy approaches the truth.</summary>
/// <param name="Histories">The number of simulated histories behind each point.</param>
/// <param name="OptimalCost">The true optimum.</param>
/// <param name="Curves">One for each policy and radius rule.</param>
public sealed record ConvergenceStudy(int Histories, double OptimalCost, IReadOnlyList<ConvergenceCurve> Curves);

/// <summary>One cell of the paper's Table 1.</summary>
/// <param name="K">The k in the radius k·60^(1/d); 0 for a policy without a ball.</param>
/// <param name="Result">The backtest, with the weights as they should be.</param>
/// <param name="AsPrinted">
/// For <see cref="Policy.NaiveDro"/>, the backtest behind the printed figure, whose radius was too large by the ratio of all rows
/// to the window. Null for the other policies.
/// </param>
public sealed record PortfolioStudyRow(double K, ReturnResult Result, ReturnResult? AsPrinted);
