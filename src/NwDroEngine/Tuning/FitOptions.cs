using NwDroEngine.Lp;

namespace NwDroEngine;

/// <summary>
/// How each past outcome is moved to today's covariates before it is weighed: from yᵢ to yᵢ − f(xᵢ) + f(x), with f fitted by
/// ridge regression. This removes most of a kernel's bias. Moved outcomes are clipped to the support.
/// </summary>
public enum Shift
{
    /// <summary>Outcomes stay as they were: the paper's method.</summary>
    None,

    /// <summary>f is linear in each numeric covariate and has a level for each label.</summary>
    Linear,

    /// <summary>As <see cref="Linear"/>, but each numeric covariate's line may bend.</summary>
    Curved,
}

/// <summary>
/// What the caller fixes when fitting a <see cref="DecisionRule"/>. The data decide whatever is left at its default.
/// </summary>
public sealed record FitOptions
{
    internal static FitOptions Default { get; } = new();

    /// <summary>The rule for the weights; by default a Gaussian kernel with tuned bandwidths.</summary>
    public Kernel Kernel { get; init => field = value ?? throw new ArgumentNullException(nameof(Kernel)); } = Kernel.Auto();

    /// <summary>The shift. With null, the default, it is tuned along with the bandwidths, and is none if they are given.</summary>
    public Shift? Shift
    {
        get;
        init => field = value is null or (>= NwDroEngine.Shift.None and <= NwDroEngine.Shift.Curved)
            ? value
            : throw Require.OutOfRange("shift", (int)value, "None, Linear or Curved");
    }

    /// <summary>Whether a <see cref="Shift"/> left at null is tuned even though the kernel's bandwidths are given.</summary>
    public bool AlwaysTuneShift { get; init; }

    /// <summary>
    /// The rule for the radius. With null, the default, it is automatic for a portfolio and 90% confidence otherwise.
    /// </summary>
    public RadiusRule? Radius { get; init; }

    /// <summary>The order of the ball, from 1, the default, to infinity.</summary>
    public double Order { get; init => field = Require.Order(value, "order"); } = 1;

    /// <summary>The ball's distance between two outcomes; ℓ1 by default.</summary>
    public GroundNorm Norm { get; init; }

    /// <summary>Fixes the rows that validation holds out and the draws of resampling.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// Limits for each decision's solve. Its <see cref="SolverOptions.Threads"/> also caps the threads of tuning, batches and
    /// backtests, none of whose results depend on it.
    /// </summary>
    public SolverOptions Solver
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Solver));
    } = SolverOptions.Default;

    internal bool TunesShift => Shift is null && (Kernel.NeedsTuning || AlwaysTuneShift);

    internal WassersteinBall Ball(double radius) => new(radius, Order, Norm);

    /// <summary>For one of many solves that run side by side.</summary>
    internal FitOptions OnOneThread() => this with { Solver = Solver with { Threads = 1 } };
}
