namespace NwDroEngine.Cli.Tests.Commands;

public class RuleTests : ToolTest
{
    private const string Bread = "newsvendor examples/kiosk.csv --underage 3 --overage 1 --demand bread";
    private const string Log = "newsvendor examples/sales.csv --to 2025-02 --demand qty --by store,sku --every day";

    [Theory]
    [InlineData(Bread + " --covariates weekday,temperature", "--at weekday=Sat,temperature=40 --worst-case")]
    [InlineData(Bread + ",icecream --covariates weekday --kernel forest --date none", "--queries examples/next-days.csv")]
    [InlineData(Bread + ",icecream --budget 150 --prices 2,1 --on-hand 50,0 --order-limits 0:60 --radius 1", "")]
    [InlineData(Bread + " --ahead 1:2 --cover 2 --order 2 --on-hand 9 --pack 5", "")]
    [InlineData(Log + " --ahead 1 --items examples/items.csv", "")]
    [InlineData("portfolio examples/returns.csv --covariates stress --bandwidth 1 --radius 0.004 --bounds 0:0.5", "--at stress=1 --evaluate gold=1")]
    [InlineData("solve examples/wind.csv --model examples/wind-bid.json --covariates forecast --bandwidth 0.3 --radius 1", "--at forecast=9")]
    public void A_saved_rule_gives_the_same_output(string command, string today)
    {
        foreach (string form in (string[])["--json", ""])
        {
            Outcome direct = Answer($"{command} {today} --save-rule saved.rule {form}");
            Outcome saved = Answer($"decide saved.rule {today} {form}");

            Assert.NotEmpty(direct.Output);
            Assert.Equal(direct.Untimed, saved.Untimed);
        }
    }

    [Fact]
    public void Todays_stock_replaces_the_saved_one_and_series_can_be_chosen()
    {
        const string Fit = Log + " --underage 3 --overage 1 --radius 1";
        Answer($"{Fit} --on-hand 5 --save-rule saved.rule");

        Assert.Equal(
            Answer($"{Fit} --on-hand 30 --pack 4 --where sku=rolls --json").Untimed,
            Answer("decide saved.rule --on-hand 30 --pack 4 --where SKU=Rolls --json").Untimed);
        AssertRefused("decide saved.rule --where sku=pie", "no series");
    }

    [Fact]
    public void Todays_holdings_replace_the_saved_ones()
    {
        const string Fit = "portfolio examples/returns.csv --radius 0.002 --max-turnover 0.3";
        Answer($"{Fit} --holdings gold=1 --save-rule saved.rule");

        Assert.Equal(Answer($"{Fit} --holdings tech=1 --json").Untimed, Answer("decide saved.rule --holdings tech=1 --json").Untimed);
    }

    [Fact]
    public void The_example_in_the_help_works_on_a_rule_that_was_saved_without_a_query()
    {
        Assert.Contains(
            "Saved 1 rule", Answer($"{Bread} --covariates weekday,temperature --kernel forest --save-rule bread.rule").Output);

        Answer(Answer("decide --help").Output.Split("Example:\n  nwdro ")[1].Split('\n')[0] + " --report report.html");

        Assert.Matches("(?s)covariate that mattered.*weekday.*date that weighs most.*2024-", File.ReadAllText(PathOf("report.html")));
        AssertRefused("decide bread.rule", "--at weekday=VALUE,temperature=VALUE");
    }

    [Fact]
    public void A_programs_rule_needs_no_note()
    {
        DecisionRule.Fit(new Newsvendor(3, 1), new History([], [1, 2, 3, 4, 5]), new() { Radius = RadiusRule.Fixed(0) })
            .Save(PathOf("saved.rule"));

        Assert.Equal(4, Answer("decide saved.rule --json").Line.Number("order"));
    }

    [Fact]
    public void A_damaged_file_is_refused_before_anything_is_printed()
    {
        Answer($"{Log} --underage 3 --overage 1 --radius 1 --save-rule saved.rule");
        byte[] bytes = File.ReadAllBytes(PathOf("saved.rule"));
        byte[] changed = [.. bytes];
        changed[^40] ^= 1;

        foreach (byte[] bad in (byte[][])[bytes[..^1], bytes[..(bytes.Length / 2)], changed, [], File.ReadAllBytes(Example("kiosk.csv"))])
        {
            Save(bad, "bad.rule");
            AssertRefused("decide bad.rule --json", "bad.rule: ");
        }
    }

    [Fact]
    public void A_run_that_fails_leaves_the_earlier_file_and_no_other()
    {
        Save("earlier", "saved.rule");

        // The first series is saved before the second shows that the command is at fault.
        Save("date,g,t,r\n2024-01-01,1,A,0.1\n2024-01-01,2,B,0.1\n");
        Assert.Equal(2, Nwdro("portfolio data.csv --by g --pivot t --bounds A=0:1 --radius 0 --save-rule saved.rule").Code);

        Assert.Equal("earlier", File.ReadAllText(PathOf("saved.rule")));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
        AssertRefused("portfolio data.csv --save-rule data.csv", "overwrite");
    }

    /// <summary>The file was saved by the first release that could, and stays as it is.</summary>
    [Fact]
    public void A_stored_file_still_opens() => Assert.Equal(
        File.ReadAllText(Words("rules/first.txt")[0]), Answer("decide rules/first.rule --at temperature=4").Output);
}
