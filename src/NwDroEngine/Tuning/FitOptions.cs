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
    private readonly Kernel? _kernel;

    internal static FitOptions Default { get; } = new();

    /// <summary>
    /// The kernel of the Nadaraya-Watson method. Setting it, or a shift, asks for that method; until then it reads as a Gaussian kernel
    /// with tuned bandwidths.
    /// </summary>
    public Kernel Kernel
    {
        get => _kernel ?? TunedGaussian;
        init => _kernel = value ?? throw new ArgumentNullException(nameof(Kernel));
    }

    /// <summary>
    /// How a history becomes a sample for a query, in place of <see cref="Kernel"/>. With null, the default, and neither a kernel nor a
    /// shift set, it is the best method for the problem: a tuned kernel for a portfolio, and otherwise the mixture.
    /// </summary>
    public Conditioning? Conditioning { get; init; }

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

    /// <summary>
    /// How many rows older than a row an outcome must be to be known when that row is decided; 1 by default. Tuning judges each row
    /// from such outcomes alone. It is H + N − 1 for the total of N periods that begin H periods ahead. Above 1, the rows count as
    /// being in time order.
    /// </summary>
    public int Gap { get; init => field = Require.AtLeast(value, 1, "gap"); } = 1;

    /// <summary>Is told the share of <see cref="DecisionRule.Fit"/> that is done, rising to 1, by one thread at a time.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>
    /// The time after which <see cref="DecisionRule.Fit"/> finishes the step in hand and returns its best rule so far, with a warning;
    /// no limit by default. A fit that is cut short depends on the machine's speed.
    /// </summary>
    public TimeSpan? TimeBudget
    {
        get;
        init => field = value < TimeSpan.Zero ? throw Require.OutOfRange("time budget", value.Value.TotalSeconds, "zero or more") : value;
    }

    /// <summary>Fixes the rows that validation holds out, and the draws of forests and of resampling.</summary>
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

    internal bool TunesShift => Shift is null && (NamedMethod is not Kernel { NeedsTuning: false } || AlwaysTuneShift);

    /// <summary>Whether the weights or the shift are fitted to the outcomes.</summary>
    internal bool Learns => NamedMethod is not Kernel { NeedsTuning: false } || TunesShift || Shift > NwDroEngine.Shift.None;

    /// <summary>The method that the caller asked for, or null.</summary>
    internal Conditioning? NamedMethod => Conditioning ?? _kernel ?? (Shift is null && !AlwaysTuneShift ? null : TunedGaussian);

    private static Kernel TunedGaussian { get; } = Kernel.Auto();

    internal void RequireConsistent()
    {
        if (Conditioning is not null && _kernel is not null && Conditioning != _kernel)
        {
            throw new ArgumentException("The options set both a kernel and a conditioning. Give one of them.");
        }

        if (Conditioning is not (null or NwDroEngine.Kernel) && (Shift > NwDroEngine.Shift.None || AlwaysTuneShift))
        {
            throw new ArgumentException("A shift goes only with a kernel, but the options set another conditioning.");
        }
    }

    internal WassersteinBall Ball(double radius) => new(radius, Order, Norm);

    /// <summary>For one of many solves that run side by side.</summary>
    internal FitOptions OnOneThread() => this with { Solver = Solver with { Threads = 1 } };
}
