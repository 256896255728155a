using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class NewsvendorTests : ToolTest
{
    // At underage 3 and overage 2 the order is the 60% quantile: 30 for a, with mean cost (2·20 + 2·10 + 3·10) / 4.
    private const string Basic = "newsvendor data.csv --demand a --underage 3 --overage 2";

    public NewsvendorTests() => Save("x,sky,w,a,b\n0,sun,1,10,4\n1,sun,0,20,3\n2,rain,0,30,2\n3,rain,0,40,1\n");

    [Fact]
    public void Json_has_the_keys_of_the_contract()
    {
        JsonElement line = Answer($"{Basic} --radius 0.5 --json").Line;

        Assert.Equal(("a", "optimal", 30.0), (line.Text("item"), line.Text("status"), line.Number("order")));
        Assert.Equal((22.5, 24.0), (line.Number("nominalCost"), line.Number("worstCaseCost")));
        Assert.Equal((0.5, 4.0), (line.Number("radius"), line.Number("effectiveSamples")));
        Assert.InRange(line.Number("seconds"), 0, 600);
    }

    [Fact]
    public void People_get_a_table_and_are_told_when_the_order_ignores_the_radius()
    {
        Outcome outcome = Answer($"{Basic} --radius 0.5");

        Assert.Matches(@"item +order +worst-case cost.*\na +30\.00 +24\.00 +22\.50", outcome.Output);
        Assert.Contains("--order 2", outcome.Output);
        Assert.Contains("effective sample size", outcome.Errors);
    }

    [Theory]
    [InlineData("--covariates x --at x=0.1 --kernel box --bandwidth 0.5 --scale none", 10, 1)]
    [InlineData("--covariates x --at X=3 --kernel knn --bandwidth 2", 40, 2)]
    [InlineData("--covariates sky --at sky=SUN --kernel epanechnikov --bandwidth 0.5", 20, 2)]
    [InlineData("--covariates x,sky --at sky=rain,x=2 --kernel box --bandwidth x=inf,sky=0.5", 40, 2)]
    [InlineData("--weight w", 10, 1)]
    [InlineData("--order-limits 0:25", 25, 4)]
    public void Options_for_weights_and_limits_reach_the_library(string options, double order, double samples)
    {
        JsonElement line = Answer($"{Basic} {options} --radius 0 --json").Line;

        Close.To(order, line.Number("order"), 1e-9);
        Close.To(samples, line.Number("effectiveSamples"), 1e-9);
    }

    [Theory]
    [InlineData("8/n", 2)]
    [InlineData("8/sqrt(n)", 4)]
    [InlineData("0.5*n^(1/d)", 2)]
    public void Schedules_set_the_radius(string schedule, double radius) =>
        Close.To(radius, Answer($"{Basic} --radius {schedule} --json").Line.Number("radius"), 1e-12);

    [Fact]
    public void Queries_give_a_line_for_each_row_and_item_in_order_on_any_number_of_threads()
    {
        Save("Date;X\n02.01.2025;3,0\n01.01.2025;0,0\n", "queries.csv");
        const string Command =
            "newsvendor data.csv --demand a,b --underage 3,1 --overage 2 --covariates x --kernel knn --bandwidth 1 --radius 0";

        foreach (int threads in (int[])[1, 2])
        {
            Assert.Equal(
                [(1, "a", 40), (1, "b", 1), (2, "a", 10), (2, "b", 4)],
                Answer($"{Command} --queries queries.csv --threads {threads} --json").Lines
                    .Select(line => (line.Number("query"), line.Text("item"), line.Number("order"))));
        }
    }

    [Theory]
    [InlineData("--capacity 20", 20, 0)]
    [InlineData("--budget 42 --prices a=2,b=1", 20, 2)]
    public void Items_share_a_capacity_or_budget(string limit, double a, double b)
    {
        JsonElement[] lines = Answer($"newsvendor data.csv --demand a,b --underage 3,1 --overage 2,1.5 {limit} --radius 0 --json")
            .Lines;

        Assert.Equal(["a", "b"], lines.Select(line => line.Text("item")));
        Close.To(a, lines[0].Number("order"), 1e-6);
        Close.To(b, lines[1].Number("order"), 1e-6);
    }

    [Fact]
    public void Infeasible_limits_exit_with_1_and_valid_json()
    {
        Outcome outcome = Nwdro("newsvendor data.csv --demand a,b --underage 3 --overage 2 --order-limits 9: --capacity 5 --radius 0 --json --worst-case");

        Assert.Equal(1, outcome.Code);
        Assert.All(
            outcome.Lines,
            line => Assert.Equal(("infeasible", JsonValueKind.Null), (line.Text("status"), line.GetProperty("order").ValueKind)));
    }

    [Fact]
    public void The_worst_case_costs_the_bound()
    {
        JsonElement line = Answer($"{Basic} --radius 2 --order 2 --support 0:45 --worst-case --json").Line;
        double order = line.Number("order");

        double cost = line.GetProperty("worstCase").EnumerateArray().Sum(atom =>
            atom.Number("weight") * Math.Max(
                3 * (atom.GetProperty("point")[0].GetDouble() - order), 2 * (order - atom.GetProperty("point")[0].GetDouble())));

        Close.To(line.Number("worstCaseCost"), cost, 1e-7);
        Assert.Contains("moved to", Answer($"{Basic} --radius 2 --order inf --worst-case").Output);
    }

    [Fact]
    public void A_curve_gives_a_line_for_each_radius() =>
        Assert.Equal(
            [22.5, 25.5, 28.5], Answer($"{Basic} --curve 0,1,2 --json").Lines.Select(line => line.Number("worstCaseCost")));

    [Fact]
    public void A_given_order_is_evaluated()
    {
        JsonElement line = Answer($"{Basic} --evaluate 10 --radius 1 --json").Line;

        Assert.Equal((10.0, 45.0), (line.Number("order"), line.Number("nominalCost")));
        Close.To(48, line.Number("worstCaseCost"), 1e-9);
    }

    [Fact]
    public void The_exported_program_has_the_same_optimum()
    {
        double bound = Answer($"{Basic} --radius 1 --support 0:50 --export model.mps --json").Line.Number("worstCaseCost");

        Close.To(bound, Answer("lp model.mps --json").Line.Number("objective"), 1e-7);
    }

    [Fact]
    public void With_no_knobs_the_order_follows_the_context()
    {
        // The generator's mean is 120 + 45·weekend − 1.2·temperature, and its upper quartile lies 6 above that.
        JsonElement[] lines = Answer(
            "newsvendor examples/bakery.csv --demand bread --underage 3 --overage 1 --covariates weekday,temperature --queries examples/next-days.csv --json").Lines;

        Assert.InRange(lines[0].Number("order"), 117, 127);
        Assert.InRange(lines[2].Number("order"), 164, 174);
        Assert.All(lines, line => Assert.True(line.Number("worstCaseCost") >= line.Number("nominalCost")));
    }

    [Theory]
    [InlineData("--radius 1 --support 0:35", "data.csv, line 5, column 'a'", "outside the support")]
    [InlineData("--radius -1", "radius", "-1")]
    [InlineData("--radius 0,5", "--radius", "decimal mark")]
    [InlineData("--radius 1 --confidence 0.9", "--radius", "--confidence")]
    [InlineData("--confidence 90", "confidence", "90")]
    [InlineData("--radius 1 --order 0.5", "order", "0.5")]
    [InlineData("--radius 1 --support 5:1", "--support", "empty")]
    [InlineData("--covariates x", "--at x=VALUE", "--queries")]
    [InlineData("--covariates x --at y=1", "--at", "'y'")]
    [InlineData("--covariates x --at x=warm", "--at", "'warm'")]
    [InlineData("--covariates x,sky --at x=1", "--at", "'sky'")]
    [InlineData("--covariates x --at x=1 --bandwidth 0", "bandwidth", "positive")]
    [InlineData("--covariates x --at x=99 --kernel box --bandwidth 1 --radius 0", "nearest", "74")]
    [InlineData("--at x=1", "--at", "--covariates")]
    [InlineData("--weight w --covariates x", "--weight", "--covariates")]
    [InlineData("--budget 5", "--budget", "--prices")]
    public void Bad_options_are_refused_by_name(string options, string first, string second) =>
        AssertRefused($"{Basic} {options}", first, second);

    [Fact]
    public void A_negative_weight_is_named_by_line_and_column()
    {
        Save("w,a\n1,1\n-2,2\n");

        AssertRefused($"{Basic} --weight w --radius 0", "line 3, column 'w'", "negative");
    }

    [Fact]
    public void A_query_out_of_reach_is_named_by_line()
    {
        Save("x\n1\n50\n60\n", "queries.csv");

        AssertRefused($"{Basic} --covariates x --queries queries.csv --kernel box --bandwidth 1 --radius 0", "queries.csv, line 3");
    }
}
