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

    // A step this long should shrink a residual by half its length at least, unless the solve behind it was inexact.
    private const double LongStep = 0.3;

    // A residual under this share of the relative products is allowed to lag.
    private const double Lagging = 0.1;

    // One inexact step is common and harmless. This many more than sound ones mean that doubles are not enough.
    private const int MostStuckSteps = 4;

    // This many steps this short in a row, with the gap still this wide, mean that the start was too small for the solution.
    private const int MostShortSteps = 4;
    private const double ShortStep = 0.1, WideGap = 1e-3;

    private double primal = double.PositiveInfinity, dual = double.PositiveInfinity, gap = double.PositiveInfinity,
        tau = double.PositiveInfinity;
    private (double Primal, double Dual) last;
    private int iterations, idle, stuckSteps, shortSteps;

    /// <summary>Whether the last step was long, yet left a residual that matters much as it was.</summary>
    public bool IsStuck { get; private set; }

    public readonly bool NeedsPrecision => stuckSteps >= MostStuckSteps;

    /// <summary>Whether the plain iteration has stalled against the bounds, far from the optimum.</summary>
    public readonly bool IsJammed => idle > Patience && shortSteps >= MostShortSteps && gap > WideGap;

    public readonly bool HasStalled(bool isHomogeneous) =>
        idle > (isHomogeneous ? HomogeneousPatience : Patience) || iterations > MostIterations;

    /// <summary>On the way to a certificate the residuals stand still, and it is τ/κ that falls.</summary>
    public void Record(Residuals residuals, double kappa, double step)
    {
        bool halved = Halves(ref primal, residuals.Primal) | Halves(ref dual, residuals.Dual) | Halves(ref gap, residuals.Gap)
            | Halves(ref tau, 1e10 / kappa);
        double matters = Math.Max(Negligible, Lagging * residuals.Complementarity / residuals.ObjectiveSize), left = 1 - (step / 2);
        IsStuck = step > LongStep
            && (residuals.Primal > Math.Max(matters, left * last.Primal) || residuals.Dual > Math.Max(matters, left * last.Dual));
        (iterations, idle, stuckSteps) = (iterations + 1, halved ? 0 : idle + 1, Math.Max(0, stuckSteps + (IsStuck ? 1 : -1)));
        (last, shortSteps) = ((residuals.Primal, residuals.Dual), step < ShortStep ? shortSteps + 1 : 0);
    }

    private static bool Halves(ref double milestone, double value)
    {
        bool halves = value < 0.5 * milestone && milestone > Negligible;
        milestone = halves ? value : milestone;
        return halves;
    }
}
