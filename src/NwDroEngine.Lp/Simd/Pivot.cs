namespace NwDroEngine.Lp.Simd;

/// <summary>What every factorisation does with a pivot that cancellation has destroyed.</summary>
internal static class Pivot
{
    // The shift is about ten rounding errors, and the floor one. A pivot under its floor is made 1e14 times its diagonal entry.
    private const double Shift = 2e-15, Noise = 1e-16, Lift = 1e30;

    /// <summary>
    /// Enlarges a diagonal entry by a few rounding errors, which keeps a semidefinite matrix definite through most
    /// factorisations, and returns the floor below which its pivot is only noise.
    /// </summary>
    public static double Prepare(ref double diagonal) => (diagonal += diagonal * Shift) * Noise;

    /// <summary>
    /// The pivot, unless it is under its floor or has the wrong sign. Its row then depends on earlier ones to working
    /// precision, and a large pivot leaves that row out of the solve rather than let noise steer it.
    /// </summary>
    public static double Guard(double pivot, double floor) => (floor > 0 ? pivot > floor : pivot < floor) ? pivot : floor * Lift;
}
