namespace NwDroEngine.Cli.Output;

/// <summary>A cell that shows a fraction as a percentage.</summary>
internal sealed record Share(double Fraction)
{
    public static Share? Of(object? value) => value is double fraction && double.IsFinite(fraction) ? new Share(fraction) : null;

    public override string ToString() => $"{Math.Round(100 * Fraction, 1) + 0.0:F1}%";
}
