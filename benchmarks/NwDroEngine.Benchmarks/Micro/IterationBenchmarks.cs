using BenchmarkDotNet.Attributes;
using NwDroEngine.Lp;
using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Simd;
using NwDroEngine.Lp.Solving;

namespace NwDroEngine.Benchmarks.Micro;

/// <summary>
/// All the iterations of a 300 × 20 portfolio program, with its work space already laid out. Allocated should be nil.
/// </summary>
[MemoryDiagnoser]
public class IterationBenchmarks : IDisposable
{
    private readonly LinearProgram program = new PortfolioCase(300, 20).Primal();
    private readonly Arena arena = new();
    private InteriorPointMethod? method;

    [Params(Backend.Dense, Backend.Sparse, Backend.Scenario)]
    public Backend Backend { get; set; }

    [IterationSetup]
    public void Setup()
    {
        var budget = new Budget(new SolverOptions { Backend = Backend, Threads = 1 }, CancellationToken.None);
        ScaledProgram scaled = ScaledProgram.Create(program, offset: 0, Equilibration.Quick, arena, budget)!;
        method = new InteriorPointMethod(scaled.Form, arena, budget);
        method.Begin(Start.LeastSquares);
    }

    [Benchmark]
    public void Iterate()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        if (method!.Run(1e-8) != SolveStatus.Optimal || GC.GetAllocatedBytesForCurrentThread() != before)
        {
            throw new InvalidOperationException("The iteration failed to converge, or allocated.");
        }
    }

    [IterationCleanup]
    public void Dispose()
    {
        arena.Dispose();
        GC.SuppressFinalize(this);
    }
}
