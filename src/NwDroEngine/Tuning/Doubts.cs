namespace NwDroEngine.Tuning;

/// <summary>Stands in for <see cref="Forecast.IsThin"/> in backtests.</summary>
internal static class Doubts
{
    public const double FewSamples = 5 - 1e-9;
}
