using System.Globalization;
using NwDroEngine.Lp.Tests.Solving;

namespace NwDroEngine.Lp.Tests.Conic;

public sealed class ConeSolveTests
{
    private const double None = double.PositiveInfinity;

    [SeededProperty(MaxTest = 150)]
    public void Every_back_end_finds_the_planted_optimum_with_and_without_presolve(int seed)
    {
        (LinearProgram program, double optimum) = PlantedCones.Optimal(seed);
        Assert.All(PlantedTests.EverySetting, options => Verify.Optimal(program, program.Solve(options), optimum, 1e-7));
    }

    [SeededProperty(MaxTest = 40)]
    public void Every_setting_proves_planted_infeasibility(int seed)
    {
        LinearProgram program = PlantedCones.Infeasible(seed);
        Assert.All(PlantedTests.EverySetting, options => Verify.Infeasible(program, program.Solve(options)));
    }

    [SeededProperty(MaxTest = 40)]
    public void Every_setting_finds_a_planted_ray(int seed)
    {
        LinearProgram program = PlantedCones.Unbounded(seed);
        Assert.All(PlantedTests.EverySetting, options => Verify.Unbounded(program, program.Solve(options)));
    }

    // The conic benchmark runs the larger files.
    [SharedTheory]
    [InlineData("chainsing_1000_1")]
    [InlineData("chainsing_1000_2")]
    [InlineData("nb")]
    [InlineData("nql30")]
    [InlineData("qssp30")]
    [InlineData("sambal")]
    [InlineData("sched_50_50_scaled")]
    public void A_CBLIB_file_gives_its_listed_answer(string name)
    {
        string[] cells = File.ReadLines(SharedData.PathOf("reference/conic.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == name + ".cbf.gz");
        LinearProgram program = LpFile.Read(SharedData.PathOf("data/conic/" + cells[0]));
        Verify.Optimal(program, program.Solve(), double.Parse(cells[1], CultureInfo.InvariantCulture), 1e-6);
    }

    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(1e9, 1)]
    [InlineData(1, 1e-9)]
    [InlineData(1e6, 1e9)]
    public void The_units_of_costs_and_constants_do_not_change_the_answer(double cost, double size)
    {
        // The distance from (3, 4) to the half-plane x + y ≤ 0.
        var model = new LpModel();
        Variable t = model.AddVariable("t"), x = model.AddVariable("x", -None), y = model.AddVariable("y", -None);
        model.AddCone("distance", t, x - (3 * size), y - (4 * size));
        model.AddConstraint("side", x + y <= 0);
        model.Minimize(cost * t);
        LpResult result = model.Build().Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(7 / Math.Sqrt(2), result.Objective / cost / size, 1e-8);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e2)]
    [InlineData(1e4)]
    [InlineData(1e5)]
    [InlineData(1e6)]
    [InlineData(1e9)]
    public void The_far_off_optimum_of_a_parabola_is_never_taken_for_a_certificate(double size)
    {
        // t ≥ x² + y², with x pulled out by the objective or pushed out by a row.
        LpResult Solve(bool isRotated, bool isPulled)
        {
            var model = new LpModel();
            Variable t = model.AddVariable("t"), x = model.AddVariable("x", -None), y = model.AddVariable("y", -None);
            _ = isRotated ? model.AddRotatedCone("squares", t, 0.5, x, y) : model.AddCone("squares", t + 1, 2 * x, 2 * y, t - 1);
            model.AddConstraint("sum", x + y >= (isPulled ? -1e20 : size));
            model.Minimize(isPulled ? t - (2 * size * x) : 2 * t);
            return model.Build().Solve();
        }

        foreach ((bool isPulled, double optimum) in new[] { (true, -size * size), (false, size * size) })
        {
            (LpResult rotated, LpResult plain) = (Solve(isRotated: true, isPulled), Solve(isRotated: false, isPulled));
            Assert.Equal(SolveStatus.Optimal, rotated.Status);
            Close.To(optimum, rotated.Objective, 1e-8);

            // Written with t + 1 and t − 1, the cone loses the 1 to rounding, and the solver must then say that it stalled.
            bool isRight =
                plain.Status == SolveStatus.Optimal && Math.Abs(plain.Objective - optimum) <= 1e-6 * (1 + Math.Abs(optimum));
            Assert.True(
                isRight || (size > 1e4 && plain.Status is SolveStatus.Inaccurate or SolveStatus.NumericalFailure), plain.Reason);
        }
    }

