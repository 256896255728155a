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
    [InlineData(1)]
    [InlineData(1e4)]
    [InlineData(1e6)]
    public void A_rotated_cone_whose_heads_differ_greatly_is_solved(double size)
    {
        // The least sum of squares of two numbers with a given sum.
        var model = new LpModel();
        Variable t = model.AddVariable("t"), x = model.AddVariable("x", -None), y = model.AddVariable("y", -None);
        model.AddRotatedCone("squares", t, 0.5, x, y);
        model.AddConstraint("sum", (x + y).EqualTo(2 * size));
        model.Minimize(t);
        LpResult result = model.Build().Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(2 * size * size, result.Objective, 1e-8);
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
        var options = new SolverOptions { Backend = backend, OnIteration = _ => allocated.Add(GC.GetAllocatedBytesForCurrentThread()) };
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
            () => new LinearProgram(SparseMatrix.FromDense(new double[5, 0]), [], [0, 0, 0, 0, -1e20], [None, None, None, 1, None], [], [])
            {
                Cones = [new(ConeKind.SecondOrder, 0, 1), new(kind, first, count)],
            });
        Assert.Contains(fault, refusal.Message);
    }
}
