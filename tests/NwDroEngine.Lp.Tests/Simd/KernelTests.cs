using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Tests.Simd;

/// <summary>
/// Each kernel, at each width this machine has, against plain loops. Operands lie among NaNs, so a stray read or write shows.
/// </summary>
public sealed unsafe class KernelTests : IDisposable
{
    private readonly Arena arena = new();

    private static IEnumerable<Kernels> Widths =>
    [
        new Kernels<Lanes64, double>(),
        new Kernels<Lanes128, Vector128<double>>(),
        new Kernels<PortableLanes, Vector<double>>(),
        .. Fma.IsSupported ? [new Kernels<Lanes256, Vector256<double>>()] : Array.Empty<Kernels>(),
        .. Avx512F.IsSupported ? [new Kernels<Lanes512, Vector512<double>>()] : Array.Empty<Kernels>(),
    ];

    public void Dispose() => arena.Dispose();

    [Fact]
    public void The_widest_hardware_width_is_chosen() =>
        Assert.Equal(
            Vector512.IsHardwareAccelerated ? 8 : Fma.IsSupported ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1,
            Kernels.Best.Width);

    [Fact]
    public void Matrix_vector_products_match_at_every_length_and_alignment()
    {
        var random = new Random(1);
        foreach (Kernels kernels in Widths)
        {
            for (int rows = 0; rows <= 256; rows++)
            {
                for (int alignment = 0; alignment < 8; alignment++)
                {
                    CheckMatrixVector(kernels, random, rows, random.Next(40), alignment);
                }

                arena.Dispose();
            }
        }
    }

    [Fact]
    public void Products_over_selected_columns_match_at_every_length()
    {
        var random = new Random(6);
        foreach (Kernels kernels in Widths)
        {
            for (int rows = 0; rows <= 150; rows++)
            {
                foreach (int count in new[] { random.Next(6), random.Next(40), 130 })
                {
                    CheckSelected(kernels, random, rows, count, isListed: false);
                    CheckSelected(kernels, random, rows, count, isListed: true);
                }

                arena.Dispose();
            }
        }
    }

    [Fact]
    public void Products_match_at_every_small_shape()
    {
        var random = new Random(2);
        foreach (Kernels kernels in Widths)
        {
            for (int rows = 0; rows <= 40; rows++)
            {
                for (int columns = 0; columns <= 19; columns++)
                {
                    CheckProduct(kernels, random, rows, columns, random.Next(9), lowerOnly: random.Next(2) == 0);
                }

                arena.Dispose();
            }
        }
    }

    [Fact]
    public void Products_match_across_every_cache_block()
    {
        foreach (Kernels kernels in Widths)
        {
            CheckProduct(kernels, new Random(3), 531, 515, 7, lowerOnly: true);
            CheckProduct(kernels, new Random(4), 201, 53, 263, lowerOnly: false);
        }
    }

    [SeededProperty(MaxTest = 60)]
    public void A_factored_panel_reproduces_its_matrix_and_solves_it(int seed)
    {
        foreach (Kernels kernels in Widths)
        {
            var random = new Random(seed);
            int n = random.Next(1, 90), m = n + random.Next(30);
            Panel a = Fill(random, m, n, random.Next(8)), d = Fill(random, n, 1, random.Next(8)),
                x = Fill(random, m, 1, random.Next(8));
            for (int j = 0; j < n; j++)
            {
                a[j, j] = random.Next(2) == 0 ? n : -n;
                d[j, 0] = a[j, j] * 1e-16;
            }

            double[,] original = Copy(a), b = Copy(x);
            kernels.Factor(a, d.Data, arena.Uninitialized(Kernels.ScratchSize(m, n)));
            double L(int i, int j) => i == j ? 1 : i > j && j < n ? a[i, j] : 0;
            AssertEntries(a, lowerOnly: true, (i, j) => original[i, j], (i, j) => Sum(j + 1, k => L(i, k) * d[k, 0] * L(j, k)));

            kernels.SolveLower(a, x.Data);
            AssertEntries(x, lowerOnly: false, (i, _) => b[i, 0], (i, _) => Sum(m, k => L(i, k) * x[k, 0]));
            b = Copy(x);
            kernels.SolveUpper(a, x.Data);
            AssertEntries(x, lowerOnly: false, (i, _) => b[i, 0], (i, _) => Sum(m, k => L(k, i) * x[k, 0]));
        }

        arena.Dispose();
    }