    [Fact]
    public void A_ray_along_the_boundary_of_a_cone_is_found()
    {
        var model = new LpModel();
        Variable t = model.AddVariable("t"), x = model.AddVariable("x", -None), y = model.AddVariable("y", -None);
        Variable u = model.AddVariable("u");
        model.AddCone("norm", t, x, y);
        model.AddRotatedCone("square", u, 1, x - (0.6 * t));
        model.AddConstraint("edge", (3 * x) + (4 * y) >= (5 * t) - 1);
        model.Maximize(x + u);
        Verify.Unbounded(model.Build(), model.Build().Solve());
    }

    [Fact]
    public void A_conflict_names_its_cone_and_no_bystander()
    {
        var model = new LpModel();
        Variable x = model.AddVariable("x", -None), y = model.AddVariable("y", -None);
        model.AddCone("disc", 1, x, y);
        model.AddCone("wide", 100, x - y);
        model.AddConstraint("far", x + y >= 2);
        LpResult result = model.Build().Solve();
        Assert.Equal("These cannot all hold: the lower bound of row far, the cone that starts at row disc_0.", result.Reason);
    }

    [Fact]
    public void Cones_with_no_interior_or_no_variables_are_solved()
    {
        static LpResult Solve(double radius, double constant)
        {
            var model = new LpModel();
            Variable x = model.AddVariable("x", -None), fixedAt3 = model.AddVariable("y", 3, 3);
            model.AddCone("point", radius, x - 2);
            model.AddCone("constant", constant, fixedAt3, 4);
            model.AddCone("head alone", x);
            model.Maximize(x);
            return model.Build().Solve();
        }

        Close.To(2, Solve(0, 5).Objective, 1e-7);
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Infeasible), (Solve(0, 5).Status, Solve(1, 4.99).Status));
    }

    [Theory]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sparse)]
    [InlineData(Backend.Scenario)]
    public void An_iteration_allocates_nothing(Backend backend)
    {
        LinearProgram program = PlantedCones.Optimal(3).Program;
        var allocated = new List<long>(100);
        var options =
            new SolverOptions { Backend = backend, OnIteration = _ => allocated.Add(GC.GetAllocatedBytesForCurrentThread()) };
        program.Solve(options);
        allocated.Clear();
        program.Solve(options);
        Assert.Equal(allocated[0], allocated[5]);
    }

    [Theory]
    [InlineData(ConeKind.Rotated, 0, 1, "at least 2")]
    [InlineData(ConeKind.SecondOrder, 3, 3, "not within the 5 rows")]
    [InlineData(ConeKind.SecondOrder, 1, int.MaxValue, "not within the 5 rows")]
    [InlineData(ConeKind.SecondOrder, 0, 2, "starts before cone 0 ends")]
    [InlineData(ConeKind.SecondOrder, 2, 2, "no upper bound on row 3")]
    [InlineData(ConeKind.SecondOrder, 4, 1, "lower bound under 1e20 in size for row 4")]
    [InlineData((ConeKind)7, 1, 2, "no known kind")]
    public void A_bad_cone_is_refused_with_its_fault(ConeKind kind, int first, int count, string fault)
    {
        ArgumentException refusal = Assert.Throws<ArgumentException>(
            "Cones",
            () => new LinearProgram(
                SparseMatrix.FromDense(new double[5, 0]), [], [0, 0, 0, 0, -1e20], [None, None, None, 1, None], [], [])
            {
                Cones = [new(ConeKind.SecondOrder, 0, 1), new(kind, first, count)],
            });
        Assert.Contains(fault, refusal.Message);
    }
}
