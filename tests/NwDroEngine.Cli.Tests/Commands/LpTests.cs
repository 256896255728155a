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
