namespace NwDroEngine.Lp.Tests.Solving;

public sealed class SolverTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Arrays_in_and_values_duals_and_reduced_costs_out()
    {
        #region Bulk
        // Maximise 3x + 5y subject to x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18, with x, y ≥ 0.
        double none = double.PositiveInfinity;
        var matrix = SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 0, 2 }, { 3, 2 } });
        var program = new LinearProgram(matrix, [3, 5], [-none, -none, -none], [4, 12, 18], [0, 0], [none, none])
        {
            Sense = ObjectiveSense.Maximize,
        };
        LpResult result = program.Solve(new SolverOptions { TimeLimit = TimeSpan.FromSeconds(10) });
        // result.Objective is 36, result.Values is (2, 6) and result.Duals is (0, 1.5, 1).
        #endregion

        Verify.Optimal(program, result, 36);
        Assert.Equal(
            [2, 6, 0, 1.5, 1, 2, 12, 18], result.Values.Concat(result.Duals).Concat(result.RowActivities)
            .Select(v => Math.Round(v, 6)));
    }

    [Fact]
    public void A_program_with_nothing_in_it_is_its_constant() =>
        Assert.Equal(
            7, new LinearProgram(
                SparseMatrix.FromDense(new double[0, 0]), [], [], [], [], [])
            { ObjectiveConstant = 7 }.Solve().Objective);

    [Theory]
    [InlineData(2, 1)]
    [InlineData(Infinity, Infinity)]
    [InlineData(-Infinity, -Infinity)]
    public void Crossed_bounds_are_infeasible_and_named(double lower, double upper)
    {
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1 } });
        LpResult column = new LinearProgram(a, [1], [0], [9], [lower], [upper]) { VariableNames = ["width"] }.Solve();
        LpResult row = new LinearProgram(a, [1], [lower], [upper], [0], [9]) { RowNames = ["budget"] }.Solve();
        Assert.Equal((SolveStatus.Infeasible, SolveStatus.Infeasible), (column.Status, row.Status));
        Assert.Contains("lower bound of variable width", column.Reason);
        Assert.Contains("upper bound of row budget", row.Reason);
    }

    [Fact]
    public void Of_two_conflicts_one_is_named_with_no_bystander()
    {
        // x + y ≥ 5 with x, y ≤ 2, and z ≥ w + 1 with w ≥ z. The row x + z ≤ 100 is innocent.
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1, 1, 0, 0 }, { 0, 0, 1, -1 }, { 0, 0, -1, 1 }, { 1, 0, 1, 0 } });
        var program = new LinearProgram(
            a, [1, 1, 1, 1], [5, 1, 0, -Infinity], [Infinity, Infinity, Infinity, 100], [0, 0, 0, 0], [2, 2, Infinity, Infinity]);
        Assert.Contains(string.Join(' ', program.Solve().Conflict.Select(bound => bound.Name)), new[] { "r0 x0 x1", "r1 r2" });
    }

    [Theory]
    [InlineData(1e-12, 1)]
    [InlineData(1e12, 1)]
    [InlineData(1, 1e-12)]
    [InlineData(1, 1e12)]
    [InlineData(1e-9, 1e9)]
    public void The_units_of_costs_and_bounds_do_not_change_the_answer(double cost, double size)
    {
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1, 2, 1 }, { 3, 2, 1 }, { 1, 1, 4 } });
        LpResult result = new LinearProgram(
            a, [-3 * cost, -5 * cost, -cost], [-Infinity, -Infinity, -Infinity], [14 * size, 18 * size, 40 * size], [0, 0, 0],
                [Infinity, Infinity, Infinity]).Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(-36, result.Objective / cost / size, 1e-8);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e15)]
    [InlineData(1e30)]
    [InlineData(double.MaxValue)]
    public void Huge_bounds_that_stand_for_none_do_no_harm(double huge)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            (LinearProgram p, double optimum) = Planted.Optimal(seed);
            double[] Finite(ReadOnlySpan<double> bounds) => [.. bounds.ToArray().Select(bound => Math.Clamp(bound, -huge, huge))];
            var boxed = new LinearProgram(
                p.Matrix, p.Objective, Finite(p.RowLower), Finite(p.RowUpper), Finite(p.Lower), Finite(p.Upper))
            {
                Sense = p.Sense,
                ObjectiveConstant = p.ObjectiveConstant,
            };
            Verify.Optimal(boxed, boxed.Solve(), optimum);
        }
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e18)]
    public void A_huge_bound_that_binds_is_kept(double huge)
    {
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1, -1, 1 }, { -2, 1, 1 } });
        var program = new LinearProgram(a, [-1, -1, -1], [-Infinity, -Infinity], [1, 1], [0, 0, 0], [huge, huge, 1]);
        LpResult result = program.Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(-2 * huge, result.Objective, 1e-8);
    }

    [Fact]
    public void A_rounding_error_in_the_matrix_does_not_make_a_ray()
    {
        // Taken literally, the first row lets the third variable fall without end, by 4e-16 for each unit of the first.
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 4e-16, 0, 1, -1 }, { 1, -2, 0, 0 }, { -1, 2, 0, 3 } });
        LpResult result = new LinearProgram(
            a, [0, 0, 1, 0], [1, 0, 0], [Infinity, Infinity, Infinity], [0, 0, -Infinity, 0],
            [Infinity, Infinity, Infinity, 1]).Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(1, result.Objective, 1e-8);
    }

    [Fact]
    public void A_huge_solution_is_not_taken_for_a_certificate()
    {
        // xᵢ₊₁ ≥ 10xᵢ + xᵢ₋₁ from x₀ = 1 reaches 1e14, and so does the same chain as an upper limit.
        const int N = 14;
        var a = new double[N, N + 1];
        (double before, double last) = (0, 1);
        for (int i = 0; i < N; i++)
        {
            (a[i, Math.Max(0, i - 1)], a[i, i], a[i, i + 1], before, last) = (-1, -10, 1, last, (10 * last) + before);
        }

        double[] zeros = new double[N], none = [.. Enumerable.Repeat(Infinity, N)];
        var plain = new SolverOptions { Presolve = false };
        SparseMatrix chain = SparseMatrix.FromDense(a);
        var least = new LinearProgram(chain, [.. zeros, 1], zeros, none, [1, .. zeros], [1, .. none]);
        var most = new LinearProgram(chain, [.. zeros, -1], [.. none.Select(v => -v)], zeros, [0, .. zeros], [1, .. none]);
        Close.To(last, least.Solve(plain).Objective, 1e-8);
        Close.To(-last, most.Solve(plain).Objective, 1e-8);
    }

    [SeededProperty(MaxTest = 1000)]
    public void Numbers_from_the_whole_range_give_a_status_and_never_an_infinite_optimum(int seed)
    {
        var random = new Random(seed);
        double Wild() => random.Next(3) == 0 ? random.Next(-2, 3) : random.Next(-1, 2) * Math.Pow(10, random.Next(-308, 309));
        (double[] Lower, double[] Upper) Bounds(int count)
        {
            double[][] pairs = [.. Enumerable.Range(0, count).Select(_ => new[] { Wild(), Wild() })];
            return (
                [.. pairs.Select(pair => random.Next(3) == 0 ? -Infinity : pair.Min())],
                [.. pairs.Select(pair => random.Next(3) == 0 ? Infinity : pair.Max())]);
        }

        int m = random.Next(1, 6), n = random.Next(1, 6);
        int[] places = [.. Enumerable.Range(0, m * n)];
        SparseMatrix a = SparseMatrix.FromEntries(
            m, n, [.. places.Select(k => k % m)], [.. places.Select(k => k / m)], [.. places.Select(_ => Wild())]);
        ((double[] rowLower, double[] rowUpper), (double[] lower, double[] upper)) = (Bounds(m), Bounds(n));
        LpResult result = new LinearProgram(a, [.. lower.Select(_ => Wild())], rowLower, rowUpper, lower, upper).Solve();
        Assert.NotEmpty(result.Reason);
        Assert.True(result.Status != SolveStatus.Optimal || result.Values.Append(result.Objective).All(double.IsFinite));
    }

    [Fact]
    public void Limits_return_the_best_point_and_never_optimal()
    {
        LinearProgram program = Transport(12);
        LpResult few = program.Solve(new SolverOptions { IterationLimit = 2 });
        Assert.Equal((SolveStatus.IterationLimit, 2, 144), (few.Status, few.Iterations, few.Values.Count));
        Assert.Equal(SolveStatus.TimeLimit, program.Solve(new SolverOptions { TimeLimit = TimeSpan.Zero }).Status);
    }

    [Fact]
    public void A_tolerance_beyond_reach_gives_the_best_point_as_inaccurate()
    {
        LinearProgram program = Planted.Disguise(Transport(12), 1, decades: 1);
        LpResult result = program.Solve(new SolverOptions { Tolerance = 1e-30 });
        Assert.Equal(SolveStatus.Inaccurate, result.Status);
        Close.To(program.Solve().Objective, result.Objective, 1e-8);
    }

    [Fact]
    public void Cancellation_stops_before_another_iteration()
    {
        using var source = new CancellationTokenSource();
        List<int> seen = [];
        var options = new SolverOptions
        {
            OnIteration = report =>
            {
                seen.Add(report.Iteration);
                if (report.Iteration == 2)
                {
                    source.Cancel();
                }
            },
        };
        Assert.Throws<OperationCanceledException>(() => Transport(12).Solve(options, source.Token));
        Assert.Equal([0, 1, 2], seen);
    }

    [Theory]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sparse)]
    [InlineData(Backend.Scenario)]
    public void A_factor_that_will_not_fit_is_refused_with_its_size(Backend backend)
    {
        var refusal = Assert.Throws<InsufficientMemoryException>(
            () => Transport(40).Solve(new SolverOptions { Backend = backend, MemoryLimit = 10_000 }));
        Assert.Matches(@"needs [\d.,]+ MB", refusal.Message);
    }

    [Theory]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sparse)]
    [InlineData(Backend.Scenario)]
    public void An_iteration_allocates_nothing(Backend backend)
    {
        var allocated = new List<long>(100);
        var options = new SolverOptions
        {
            Backend = backend,
            Threads = 1,
            OnIteration = _ => allocated.Add(GC.GetAllocatedBytesForCurrentThread())
        };
        Transport(12).Solve(options);
        allocated.Clear();
        Transport(12).Solve(options);
        Assert.True(allocated.Count > 4);
        Assert.Equal(allocated[0], allocated[^1]);
    }

    [Fact]
    public void Threads_do_not_change_a_bit_of_the_result()
    {
        var random = new Random(1);
        const int M = 1100, N = 2500;
        int[] columns = [.. Enumerable.Range(0, 6 * N).Select(k => k / 6)];
        SparseMatrix a = SparseMatrix.FromEntries(
            M, N, [.. columns.Select(_ => random.Next(M))], columns, [.. columns.Select(_ => random.NextDouble())]);
        var program = new LinearProgram(
            a, [.. Enumerable.Range(0, N).Select(_ => -random.NextDouble())], new double[M], [.. Enumerable.Repeat(1.0, M)],
                new double[N], [.. Enumerable.Repeat(Infinity, N)]);
        LpResult one = program.Solve(new SolverOptions { Threads = 1 }), two = program.Solve(new SolverOptions { Threads = 2 });
        Assert.Equal((SolveStatus.Optimal, Backend.Sparse), (one.Status, one.Backend));
        Assert.Equal(one.Values, two.Values);
    }

    [Fact]
    public void Bad_arrays_are_refused_by_name_and_place()
    {
        SparseMatrix a = SparseMatrix.FromDense(new double[,] { { 1, 2 } });
        Assert.Contains(
            "row 0, column 1", Assert.Throws<ArgumentException>(() => SparseMatrix.FromDense(new[,] { { 1, double.NaN } })).Message);
        Assert.Contains(
            "Entry 1", Assert.Throws<ArgumentException>(
                "rowIndices", () => SparseMatrix.FromEntries(1, 1, [0, 1], [0, 0], [1, 1])).Message);
        Assert.Throws<ArgumentException>("columnStarts", () => SparseMatrix.FromColumns(2, [0, 2, 1], [0], [1]));
        Assert.Contains(
            "variable 1", Assert.Throws<ArgumentException>(
                "objective", () => new LinearProgram(a, [1, Infinity], [0], [1], [0, 0], [1, 1])).Message);
        Assert.Contains(
            "row 0", Assert.Throws<ArgumentException>(
                "rowUpper", () => new LinearProgram(a, [1, 1], [0], [double.NaN], [0, 0], [1, 1])).Message);
        Assert.Throws<ArgumentException>("lower", () => new LinearProgram(a, [1, 1], [0], [1], [0], [1, 1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new SolverOptions { Tolerance = double.NaN });
    }

    [Fact]
    public void Repeated_entries_add_up_and_zeros_vanish()
    {
        SparseMatrix a = SparseMatrix.FromColumns(3, [0, 3, 5], [2, 0, 2, 1, 1], [1, 4, 2, 5, -5]);
        Assert.Equal([0, 2, 2], a.ColumnStarts.ToArray());
        Assert.Equal([0, 2], a.RowIndices.ToArray());
        Assert.Equal([4, 3], a.Values.ToArray());
    }

    /// <summary>A balanced transport problem, whose rows are dependent.</summary>
    private static LinearProgram Transport(int side)
    {
        var random = new Random(side);
        int[] arcs = [.. Enumerable.Range(0, side * side)];
        double[] ones = [.. Enumerable.Repeat(1.0, 2 * side)];
        SparseMatrix a = SparseMatrix.FromEntries(
            2 * side, arcs.Length, [.. arcs.Select(k => k / side), .. arcs.Select(k => side + (k % side))], [.. arcs, .. arcs],
                [.. Enumerable.Repeat(1.0, 2 * arcs.Length)]);
        return new LinearProgram(
            a, [.. arcs.Select(_ => random.NextDouble())], ones, ones, new double[arcs.Length], [.. arcs.Select(_ => Infinity)]);
    }
}
