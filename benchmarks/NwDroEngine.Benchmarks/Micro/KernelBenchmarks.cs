using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using NwDroEngine.Benchmarks.Suites;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Benchmarks.Micro;

/// <summary>The dense kernels on a matrix of order 500, at each register width that the machine has.</summary>
public unsafe class KernelBenchmarks : IDisposable
{
    private const int N = 500;

    private readonly Arena arena = new();
    private Kernels kernels = Kernels.Best;
    private Panel a, c;
    private double* x, pivots, scratch;

    public static IEnumerable<int> Widths =>
        Enumerable.Range(0, 4).Select(halvings => 512 >> halvings).Where(bits => bits <= 64 * Kernels.Best.Width);

    [ParamsSource(nameof(Widths))]
    public int Bits { get; set; }

    public static double Operations(string method) => method switch
    {
        nameof(Product) => 2.0 * N * N * N,
        nameof(RankUpdate) => 1.0 * N * N * N,
        nameof(Factor) => N / 3.0 * N * N,
        _ => 2.0 * N * N,
    };

    [GlobalSetup]
    public void Setup()
    {
        kernels = Bits switch
        {
            512 => new Kernels<Lanes512, Vector512<double>>(),
            256 => new Kernels<Lanes256, Vector256<double>>(),
            128 => new Kernels<Lanes128, Vector128<double>>(),
            _ => new Kernels<Lanes64, double>()
        };
        (a, c) = (CholeskySuite.PositiveDefinite(N, arena), arena.Matrix(N, N));
        x = arena.Zeros(N);
        pivots = arena.Zeros(N);
        scratch = arena.Uninitialized(Kernels.ScratchSize(N, N));
        Factor();
    }

    [Benchmark]
    public void Product() => kernels.SubtractProduct(c, a, pivots, a, lowerOnly: false, scratch);

    [Benchmark]
    public void RankUpdate() => kernels.SubtractProduct(c, a, pivots, a, lowerOnly: true, scratch);

    /// <summary>The time includes restoring the matrix.</summary>
    [Benchmark]
    public void Factor()
    {
        CholeskySuite.Copy(a, c);
        new Span<double>(pivots, N).Fill(1e-16);
        kernels.Factor(c, pivots, scratch);
    }

    [Benchmark]
    public void TriangularSolves()
    {
        new Span<double>(x, N).Fill(1);
        kernels.SolveLower(c, x);
        kernels.SolveUpper(c, x);
    }

    [Benchmark]
    public void MatrixVector() => kernels.Multiply(a, 1, pivots, x);

    [GlobalCleanup]
    public void Dispose()
    {
        arena.Dispose();
        GC.SuppressFinalize(this);
    }
}
