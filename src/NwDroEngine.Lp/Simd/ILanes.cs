namespace NwDroEngine.Lp.Simd;

/// <summary>
/// The operations on a register of doubles. Kernels are written once against this interface; the compiler makes a copy for each
/// width, in which every member below is one instruction.
/// </summary>
/// <remarks>
/// An empty struct implements it, because .NET Standard has no static interface members, and Mono keeps a register that is wrapped
/// in a struct in memory.
/// </remarks>
internal unsafe interface ILanes<TRegister>
    where TRegister : unmanaged
{
    TRegister Plus(TRegister a, TRegister b);

    TRegister Minus(TRegister a, TRegister b);

    TRegister Times(TRegister a, TRegister b);

    TRegister Broadcast(double value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    TRegister MultiplyAdd(TRegister a, TRegister b, TRegister c);

    TRegister Load(double* source);

    /// <summary>
    /// Loads the first <paramref name="count"/> lanes, any count allowed, and zeroes the rest without reading them.
    /// </summary>
    TRegister Load(double* source, int count);

    /// <summary>Writes the sum of the lanes of each of four registers.</summary>
    void Sum(TRegister a, TRegister b, TRegister c, TRegister d, double* sums);

    void Store(TRegister value, double* target);

    /// <summary>Stores the first <paramref name="count"/> lanes, any count allowed.</summary>
    void Store(TRegister value, double* target, int count);
}