    [Fact]
    public void A_dependent_row_is_left_out_and_the_factor_stays_finite()
    {
        foreach (Kernels kernels in Widths)
        {
            Panel a = Fill(new Random(5), 3, 3, 0);
            (a[0, 0], a[1, 0], a[2, 0], a[1, 1], a[2, 1], a[2, 2]) = (4, 4, 2, 4, 2, 5);
            double* pivots = arena.Uninitialized(3);
            new Span<double>(pivots, 3).Fill(1e-15);
            kernels.Factor(a, pivots, arena.Uninitialized(Kernels.ScratchSize(3, 3)));
            Assert.True(pivots[1] > 1e10);
            Assert.Equal(4, pivots[2], 1e-12);
        }
    }

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private static double[,] Copy(Panel panel)
    {
        var copy = new double[panel.Rows, panel.Columns];
        for (int k = 0; k < copy.Length; k++)
        {
            copy[k % panel.Rows, k / panel.Rows] = panel[k % panel.Rows, k / panel.Rows];
        }

        return copy;
    }

    private static void AssertEntries(Panel panel, bool lowerOnly, Func<int, int, double> expected, Func<int, int, double> actual)
    {
        for (int j = 0; j < panel.Columns; j++)
        {
            for (int i = lowerOnly ? j : 0; i < panel.Rows; i++)
            {
                Close.To(expected(i, j), actual(i, j), 1e-12);
            }

            Assert.True(double.IsNaN(panel.Column(j)[-1]) && double.IsNaN(panel.Column(j)[panel.Rows]), "A neighbour was overwritten.");
        }

        Assert.True(double.IsNaN(*panel.Column(panel.Columns)), "The next column was overwritten.");
    }

    private void CheckMatrixVector(Kernels kernels, Random random, int rows, int columns, int alignment)
    {
        Panel a = Fill(random, rows, columns, alignment), x = Fill(random, columns, 1, random.Next(8)),
            y = Fill(random, rows, 1, random.Next(8));
        double[,] oldX = Copy(x), oldY = Copy(y);
        kernels.Multiply(a, -2, x.Data, y.Data);
        AssertEntries(y, lowerOnly: false, (i, _) => oldY[i, 0] - (2 * Sum(columns, j => a[i, j] * x[j, 0])), (i, _) => y[i, 0]);
        kernels.MultiplyTransposed(a, 3, y.Data, x.Data);
        AssertEntries(x, lowerOnly: false, (j, _) => oldX[j, 0] + (3 * Sum(rows, i => a[i, j] * y[i, 0])), (j, _) => x[j, 0]);
    }

    private void CheckSelected(Kernels kernels, Random random, int rows, int count, bool isListed)
    {
        Panel a = Fill(random, rows, isListed ? 7 : count, random.Next(8));
        Panel x = Fill(random, count, 1, random.Next(8)), y = Fill(random, rows, 1, random.Next(8));
        int[] columns = [.. Enumerable.Range(0, count).Select(k => isListed ? random.Next(7) : k)];
        double[,] oldY = Copy(y);
        fixed (int* listed = isListed ? columns : null)
        {
            kernels.Combine(a, listed, count, -2, x.Data, y.Data);
            AssertEntries(y, lowerOnly: false, (i, _) => oldY[i, 0] - (2 * Sum(count, k => a[i, columns[k]] * x[k, 0])), (i, _) => y[i, 0]);
            kernels.Dots(a, listed, count, 0.1, y.Data, x.Data);
            AssertEntries(x, lowerOnly: false, (k, _) => 0.1 * Sum(rows, i => a[i, columns[k]] * y[i, 0]), (k, _) => x[k, 0]);
        }
    }

    private void CheckProduct(Kernels kernels, Random random, int rows, int columns, int depth, bool lowerOnly)
    {
        Panel c = Fill(random, rows, columns, random.Next(8)), d = Fill(random, depth, 1, random.Next(8));
        Panel a = Fill(random, rows, depth, random.Next(8)), b = Fill(random, columns, depth, random.Next(8));
        double[,] old = Copy(c);
        int size = Kernels.ScratchSize(Math.Max(rows, columns), depth);
        double* scratch = arena.Uninitialized(size + 1);
        scratch[size] = 7;
        kernels.SubtractProduct(c, a, d.Data, b, lowerOnly, scratch);
        AssertEntries(c, lowerOnly, (i, j) => old[i, j] - Sum(depth, k => a[i, k] * d[k, 0] * b[j, k]), (i, j) => c[i, j]);
        Assert.Equal(7, scratch[size]);
    }

    private Panel Fill(Random random, int rows, int columns, int alignment)
    {
        int stride = rows + 1 + random.Next(4), size = (stride * (columns + 1)) + 48;
        double* memory = arena.Uninitialized(size);
        new Span<double>(memory, size).Fill(double.NaN);
        var panel = new Panel(memory + 8 + alignment, rows, columns, stride);
        for (int k = 0; k < rows * columns; k++)
        {
            panel[k % rows, k / rows] = (2 * random.NextDouble()) - 1;
        }

        return panel;
    }
}
