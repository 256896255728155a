using BenchmarkDotNet.Attributes;
using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Micro;

/// <summary>
/// Single cold solves of the portfolio. HiGHS is loaded outside the timing, and its interior point stops after 10 s.
/// </summary>
public class PortfolioBenchmarks : IDisposable
{
    private PortfolioCase? problem;
    private LinearProgram? primal, dual;
    private Highs? peer;

    public static IEnumerable<(int Samples, int Assets)> Sizes => PortfolioCase.Sizes;

    [ParamsSource(nameof(Sizes))]
    public (int Samples, int Assets) Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        problem = new PortfolioCase(Size.Samples, Size.Assets);
        (primal, dual) = (problem.Primal(), problem.Dual());
        Timing.Warm(() => problem.Decide());
    }

    [IterationSetup(Target = nameof(HighsSimplexOnDual))]
    public void LoadDual() => peer = new Highs(dual!, isSimplex: true, presolve: false, timeLimit: 120);

    [IterationSetup(Target = nameof(HighsInteriorPoint))]
    public void LoadPrimal() => peer = new Highs(primal!, isSimplex: false, presolve: true, timeLimit: 10);

    [IterationCleanup]
    public void Dispose()
    {
        peer?.Dispose();
        peer = null;
        GC.SuppressFinalize(this);
    }

    [Benchmark(Baseline = true)]
    public double Ours() => problem!.Decide();

    [Benchmark]
    public int HighsSimplexOnDual() => peer!.Run();

    [Benchmark]
    public int HighsInteriorPoint() => peer!.Run();
}
