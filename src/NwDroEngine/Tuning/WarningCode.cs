namespace NwDroEngine;

/// <summary>The codes that stand beside the text of warnings. The text may be reworded; a code never changes.</summary>
public static partial class WarningCode
{
    /// <summary>The effective sample size is under 5.</summary>
    public const string FewSamples = "few-samples";

    /// <summary>A covariate of the query lies outside its range in the history, or has a new label.</summary>
    public const string OutsideData = "outside-data";

    /// <summary>The decision depends on outcomes above any that the history shows uncensored.</summary>
    public const string CensoredLevel = "censored-level";

    /// <summary>A column has cells that <see cref="WildValues"/> finds.</summary>
    public const string WildValue = "wild-value";

    /// <summary>The history is too short for validation, so a fixed rule took its place.</summary>
    public const string TooFewRows = "too-few-rows";

    /// <summary>Too few validation rows had an optimum, so a fixed rule sets the radius.</summary>
    public const string FewOptima = "few-optima";

    /// <summary>The time budget ran out, and the rule is the best found by then.</summary>
    public const string TimeBudget = "time-budget";
}
