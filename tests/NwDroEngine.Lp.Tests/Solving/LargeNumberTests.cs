namespace NwDroEngine.Lp.Tests.Solving;

/// <summary>Far bounds, big-M rows and penalties, whether they play a part in the answer or not.</summary>
public sealed class LargeNumberTests
{
    private const double None = double.PositiveInfinity;

    // The answers are from glpsol --exact.
    [Theory]
    [InlineData("big-bound-active.mps", -4999999722.65863)]
    [InlineData("big-m.mps", -1000003024.28198)]
    [InlineData("big-rhs-active.mps", -16666666820.3515)]
    [InlineData("loose-big-rhs.mps", -8)]
    [InlineData("penalty.mps", -492)]
    [InlineData("thin-feasible.mps", 8)]
    public void A_program_with_large_numbers_is_solved(string file, double optimum)
    {
        LinearProgram program = Case(file);
        Verify.Optimal(program, program.Solve(), optimum);
    }

    [Theory]
    [InlineData("cycle.lp", SolveStatus.Infeasible)]
    [InlineData("big-bounds-infeasible.mps", SolveStatus.Infeasible)]
    [InlineData("big-bounds-infeasible-2.mps", SolveStatus.Infeasible)]
    [InlineData("unbounded-small-costs.mps", SolveStatus.Unbounded)]
    public void A_program_with_no_optimum_is_given_none(string file, SolveStatus status) =>
        Assert.Equal(status, Case(file).Solve().Status);

    // The answers are from HiGHS. The lp benchmark runs the slower files of the set.
    [SharedFact]
    public void A_run_that_doubles_cannot_finish_ends_in_extended_precision()
    {
        LinearProgram program = LpFile.Read(SharedData.PathOf("data/lp/hard/dual-of-greenbea.mps.gz"));
        LpResult result = program.Solve();
        Verify.Optimal(program, result, 72555248.1298);
        Assert.InRange(result.Iterations, 1, 60);
    }

    [Fact]
    public void Neither_a_large_point_nor_large_multipliers_hide_a_small_conflict()
    {
        // Around a cycle, each variable must exceed the last. In the dual, a cycle of flows gains beside a penalty.
        SparseMatrix cycle = SparseMatrix.FromDense(new double[,] { { -1, 1, 0 }, { 0, -1, 1 }, { 1, 0, -1 } });
        SparseMatrix flows =
            SparseMatrix.FromDense(new double[,] { { -1, 0, 1, 1, 0, 0 }, { 1, -1, 0, 0, 1, 0 }, { 0, 1, -1, 0, 0, 1 } });
        foreach (double big in (double[])[1e6, 1e9, 1e12, 1e15, 1e18])
        {
            foreach (double margin in (double[])[1, 1e-3, 1e-6])
            {
                foreach (SolverOptions options in (SolverOptions[])[new(), new() { Presolve = false }])
                {
                    var primal =
                        new LinearProgram(cycle, [-1, -1, -1], [margin, 0, 0], [None, None, None], [0, 0, 0], [big, big, big]);
                    var dual = new LinearProgram(
                        flows, [-margin, 0, 0, big, big, big], [1, 1, 1], [None, None, None], new double[6],
                        [.. Enumerable.Repeat(None, 6)]);
                    Assert.Equal(
                        (big, margin, SolveStatus.Infeasible, SolveStatus.Unbounded),
                        (big, margin, primal.Solve(options).Status, dual.Solve(options).Status));
                }
            }
        }
    }

    [SeededProperty]
    public void Far_bounds_do_not_hide_infeasibility(int seed) =>
        Assert.Equal(SolveStatus.Infeasible, Boxed(Planted.Infeasible(seed), Large(seed)).Solve().Status);

    [SeededProperty]
    public void Far_bounds_that_stop_a_ray_give_an_optimum_in_proportion(int seed)
    {
        // Beyond some size the optimum is affine in the size of the box.
        LinearProgram p = Planted.Unbounded(seed, size: 12);
        LpResult[] results = [.. new[] { 1e9, 2e9, 1e12 }.Select(size => Boxed(p, size).Solve())];
        Assert.All(results, result => Assert.Equal(SolveStatus.Optimal, result.Status));
        Close.To(results[0].Objective + (999 * (results[1].Objective - results[0].Objective)), results[2].Objective, 1e-7);
    }

    [SeededProperty]
    public void A_penalty_that_is_never_paid_changes_nothing(int seed)
    {
        (LinearProgram p, double optimum) = Planted.Optimal(seed);
        (int m, int n, double price) = (p.RowCount, p.VariableCount, p.Sign * Large(seed));
        int[] starts = [.. p.Matrix.ColumnStarts, .. Enumerable.Range(p.Matrix.Values.Length + 1, 2)];
        var elastic = new LinearProgram(
            SparseMatrix.FromColumns(m, starts, [.. p.Matrix.RowIndices, m / 2, m / 2], [.. p.Matrix.Values, 1, -1]),
            [.. p.Objective, price, price], p.RowLower, p.RowUpper, [.. p.Lower, 0, 0], [.. p.Upper, None, None])
        {
            Sense = p.Sense,
            ObjectiveConstant = p.ObjectiveConstant,
        };
        LpResult result = elastic.Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(optimum, result.Objective, 1e-7);
        Assert.Equal(0, result.Values[n] + result.Values[n + 1], 1e-9);
    }

    [SeededProperty]
    public void Far_bounds_that_bind_on_rounded_data_still_give_an_optimum(int seed)
    {
        // Units that are not powers of two round the data, which can leave the far face of the box empty in its last digits.
        LinearProgram boxed = Boxed(Planted.Unbounded(seed), Large(seed));
        LpResult rounded = Planted.Disguise(boxed, seed, decades: 1).Solve();
        Assert.Equal(SolveStatus.Optimal, rounded.Status);
        Close.To(boxed.Solve().Objective, rounded.Objective, 1e-7);
    }

    [Theory]
    [InlineData(1e20)]
    [InlineData(1e30)]
    public void A_limit_of_1e20_or_more_is_none(double huge)
    {
        var program = new LinearProgram(SparseMatrix.FromDense(new double[,] { { 1 } }), [-1], [-huge], [huge], [-huge], [huge]);
        Assert.Equal([-None, None, -None, None], [program.RowLower[0], program.RowUpper[0], program.Lower[0], program.Upper[0]]);

        var model = new LpModel();
        Variable x = model.AddVariable("x", upper: huge);
        model.AddConstraint("left", x + 1e9 <= huge);
        model.AddConstraint("right", -huge <= -1e9 - x);
        model.AddConstraint("range", (x + 1e9).Between(0, huge));
        model.Maximize(x);
        Assert.Equal(SolveStatus.Unbounded, model.Build().Solve().Status);
    }

    [Fact]
    public void A_size_beyond_the_longest_array_is_refused_and_not_wrapped() =>
        Assert.Contains("2,400,000,000", Assert.Throws<InsufficientMemoryException>(() => ArrayLength.Of(3 * 800_000_000L)).Message);

    private static double Large(int seed) => Math.Pow(10, new Random(seed).Next(6, 13));

    private static LinearProgram Case(string file) =>
        LpFile.Read(Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Lp.Tests", "Solving", "Cases", file));

    private static LinearProgram Boxed(LinearProgram p, double size) => new(
        p.Matrix, p.Objective, p.RowLower, p.RowUpper, [.. p.Lower.ToArray().Select(bound => Math.Max(bound, -size))],
        [.. p.Upper.ToArray().Select(bound => Math.Min(bound, size))]);
}
