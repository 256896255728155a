namespace NwDroEngine.Lp.Simd;

/// <summary>What every factorisation does with a pivot that cancellation has destroyed.</summary>
internal static class Pivot
{
    private static readonly double Noise = Tune.Get("noise", 1e-15);
    private static readonly double Lift = Tune.Get("lift", 1e30);

    /// <summary>The floor for a pivot that starts from this diagonal entry: below it, only rounding error is left.</summary>
    public static double Floor(double diagonal) => diagonal * Noise;

    /// <summary>
    /// The pivot, unless it is under its floor or has the wrong sign. Its row then depends on earlier ones to working
    /// precision, and a large pivot leaves that row out of the solve rather than let noise steer it.
    /// </summary>
    public static double Guard(double pivot, double floor) => (floor > 0 ? pivot > floor : pivot < floor) ? pivot : floor * Lift;
}
