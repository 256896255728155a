using System.Runtime.InteropServices;
using NwDroEngine.Lp;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>Our dense LDLᵀ beside OpenBLAS's Cholesky, both on one thread.</summary>
internal static unsafe partial class CholeskySuite
{
    private const string Library = "libopenblas.so.0";

    [Suite("cholesky")]
    public static void Run()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            Console.WriteLine($"Skipped: {Library} is not installed. On Debian it is in the package libopenblas0-serial.");
            return;
        }

        openblas_set_num_threads(1);
        Console.WriteLine($"{Marshal.PtrToStringUTF8(openblas_get_config())}\n");
        Console.WriteLine("| Order | Ours, GFLOP/s | OpenBLAS, GFLOP/s | Ratio |\n|--:|--:|--:|--:|");
        foreach (int n in new[] { 100, 500, 2_000, 4_000 })
        {
            using var arena = new Arena();
            var ours = new DenseLdl(n, n, arena, new Budget(new SolverOptions(), CancellationToken.None));
            Panel source = PositiveDefinite(n, arena), theirs = arena.Matrix(n, n);
            double Time(Panel target, Action factor)
            {
                Copy(source, target);
                return Timing.Once(factor);
            }

            double[] times = Timing.Race(2, 5, () => Time(ours.Matrix, ours.Factor), () => Time(theirs, () => Cholesky(theirs)));

            // Their factor is ours with each column scaled by the root of its pivot.
            if (!(Math.Abs((theirs[n - 1, n - 2] / theirs[n - 2, n - 2]) - ours.Matrix[n - 1, n - 2]) < 1e-12))
            {
                throw new InvalidOperationException("The factors differ.");
            }

            double work = (double)n * n * n / 3e9;
            Console.WriteLine($"| {n:N0} | {work / times[0]:F1} | {work / times[1]:F1} | {times[1] / times[0]:F2} |");
        }
    }

    /// <summary>Random entries under a dominant diagonal.</summary>
    public static Panel PositiveDefinite(int n, Arena arena)
    {
        var random = new Random(1);
        Panel matrix = arena.Matrix(n, n);
        for (int k = 0; k < n * n; k++)
        {
            matrix[k % n, k / n] = k % n == k / n ? n : random.NextDouble();
        }

        return matrix;
    }

    public static void Copy(Panel source, Panel target) =>
        new Span<double>(source.Data, (int)source.Stride * source.Columns).CopyTo(
            new Span<double>(target.Data, (int)target.Stride * target.Columns));

    private static void Cholesky(Panel a) => dpotrf_((byte)'L', a.Rows, a.Data, (int)a.Stride, out _);

    [LibraryImport(Library)]
    private static partial void dpotrf_(in byte triangle, in int order, double* matrix, in int stride, out int info);

    [LibraryImport(Library)]
    private static partial void openblas_set_num_threads(int count);

    [LibraryImport(Library)]
    private static partial nint openblas_get_config();
}
