namespace NwDroEngine.Lp.Simd;

/// <summary>
/// A register of doubles. Kernels are written once against this interface; the compiler makes a copy for each width, in
/// which every member below is one instruction.
/// </summary>
/// <remarks>
/// .NET Standard has no static interface members, so those that make a register are called on any value of the type.
/// </remarks>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    TSelf Plus(TSelf b);

    TSelf Minus(TSelf b);

    TSelf Times(TSelf b);

    TSelf Broadcast(double value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    TSelf Load(double* source);

    /// <summary>
    /// Loads the first <paramref name="count"/> lanes, any count allowed, and zeroes the rest without reading them.
    /// </summary>
    TSelf Load(double* source, int count);

    /// <summary>Writes the sum of the lanes of each of four registers.</summary>
    void Sum(TSelf a, TSelf b, TSelf c, TSelf d, double* sums);

    void Store(double* target);

    /// <summary>Stores the first <paramref name="count"/> lanes, any count allowed.</summary>
    void Store(double* target, int count);
}
