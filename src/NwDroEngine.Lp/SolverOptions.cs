namespace NwDroEngine.Lp;

/// <summary>How the solver factors its linear systems.</summary>
public enum Backend
{
    /// <summary>Choose by the program's structure.</summary>
    Automatic,

    /// <summary>Dense normal equations, for a matrix with few zeros.</summary>
    Dense,

    /// <summary>Supernodal sparse factorisation, for any program.</summary>
    Sparse,

    /// <summary>Block elimination, for many rows that share a few dense columns and own their other variables.</summary>
    Scenario,
}

/// <summary>The state of the solver before one iteration, on the presolved program.</summary>
/// <param name="Iteration">The number of iterations done so far.</param>
/// <param name="PrimalObjective">The objective at the current point.</param>
/// <param name="DualObjective">The objective of the current dual point.</param>
/// <param name="PrimalResidual">The relative violation of the constraints.</param>
/// <param name="DualResidual">The relative violation of the dual constraints.</param>
/// <param name="Gap">The relative distance between the two objectives.</param>
/// <param name="Step">The length of the last step, from 0 to 1.</param>
public readonly record struct IterationReport(
    int Iteration, double PrimalObjective, double DualObjective, double PrimalResidual, double DualResidual, double Gap, double Step);

/// <summary>Limits and switches for a solve. The defaults suit every program that we know.</summary>
public sealed record SolverOptions
{
    internal static SolverOptions Default { get; } = new();

    /// <summary>The largest relative residual and gap that count as optimal; 1e-8 by default.</summary>
    public double Tolerance
    {
        get;
        init => field = value is > 0 and < 1
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Tolerance), "The tolerance must lie between 0 and 1.");
    } = 1e-8;

    /// <summary>The most interior-point iterations in all; 1,000 by default.</summary>
    public int IterationLimit
    {
        get;
        init => field = value >= 0
            ? value
            : throw new ArgumentOutOfRangeException(nameof(IterationLimit), "The iteration limit must not be negative.");
    } = 1000;

    /// <summary>The most wall-clock time, or null, the default, for no limit.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = value < TimeSpan.Zero
            ? throw new ArgumentOutOfRangeException(nameof(TimeLimit), "The time limit must not be negative.")
            : value;
    }

    /// <summary>The most threads to use; every processor by default. Results do not depend on it.</summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value : throw new ArgumentOutOfRangeException(nameof(Threads), "At least one thread is needed.");
    } = Environment.ProcessorCount;

    /// <summary>Whether to simplify the program before solving it; true by default.</summary>
    public bool Presolve { get; init; } = true;

    /// <summary>The factorisation to use; automatic by default.</summary>
    public Backend Backend
    {
        get;
        init => field = value is >= Backend.Automatic and <= Backend.Scenario
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Backend));
    }

    /// <summary>The most bytes that the factorisation may take, or null, the default, for the memory the process has.</summary>
    public long? MemoryLimit
    {
        get;
        init => field = value <= 0
            ? throw new ArgumentOutOfRangeException(nameof(MemoryLimit), "The memory limit must be positive.")
            : value;
    }

    /// <summary>Called on the solving thread before each iteration.</summary>
    public Action<IterationReport>? OnIteration { get; init; }
}
