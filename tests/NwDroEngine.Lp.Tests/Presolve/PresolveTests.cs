using NwDroEngine.Lp.Presolve;
using NwDroEngine.Lp.Tests.Solving;

namespace NwDroEngine.Lp.Tests.Presolve;

public sealed class PresolveTests
{
    /// <summary>The solver would hide a faulty rule by retrying without presolve, so this postsolves by hand.</summary>
    [SeededProperty(MaxTest = 1000)]
    public void Postsolve_turns_an_optimum_of_the_reduced_program_into_one_of_the_original(int seed)
    {
        (LinearProgram program, double optimum) = Planted.Optimal(seed, size: 14);
        Presolved reduced = Reduce(program);
        LpResult inner = reduced.Program.Solve(new SolverOptions { Presolve = false, Tolerance = 1e-11 });
        Close.To(optimum, (program.Sign * (inner.Objective + reduced.Offset)) + program.ObjectiveConstant, 1e-8);
        (double[] x, double[] y) = reduced.Point([.. inner.Values], [.. inner.Duals]);
        Verify.Optimal(program, new Lp.Solving.OptimalityCheck(program, x, y, 1e-8).ToResult(), optimum);
    }

    [Theory]
    [InlineData("", 3, 4)]
    [InlineData("empty: 0 x >= -1", 3, 4)]
    [InlineData("singleton: 2 x <= 1", 3, 4)]
    [InlineData("redundant: x + y <= 100", 3, 4)]
    [InlineData("duplicate: 2 x + 4 y + 6 z + 2 w >= 9", 3, 4)]
    [InlineData("doubleton: x - 2 y = 1", 3, 3)]
    [InlineData("forcing: u + v <= 0", 3, 4)]
    [InlineData("dominated: x + y + u <= 7", 4, 4)]
    [InlineData("slack: x + y + z + u = 6", 4, 4)]
    public void Each_rule_removes_what_it_should(string row, int rows, int columns)
    {
        Presolved reduced = Reduce(Read($"""
            min x + 2 y + 2 z + w
            st
            a: x + 2 y + 3 z + w >= 4
            b: 3 x + y - z + 2 w >= 2
            c: x - y + 2 z - 3 w >= -1
            {row}
            bounds
            x <= 5
            y <= 5
            z <= 5
            w <= 5
            end
            """));
        Assert.Equal((rows, columns), (reduced.Program.RowCount, reduced.Program.VariableCount));
    }

    [Theory]
    [InlineData("x + 2 y + 2 z")]
    [InlineData("x + 3 y + 2 z")]
    [InlineData("x + y + 2 z")]
    public void Of_two_parallel_columns_one_goes(string objective) =>
        Assert.Equal(
            2, Reduce(
                Read($"min {objective}\nst\nx + 2 y + z >= 2\n2 x + 4 y + 7 z >= 5\n3 x + 6 y - z >= 1\nend")).Program.VariableCount);

    private static LinearProgram Read(string text) => LpFile.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)));

    private static Presolved Reduce(LinearProgram program) =>
        Presolver.Run(program, thorough: true, new Budget(new SolverOptions(), CancellationToken.None));
}
