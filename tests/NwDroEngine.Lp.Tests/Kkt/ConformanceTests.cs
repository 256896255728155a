using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Tests.Kkt;

/// <summary>The one contract that every back end keeps.</summary>
public sealed unsafe class ConformanceTests
{
    private static readonly string[] Backends = ["dense", "scenario", "normal equations", "mixed", "augmented", "extended"];

    [SeededProperty(MaxTest = 60)]
    public void Every_back_end_multiplies_and_solves_with_moderate_diagonals(int seed) => Check(seed, decades: 2, tolerance: 1e-10);

    [SeededProperty(MaxTest = 60)]
    public void Every_back_end_solves_with_diagonals_from_1e_minus_12_to_1e12(int seed) => Check(seed, decades: 12, tolerance: 1e-8);

    [Fact]
    public void Extended_precision_keeps_a_small_column_beside_a_huge_one()
    {
        // The normal equations are 1e24·[1 1; 1 1] + [0 0; 0 1], which is singular in doubles.
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 1, 1 } });
        using var arena = new Arena();
        IKktSystem system = Create("extended", a, layout: null, arena);
        double[] solution = new double[4];
        fixed (double* d = new[] { 1e-24, 1, 1e-30, 1e-30 }, b = new[] { 0.0, 0, 5, 7 }, x = solution)
        {
            system.Factor(d, d + 2);
            system.Solve(b, b + 2, x, x + 2);
        }

        Assert.Equal([5, 2, -2, 2], solution.Select(value => Math.Round(value, 6)));
    }

    [Fact]
    public void Scenario_structure_is_found_in_any_order()
    {
        SparseMatrix a = Scenarios(new Random(1), scenarios: 300, dense: 8);
        var layout = new ScenarioLayout(a, _ => false);
        Assert.True(layout.IsWorthwhile);
        Assert.Equal(Enumerable.Range(0, 8), layout.Columns[..8]);
        Assert.Equal(Enumerable.Range(0, a.RowCount), layout.Rows.Order());
    }

    private static void Check(int seed, double decades, double tolerance)
    {
        var random = new Random(seed);
        SparseMatrix original = Scenarios(random, random.Next(1, 80), random.Next(1, 12));
        int m = original.RowCount, n = original.ColumnCount;
        double[] upper = [.. Enumerable.Range(0, m).Select(_ => (double)random.Next(2))];
        var layout = new ScenarioLayout(original, i => upper[i] == 0);
        SparseMatrix a = Reorder(original, layout);

        // One scale for each column and row spreads the diagonals over the range without making the system singular.
        double[] Scales(int count) => [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, decades * (random.NextDouble() - 0.5)))];
        double[] r = Scales(m), c = Scales(n);
        for (int j = 0; j < n; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                a.Entries[k] *= r[a.Indices[k]] * c[j];
            }
        }

        double Spread() => Math.Pow(10, -3 * random.NextDouble());
        double[] diagonal = [.. c.Select(s => s * s * Spread()), .. r.Select(s => s * s * Spread())];
        double[] scales = [.. c, .. r], rhs = [.. scales.Select(s => s * (random.NextDouble() - 0.5))];
        foreach (string backend in Backends)
        {
            using var arena = new Arena();
            IKktSystem system = Create(backend, a, layout, arena);
            double[] solution = new double[n + m], product = new double[n + m];
            fixed (double* d = diagonal, b = rhs, x = solution, p = product)
            {
                system.Factor(d, d + n);
                system.Solve(b, b + n, x, x + n);
                system.MultiplyTransposed(x + n, p);
                system.Multiply(x, p + n);
            }

            double[] expected = PlainProducts(a, solution);
            double size = solution.Zip(scales, (value, s) => Math.Abs(value * s)).Max();
            for (int k = 0; k < n + m; k++)
            {
                double left = expected[k] + ((k < n ? -1 : 1) * diagonal[k] * solution[k]);
                Assert.True(Math.Abs(product[k] - expected[k]) <= 1e-13 * scales[k] * size, $"{backend}: product {k}");
                Assert.True(
                    Math.Abs(left - rhs[k]) <= tolerance * scales[k] * size,
                    $"{backend}: equation {k} is off by {(left - rhs[k]) / scales[k] / size}");
            }
        }
    }

    private static IKktSystem Create(string backend, SparseMatrix a, ScenarioLayout layout, Arena arena)
    {
        var budget = new Budget(new SolverOptions(), CancellationToken.None);
        SparseMatrix rows = a.Transpose();
        int longest = backend switch { "augmented" => 0, "mixed" => 3, _ => int.MaxValue };
        return backend switch
        {
            "dense" => new DenseSystem(a, arena, budget),
            "extended" => ExtendedSystem.TryCreate(a, known: null, isNearlyDone: false, budget),
            "scenario" => new ScenarioSystem(layout.Split(a, arena, budget), arena, budget),
            _ => new SparseSystem(a, rows, SparseAnalysis.With(a, rows, longest, budget), arena, budget),
        };
    }

    private static double[] PlainProducts(SparseMatrix a, double[] point)
    {
        var products = new double[point.Length];
        for (int j = 0, n = a.ColumnCount; j < n; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                products[j] += a.Entries[k] * point[n + a.Indices[k]];
                products[n + a.Indices[k]] += a.Entries[k] * point[j];
            }
        }

        return products;
    }

    /// <summary>Groups of one to three rows over a dense block, with hubs and singles, and a few sparse links.</summary>
    private static SparseMatrix Scenarios(Random random, int scenarios, int dense)
    {
        List<(int Row, int Column)> places = [];
        int row = 0, column = dense + 3;
        for (int s = 0; s < scenarios; s++)
        {
            int hub = column++;
            for (int k = random.Next(1, 4); k > 0; k--, row++)
            {
                places.AddRange([.. Enumerable.Range(0, dense).Select(j => (row, j)), (row, hub)]);
                places.AddRange([.. Enumerable.Range(0, random.Next(3)).Select(_ => (row, column++))]);
            }
        }

        for (int link = 0; link < 4; link++, row++)
        {
            places.AddRange([(row, random.Next(dense)), (row, dense + (link % 3)), (row, dense + ((link + 1) % 3))]);
        }

        int[] order = [.. Enumerable.Range(0, row)];
        random.Shuffle(order);
        return SparseMatrix.FromEntries(
            row, column, [.. places.Select(p => order[p.Row])], [.. places.Select(p => p.Column)],
                [.. places.Select(_ => random.NextDouble() - 0.5)]);
    }

    private static SparseMatrix Reorder(SparseMatrix a, ScenarioLayout layout)
    {
        var dense = new double[a.RowCount, a.ColumnCount];
        for (int j = 0; j < a.ColumnCount; j++)
        {
            for (int k = a.Starts[layout.Columns[j]]; k < a.Starts[layout.Columns[j] + 1]; k++)
            {
                dense[Array.IndexOf(layout.Rows, a.Indices[k]), j] = a.Entries[k];
            }
        }

        return SparseMatrix.FromDense(dense);
    }
}
