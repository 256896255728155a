namespace NwDroEngine;

/// <summary>
/// How the radius of the ball is set. Below, n is the number of rows in use and d the number of outcomes in a row.
/// </summary>
public sealed record RadiusRule
{
    private RadiusRule(Form kind, double value)
    {
        Kind = kind;
        Value = value;
    }

    internal enum Form
    {
        Fixed,
        OverN,
        OverSqrtN,
        TimesRootOfN,
        Auto,
        Confidence,
    }

    /// <summary>
    /// The radius whose decisions cost least in validation, as a multiple of 1/√(effective sample size). It aims at a good
    /// decision and promises nothing about the bound.
    /// </summary>
    public static RadiusRule Auto { get; } = new(Form.Auto, 0);

    internal Form Kind { get; }

    internal double Value { get; }

    internal bool NeedsValidation => Kind is Form.Auto or Form.Confidence;

    /// <summary>The same radius whatever the data.</summary>
    /// <param name="radius">In the outcomes' units.</param>
    public static RadiusRule Fixed(double radius) => new(Form.Fixed, Require.NonNegative(radius));

    /// <summary>The radius C/n.</summary>
    /// <param name="constant">C, in the outcomes' units.</param>
    public static RadiusRule OverN(double constant) => new(Form.OverN, Require.NonNegative(constant));

    /// <summary>The radius C/√n.</summary>
    /// <param name="constant">C, in the outcomes' units.</param>
    public static RadiusRule OverSqrtN(double constant) => new(Form.OverSqrtN, Require.NonNegative(constant));

    /// <summary>The radius k·n^(1/d), as in the paper's portfolios.</summary>
    /// <param name="constant">k, in the outcomes' units.</param>
    public static RadiusRule TimesRootOfN(double constant) => new(Form.TimesRootOfN, Require.NonNegative(constant));

    /// <summary>
    /// The smallest radius whose worst-case cost exceeds the true expected cost with a given probability. This is an estimate
    /// from resampled validation costs: it assumes that today resembles the history.
    /// </summary>
    /// <param name="confidence">The probability, above 0 and below 1.</param>
    public static RadiusRule Confidence(double confidence) => new(Form.Confidence, Require.Fraction(confidence));

    /// <summary>The rule in short, such as "0.5", "40/n", "auto" or "confidence 0.9".</summary>
    public override string ToString() => Kind switch
    {
        Form.Fixed => Require.Text(Value),
        Form.OverN => Require.Text(Value) + "/n",
        Form.OverSqrtN => Require.Text(Value) + "/sqrt(n)",
        Form.TimesRootOfN => Require.Text(Value) + "*n^(1/d)",
        Form.Auto => "auto",
        _ => "confidence " + Require.Text(Value),
    };

    internal static RadiusRule DefaultFor(RobustProblem problem) => problem.DefaultRadius;

    /// <summary>The radius of a rule that needs no validation.</summary>
    internal double For(int rows, int dimension) => Kind switch
    {
        Form.OverN => Value / rows,
        Form.OverSqrtN => Value / Math.Sqrt(rows),
        Form.TimesRootOfN => Value * Math.Pow(rows, 1.0 / dimension),
        _ => Value,
    };
}
