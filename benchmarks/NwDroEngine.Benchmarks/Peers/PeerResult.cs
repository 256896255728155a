using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Peers;

/// <summary>One cold run of a solver. The time leaves out building the model.</summary>
internal readonly record struct PeerResult(string Status, double Objective, int Iterations, double Seconds)
{
    /// <summary>A run of our own solver.</summary>
    public static PeerResult Of(LinearProgram program, SolverOptions options)
    {
        LpResult result = null!;
        double seconds = Timing.Once(() => result = program.Solve(options));
        return new PeerResult(result.Status.ToString().ToLowerInvariant(), result.Objective, result.Iterations, seconds);
    }

    /// <summary>Each solver's result with its median time, from turns that fill a third of a second.</summary>
    public static PeerResult[] Race(params Func<PeerResult>[] solvers)
    {
        var results = new PeerResult[solvers.Length];
        double[] seconds =
            Timing.Race(0.3, 1, [.. solvers.Select((solve, k) => (Func<double>)(() => (results[k] = solve()).Seconds))]);
        return [.. results.Zip(seconds, (result, median) => result with { Seconds = median })];
    }

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>|objective − reference| / (1 + |reference|).</summary>
    public double ErrorFrom(double reference) => Math.Abs(Objective - reference) / (1 + Math.Abs(reference));

    /// <summary>
    /// The seconds, after checking that the peer's optimum is ours. A run that met its time limit has none to check.
    /// </summary>
    public double SecondsIfEqual(double ours, double tolerance = 1e-7) =>
        Status == "time-limit" || (Status == "optimal" && ErrorFrom(ours) <= tolerance)
            ? Seconds
            : throw new InvalidOperationException($"We found {ours}, but the peer ended {Status} at {Objective}.");
}
