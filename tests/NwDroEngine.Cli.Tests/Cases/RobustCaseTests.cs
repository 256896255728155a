using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Cases;

/// <summary>Inputs with one huge number, or that mislead a fit, each an example of one kind.</summary>
public class RobustCaseTests : ToolTest
{
    private const string Shared = "--demand bread,icecream --underage 3 --overage 1 --capacity 170 --radius 1 --json";
    private const string Daily = "--demand qty --overage 1 --covariates day,temp --json";

    [Theory]
    [InlineData("idle-piece.json")]
    [InlineData("penalty.json")]
    public void A_huge_piece_that_does_not_bind_changes_nothing(string model)
    {
        JsonElement line = Answer($"solve robust/wind.csv --model robust/{model} --radius 5 --json").Line;

        Close.To(50, line.GetProperty("decision").Number("bid"), 1e-6);
        Close.To(-1420, line.Number("worstCaseCost"), 1e-7);
        Close.To(-1420, line.Number("lowerBound"), 1e-6);
    }

    [Fact]
    public void A_wild_row_does_not_loosen_the_optimum() => Assert.InRange(
        Answer("portfolio robust/wild-row.csv --mean-weight 0 --radius 0.0001 --norm linf --group a0,a1=0.1:0.6 --json")
            .Line.Number("worstCaseCost"),
        0,
        0.0619877);

    [Fact]
    public void The_least_return_holds_for_the_shares_that_are_printed()
    {
        const double Least = 0.009828666666666666;
        JsonElement shares =
            Answer($"portfolio robust/min-return.csv --mean-weight 0 --radius 0.002 --norm linf --min-return {Least:R} --json")
            .Line.GetProperty("allocation");

        Cli.Input.DataSet data = Cli.Input.DataLoader.Load(new(Words("robust/min-return.csv")[0]), new(_ => { }));
        Assert.InRange(data.Outcomes.Sum(asset => shares.Number(asset.Name) * asset.Numbers.Average()), Least - 1e-9, double.MaxValue);
    }

    [Fact]
    public void A_cell_of_1e30_gives_the_orders_of_a_merely_large_one()
    {
        Save(File.ReadAllText(Words("robust/bakery-1e30.csv")[0]).Replace("1e30", "10000"));

        Outcome outcome = Answer($"newsvendor robust/bakery-1e30.csv {Shared}");

        AssertSameOrders(Answer($"newsvendor data.csv {Shared}"), outcome);
        Assert.Matches("line 101, column '(bread|icecream)'", outcome.Errors);
        Assert.Equal(["wild-value"], outcome.Lines[0].Codes());
    }

    [Fact]
    public void A_cell_of_999999_is_named_and_does_not_steer_the_fit()
    {
        const string Options =
            "--demand icecream --underage 3 --overage 1 --covariates weekday,temperature --at weekday=Sat,temperature=22 --json";

        Outcome outcome = Answer($"newsvendor robust/bakery-999999.csv {Options}");

        Assert.InRange(
            outcome.Line.Number("order") / Answer($"newsvendor examples/bakery.csv {Options}").Line.Number("order"), 0.9, 1.1);
        Assert.Contains("line 201, column 'icecream': '999999'", outcome.Errors);
    }

    [Theory]
    [InlineData("newsvendor examples/bakery.csv " + Shared + " --support 0:{0}")]
    [InlineData("newsvendor examples/bakery.csv --demand bread,icecream --underage 3 --overage 1 --radius 1 --capacity {0} --order-limits 0:{0} --json")]
    [InlineData("newsvendor examples/bakery.csv --demand bread --underage 3 --overage 1 --radius 1 --budget {0} --prices 2 --json")]
    [InlineData("portfolio examples/returns.csv --radius 0.01 --bounds -{0}:{0} --gross 2 --group gold=-{0}:0.2 --min-return -{0} --json")]
    [InlineData("portfolio examples/returns.csv --radius 0.01 --gross {0} --holdings gold=1 --max-turnover {0} --support -{0}:{0} --json")]
    public void A_limit_of_1e20_is_none(string command) =>
        Assert.Equal(Answer(command.Replace("{0}", "inf")).Untimed, Answer(command.Replace("{0}", "1e20")).Untimed);

    [Fact]
    public void A_limit_of_1e20_in_a_model_file_is_none()
    {
        const string Model = """
            {"decisions": {"bid": {"lower": -L, "upper": L}}, "outcomes": {"wind": {"lower": 0, "upper": L}},
             "maxOf": [{"bid": 1, "wind": -1}, {"bid": -3, "wind": 3}],
             "constraints": [{"terms": {"bid": 2}, "lower": -L, "upper": 500}],
             "support": [{"terms": {"wind": 2}, "lower": 0, "upper": L}]}
            """;
        string With(string limit) =>
            Answer($"solve robust/wind.csv --model '{Save(Model.Replace("L", limit), "model.json")}' --radius 5 --json").Untimed;

        Assert.Equal(With("Infinity"), With("1e20"));
    }

    [Fact]
    public void Nothing_is_ordered_for_a_day_on_which_the_shop_is_always_shut() =>
        Assert.InRange(
            Answer($"newsvendor tables/closed-day.csv {Daily} --underage 3 --at day=Sun,temp=27").Line.Number("order"), 0, 0.999);

    [Fact]
    public void The_order_never_falls_as_the_underage_rises()
    {
        double[] orders = [.. new[] { 1, 2, 3, 5, 9 }.Select(underage =>
            Answer($"newsvendor tables/crossing-orders.csv {Daily} --underage {underage} --at day=Sat,temp=25").Line.Number("order"))];

        Assert.Equal(orders.Order(), orders);
        Assert.True(orders[^1] > orders[0]);
    }

    private static void AssertSameOrders(Outcome expected, Outcome actual) =>
        Assert.All(expected.Lines.Zip(actual.Lines), pair => Close.To(pair.First.Number("order"), pair.Second.Number("order"), 1e-6));
}
