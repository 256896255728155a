using System.Runtime.CompilerServices;

namespace NwDroEngine.Transport;

/// <summary>
/// A number held as a double and what rounding has taken from it: about 32 digits. A flow changes by other points' weights many
/// thousands of times, and in plain doubles it would drift by more than a light point weighs.
/// </summary>
internal readonly struct DoubleDouble(double value, double rest)
{
    /// <summary>The nearest double.</summary>
    public double Value { get; } = value;

    private double Rest { get; } = rest;

    public static implicit operator DoubleDouble(double value) => new(value, 0);

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.Value, -a.Rest);

    /// <summary>Knuth's two-sum of the leading parts, and Dekker's renormalisation. Equal numbers cancel exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        double sum = a.Value + b.Value, added = sum - a.Value;
        double lost = a.Value - (sum - added) + (b.Value - added) + (a.Rest + b.Rest), value = sum + lost;
        return new DoubleDouble(value, lost - (value - sum));
    }

    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + -b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool operator <(DoubleDouble a, DoubleDouble b) => a.Value <= b.Value && (a.Value < b.Value || a.Rest < b.Rest);

    public static bool operator >(DoubleDouble a, DoubleDouble b) => b < a;
}
