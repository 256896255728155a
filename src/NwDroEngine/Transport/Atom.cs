namespace NwDroEngine.Transport;

/// <summary>A point on the line with its weight, stored so that comparing keys as integers compares the points.</summary>
internal readonly struct Atom(ulong key, double weight)
{
    public ulong Key { get; } = key;

    public double Weight { get; } = weight;

    public double Value => BitConverter.UInt64BitsToDouble(Key ^ ((ulong)(~(long)Key >> 63) | (1UL << 63)));

    /// <summary>Flips the sign bit of a positive number and every bit of a negative one. Adding zero turns −0 into +0.</summary>
    public static ulong KeyOf(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }
}
