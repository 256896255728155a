using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class PortfolioTests : ToolTest
{
    // Each asset beats the next in every month, so the best allocation fills them in order.
    private const string Basic = "portfolio data.csv --radius 0 --json";

    public PortfolioTests() => Save("date,a,b,c\n2024-01,0.03,0.02,0.01\n2024-02,0.01,0,-0.01\n");

    [Theory]
    [InlineData("", 1, 0, 0)]
    [InlineData("--bounds 0:0.4", 0.4, 0.4, 0.2)]
    [InlineData("--bounds 0:1,c=-0.5:1", 1, 0.5, -0.5)]
    [InlineData("--bounds -1:2 --gross 1.6", 1.3, 0, -0.3)]
    [InlineData("--bounds -1:1 --net 0 --gross 1", 0.5, 0, -0.5)]
    [InlineData("--group a,b=:0.7 --group A=:0.5", 0.5, 0.2, 0.3)]
    [InlineData("--holdings c=1 --max-turnover 0.5", 0.25, 0, 0.75)]
    [InlineData("--holdings b=0.5,c=0.5 --trading-cost 0.015", 0.5, 0.5, 0)]
    [InlineData("--support -1:inf --tail 0.5 --mean-weight 0", 1, 0, 0)]
    public void Limits_shape_the_allocation(string options, double a, double b, double c)
    {
        JsonElement allocation = Answer($"{Basic} {options}").Line.GetProperty("allocation");

        Assert.Equal(["a", "b", "c"], allocation.Keys());
        Close.To(a, allocation.Number("a"), 1e-6);
        Close.To(b, allocation.Number("b"), 1e-6);
        Close.To(c, allocation.Number("c"), 1e-6);
    }

    [Fact]
    public void The_cost_is_the_tail_loss_less_the_mean() =>
        Close.To(-0.01 - 0.02, Answer(Basic).Line.Number("worstCaseCost"), 1e-7);

    [Theory]
    [InlineData("--min-return 0.5", "return")]
    [InlineData("--bounds 0.4:1", "a, b and c")]
    public void Infeasible_limits_are_told_in_the_users_names(string options, string words)
    {
        Outcome outcome = Nwdro($"portfolio data.csv --radius 0 {options}");

        Assert.Equal(1, outcome.Code);
        Assert.StartsWith("infeasible", outcome.Output);
        Assert.Contains(words, outcome.Output);
    }

    [Fact]
    public void Under_l2_the_program_has_cones_and_the_same_optimum()
    {
        JsonElement given = Answer("portfolio data.csv --radius 0.1 --norm l2 --evaluate a=0.5,b=0.5 --json").Line;
        JsonElement best = Answer("portfolio data.csv --radius 0.1 --norm l2 --export model.cbf --json").Line;

        Close.To(0.1 * 21 * Math.Sqrt(0.5), given.Number("worstCaseCost") - given.Number("nominalCost"), 1e-7);
        Assert.InRange(best.Number("worstCaseCost"), 0, given.Number("worstCaseCost") - 0.1);
        Close.To(best.Number("worstCaseCost"), Answer("lp model.cbf --json").Line.Number("objective"), 1e-6);
        AssertRefused("portfolio data.csv --radius 0.1 --norm l2 --export model.mps", ".cbf");
    }

    [Fact]
    public void Returns_that_look_like_percent_get_a_warning()
    {
        Save("a,b\n3.1,-2\n-1.5,4\n");

        Assert.Contains("--percent", Answer(Basic).Errors);
        Assert.DoesNotContain("percent", Answer($"{Basic} --percent").Errors);
    }

    [Theory]
    [InlineData("--max-turnover 1", "--holdings")]
    [InlineData("--group a,b", "A,B,...=L:U")]
    [InlineData("--bounds d=0:1", "'d'")]
    [InlineData("--assets a,A", "twice")]
    [InlineData("--tail 5", "tail")]
    public void Bad_options_are_refused(string options, string words) => AssertRefused($"{Basic} {options}", words);
}
