namespace NwDroEngine.Lp.Simd;

/// <summary>
/// A register of doubles. Kernels are written once against this interface; the compiler makes a copy for each width, in
/// which every member below is one instruction.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf Broadcast(double value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Load(double* source);

    /// <summary>Loads the first <paramref name="count"/> lanes, any count allowed, and zeroes the rest without reading them.</summary>
    static abstract TSelf Load(double* source, int count);

    /// <summary>Writes the sum of the lanes of each of four registers.</summary>
    static abstract void Sum(TSelf a, TSelf b, TSelf c, TSelf d, double* sums);

    void Store(double* target);

    /// <summary>Stores the first <paramref name="count"/> lanes, any count allowed.</summary>
    void Store(double* target, int count);
}
