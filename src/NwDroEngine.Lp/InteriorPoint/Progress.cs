namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>Tells a slow iteration from one that has stalled, by how long ago any measure last halved.</summary>
internal struct Progress()
{
    // The plain iteration has the homogeneous one to fall back on, so it gives up sooner.
    private const int Patience = 12, HomogeneousPatience = 25;

    // Even a measure that halves for ever must end somewhere.
    private const int MostIterations = 250;

    // A residual this small is no longer what holds the iteration up.
    private const double Negligible = 1e-10;

    private double primal = double.PositiveInfinity, dual = double.PositiveInfinity, gap = double.PositiveInfinity,
        tau = double.PositiveInfinity;
    private int iterations, idle;

    public readonly bool HasStalled(bool isHomogeneous) =>
        idle > (isHomogeneous ? HomogeneousPatience : Patience) || iterations > MostIterations;

    /// <summary>On the way to a certificate the residuals stand still, and it is τ/κ that falls.</summary>
    public void Record(Residuals residuals, double kappa)
    {
        bool halved = Halves(ref primal, residuals.Primal) | Halves(ref dual, residuals.Dual) | Halves(ref gap, residuals.Gap)
            | Halves(ref tau, 1e10 / kappa);
        (iterations, idle) = (iterations + 1, halved ? 0 : idle + 1);
    }

    private static bool Halves(ref double milestone, double value)
    {
        bool halves = value < 0.5 * milestone && milestone > Negligible;
        milestone = halves ? value : milestone;
        return halves;
    }
}
