using System.Diagnostics;
using NwDroEngine.Lp.Kkt;

namespace NwDroEngine.Lp;

/// <summary>The time and iterations left to one call, shared by every stage and retry inside it.</summary>
internal sealed class Budget(SolverOptions options, CancellationToken cancellation)
{
    private const double Megabyte = 1 << 20;

    private long Started { get; init; } = Stopwatch.GetTimestamp();

    private double MostBytes =>
        Math.Min(options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, 0.99 * Array.MaxLength * sizeof(double));

    public SolverOptions Options => options;

    /// <summary>The options with the time that is left of their limit, for a call that starts a clock of its own.</summary>
    public SolverOptions Remaining => options.TimeLimit - Stopwatch.GetElapsedTime(Started) is { } left
        ? options with { TimeLimit = left < TimeSpan.Zero ? TimeSpan.Zero : left }
        : options;

    public int Iterations { get; set; }

    /// <summary>Orderings that earlier calls have paid for, if the program came from a model.</summary>
    public OrderingCache? Orderings { get; init; }

    public bool IsForSideProblem { get; private init; }

    /// <summary>The relative error that may be put down to rounding without a second look.</summary>
    public double Forgivable => Math.Max(options.Tolerance, 1e-7);

    /// <summary>Whether the time limit has passed. Long loops poll this, so it also throws if the caller cancelled.</summary>
    public bool OutOfTime
    {
        get
        {
            cancellation.ThrowIfCancellationRequested();
            return options.TimeLimit is { } limit && Stopwatch.GetElapsedTime(Started) >= limit;
        }
    }

    /// <summary>The reason that goes with a status of time limit or iteration limit.</summary>
    public string Explain(SolveStatus limit) =>
        limit == SolveStatus.TimeLimit
            ? "The time limit was reached."
            : $"The limit of {options.IterationLimit} iterations was reached.";

    /// <summary>A budget for a program that only serves the caller's: the same clock, but its own iterations, unreported.</summary>
    public Budget ForSideProblem(double tolerance, int iterations) =>
        new(
            options with { Tolerance = tolerance, IterationLimit = iterations, OnIteration = null, Backend = Backend.Automatic },
            cancellation)
        {
            Started = Started,
            IsForSideProblem = true,
        };

    /// <summary>Whether this many doubles are within the memory limit and the largest array.</summary>
    public bool HasRoom(double doubles) =>
        (options.MemoryLimit is null && doubles * sizeof(double) < 64 * Megabyte) || doubles * sizeof(double) <= MostBytes;

    /// <summary>Refuses a factorisation that cannot fit, before any of it is allocated.</summary>
    /// <exception cref="InsufficientMemoryException">The doubles exceed the memory limit or the largest array.</exception>
    public void RequireRoom(double doubles)
    {
        if (!HasRoom(doubles))
        {
            (double needed, double limit) = (doubles * sizeof(double) / Megabyte, MostBytes / Megabyte);
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"The factorisation needs {needed:#,0.###} MB of memory, but the limit is {limit:#,0.###} MB."));
        }
    }
}
