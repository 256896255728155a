using NwDroEngine.Cli.Tests.Input;

namespace NwDroEngine.Cli.Tests.Commands;

public class LpTests : ToolTest
{
    [Fact]
    public void The_solution_and_its_duals_are_saved()
    {
        // Both rows bind: 32 tables and 72 chairs, with wood worth 4.8 and an hour 3.6.
        Outcome outcome = Answer("lp examples/workshop.lp --json --out solution.csv --verbose --no-presolve");
        string[][] rows = [.. File.ReadLines(PathOf("solution.csv")).Skip(1).Select(line => line.Split(','))];

        Assert.Superset(
            new HashSet<string> { "file", "status", "objective", "iterations", "seconds" }, outcome.Line.Keys().ToHashSet());
        Close.To(1824, outcome.Line.Number("objective"), 1e-8);
        Assert.Equal(["tables", "chairs", "wood", "hours"], rows.Select(row => row[3]));
        Close.To(32, JsonNumber(rows[0][4]), 1e-6);
        Close.To(4.8, JsonNumber(rows[2][5]), 1e-6);
        Assert.Contains("primal objective", outcome.Errors);
    }

    [Fact]
    public void It_goes_on_after_a_failure_and_exits_with_the_highest_code()
    {
        Save("Minimize\n x\nSubject To\n low: x <= -1\nEnd\n", "infeasible.lp");
        Save("NAME\nROWS\n Z cost\n", "broken.mps");
        Save(EncodingTests.Gzip(File.ReadAllBytes(Example("workshop.lp"))), "good.gz");

        Outcome all = Nwdro("lp broken.mps infeasible.lp absent.lp good.gz --json");

        Assert.Equal(2, all.Code);
        Assert.Equal(["infeasible", "optimal"], all.Lines.Select(line => line.Text("status")));
        Assert.Matches(@"broken.mps.*ine 3.*\n.*absent.lp", all.Errors);
        Assert.Equal(1, Nwdro("lp infeasible.lp good.gz").Code);
    }

    [Fact]
    public void A_cone_program_is_solved_relaxed_and_exported_as_CBF_only()
    {
        // The least x₀ with x₀ ≥ ‖(3, 4)‖.
        const string Model = "VER\n3\nOBJSENSE\nMIN\nVAR\n1 1\nF 1\nINT\n1\n0\nCON\n3 1\nQ 3\n"
            + "OBJACOORD\n1\n0 1\nACOORD\n1\n0 0 1\nBCOORD\n2\n1 3\n2 4\n";
        Save(EncodingTests.Gzip(System.Text.Encoding.ASCII.GetBytes(Model)), "norm.gz");
        Save(Model.Replace("Q 3", "EXP 3", StringComparison.Ordinal), "exp.cbf");

        AssertRefused("lp norm.gz", "Line 10", "--relax");
        AssertRefused("lp exp.cbf --relax", "Line 13", "exponential cones");
        AssertRefused("lp norm.gz --relax --export copy.mps", ".cbf");
        Assert.False(File.Exists(PathOf("copy.mps")));
        Close.To(5, Answer("lp norm.gz --relax --export copy.cbf --json").Line.Number("objective"), 1e-8);
        Close.To(5, Answer("lp copy.cbf --json").Line.Number("objective"), 1e-8);
        Answer("lp examples/workshop.lp --export workshop.cbf");
        Close.To(1824, Answer("lp workshop.cbf --json").Line.Number("objective"), 1e-8);
    }

    [Fact]
    public void An_integer_model_needs_relax()
    {
        Save("Maximize\n x\nSubject To\n c: 2 x <= 3\nGeneral\n x\nEnd\n", "integer.lp");

        AssertRefused("lp integer.lp", "--relax");
        Close.To(1.5, Answer("lp integer.lp --relax --json").Line.Number("objective"), 1e-8);
    }

    [Theory]
    [InlineData("--time-limit 0", "time-limit")]
    [InlineData("--iteration-limit 1", "iteration-limit")]
    public void Limits_give_their_status(string limit, string status)
    {
        Outcome outcome = Nwdro($"lp examples/workshop.lp --no-presolve {limit} --json");

        Assert.Equal((1, status), (outcome.Code, outcome.Line.Text("status")));
    }

    private static double JsonNumber(string text) => System.Text.Json.JsonElement.Parse(text).GetDouble();
}
