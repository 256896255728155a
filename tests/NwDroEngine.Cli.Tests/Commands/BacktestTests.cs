using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class BacktestTests : ToolTest
{
    private const string Paper =
        "--covariates Mkt-RF,SMB,HML --window 60 --bandwidth 13.32 --scale none --radius 0.6024 --percent --json";
    private const string Orders = "backtest newsvendor data.csv --demand a --underage 3 --overage 1";

    public BacktestTests() => Save("date,a\n2024-01-01,10\n2024-01-02,14\n2024-01-03,11\n2024-01-04,20\n");

    [SharedTheory]
    [InlineData("F-F_Research_Data_Factors.CSV", 0.2550)]
    [InlineData("F-F_Research_Data_Factors.txt", 0.2560)]
    public void The_papers_backtest_runs_on_the_raw_downloads(string factors, double sharpe)
    {
        JsonElement[] lines = Answer(
            $"backtest portfolio ../shared/data/french/10_Industry_Portfolios.CSV --join ../shared/data/french/{factors} " +
            $"--lag 1 --from 1963-07 --to 2018-12 {Paper}").Lines;

        Assert.Equal(["ew", "naive-so", "nw-so", "naive-dro", "nw-dro"], lines.Select(line => line.Text("policy")));
        Assert.Superset(new HashSet<string> { "radius", "cvar", "tailMean", "ceq", "turnover" }, lines[4].Keys().ToHashSet());
        Assert.Equal((606, sharpe), (lines[4].Number("periods"), Math.Round(lines[4].Number("sharpe"), 4)));
    }

    [Theory]
    [InlineData("--window 1", 14, 1.0 / 3)]
    [InlineData("--train 1", 15, 0)]
    public void Orders_are_scored_on_the_rows_that_follow(string split, double meanCost, double serviceLevel)
    {
        JsonElement[] lines = Answer($"{Orders} {split} --radius 1,2 --json").Lines;

        Assert.Equal(
            [("naive-so", 0), ("nw-so", 0), ("naive-dro", 1), ("naive-dro", 2), ("nw-dro", 1), ("nw-dro", 2)],
            lines.Select(line => (line.Text("policy"), line.Number("radius"))));
        Assert.Equal(("a", 3, 6), (lines[^1].Text("item"), lines[^1].Number("periods"), lines[^1].Number("meanBound")));
        Close.To(meanCost, lines[^1].Number("meanCost"), 1e-12);
        Close.To(serviceLevel, lines[^1].Number("serviceLevel"), 1e-12);
    }

    [Fact]
    public void A_newest_first_file_gives_the_same_backtest()
    {
        string expected = Answer($"{Orders} --window 2 --radius 1 --json").Output;
        Save("date,a\n2024-01-04,20\n2024-01-03,11\n2024-01-02,14\n2024-01-01,10\n");

        Assert.Equal(expected, Answer($"{Orders} --window 2 --radius 1 --json").Output);
    }

    [Fact]
    public void Each_period_can_be_saved()
    {
        Answer($"{Orders} --window 1 --radius 1 --periods periods.csv");

        Assert.Equal(
            ["date,item,policy,radiusRule,radius,status,bound,cost,order", "2024-01-02,a,naive-so,0,0,optimal,0,12,10"],
            File.ReadLines(PathOf("periods.csv")).Take(2));
    }

    [Fact]
    public void Trading_costs_come_off_the_returns()
    {
        const string Command =
            "backtest portfolio examples/returns.csv --to 2006-12 --assets stocks,bonds --window 12 --radius 0 --json";
        JsonElement free = Answer(Command).Lines[0];

        JsonElement charged = Answer($"{Command} --trading-cost 0.01").Lines[0];

        Assert.InRange(
            free.Number("meanReturn") - charged.Number("meanReturn"),
            0.008 * free.Number("turnover"),
            0.011 * free.Number("turnover"));
    }

    [Fact]
    public void Progress_is_shown_only_on_a_terminal()
    {
        using var errors = new StringWriter();

        Tool.Run(
            Words($"{Orders} --window 1 --radius 1"), new Cli.Output.Terminal(() => TextWriter.Null, () => errors, () => true), default);

        Assert.Contains("100%", errors.ToString());
        Assert.DoesNotContain("100%", Answer($"{Orders} --window 1 --radius 1").Errors);
    }

    [Theory]
    [InlineData("--radius 1", "--window N")]
    [InlineData("--window 2 --train 2", "do not go together")]
    [InlineData("--window 4 --radius 1", "window")]
    [InlineData("--window 1 --radius 1 --support 0:15", "line 5, column 'a'")]
    public void Bad_options_are_refused(string options, string words) => AssertRefused($"{Orders} {options}", words);
}
