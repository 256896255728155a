namespace NwDroEngine.Transport;

/// <summary>A point on the line with its weight.</summary>
internal readonly struct Atom(double value, double weight)
{
    public double Value { get; } = value;

    public double Weight { get; } = weight;
}
