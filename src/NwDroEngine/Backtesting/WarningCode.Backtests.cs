namespace NwDroEngine;

public static partial class WarningCode
{
    /// <summary>A policy found no optimum in some periods of a backtest.</summary>
    public const string NoOptimum = "no-optimum";

    /// <summary>A backtest charged some decisions with an outcome that is only a lower limit.</summary>
    public const string CensoredCosts = "censored-costs";
}
