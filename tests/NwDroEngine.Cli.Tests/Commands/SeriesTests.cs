using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Commands;

public class SeriesTests : ToolTest
{
    private const string Orders = "newsvendor data.csv --demand qty --underage 3 --overage 1 --radius 0";

    public SeriesTests() => Save("""
        date,store,sku,qty
        2024-01-01,N,bun,10
        2024-01-01,S,bun,20
        2024-01-01,N,tart,3
        2024-01-02,N,bun,12
        2024-01-02,s,Bun,22
        2024-01-03,N,bun,11
        2024-01-03,S,bun,21
        """);

    [Fact]
    public void Each_series_has_its_own_order_in_the_order_of_the_keys()
    {
        Answer($"{Orders} --by store,sku --out orders.csv");

        Assert.Equal(
            ["store,sku,item,order", "N,bun,qty,12", "N,tart,qty,3", "S,bun,qty,22"],
            File.ReadLines(PathOf("orders.csv")).Select(line => string.Join(',', line.Split(',')[..4])));
    }

    [Theory]
    [InlineData("2024-01-04,N,tart,many", "", "line 9, column 'qty'")]
    [InlineData("2024-02-30,N,tart,1", "", "line 9, column 'date'")]
    [InlineData("2024-01-04,N,tart,", "--every day", "line 9, column 'qty'")]
    [InlineData("", "--cover 2", "one date")]
    public void A_bad_or_short_series_fails_alone_by_name(string line, string options, string words)
    {
        File.AppendAllText(PathOf("data.csv"), $"\n{line}\n");

        Outcome outcome = Nwdro($"{Orders} --by store,sku {options} --json");

        Assert.Equal(1, outcome.Code);
        Assert.Equal(["N", "S"], outcome.Lines.Select(result => result.GetProperty("series").Text("store")));
        Assert.Matches($"error: store=N,sku=tart: .*{words}", outcome.Errors);
    }

    [Theory]
    [InlineData("--by store --order 0.5", "order")]
    [InlineData("--by store --cover 1.5", "whole number")]
    [InlineData("--by shop", "'shop'")]
    [InlineData("--by store --shard 3/2", "K from 1 to N")]
    [InlineData("--shard 1/2", "--by")]
    [InlineData("--where sku=bnu", "Did you mean 'bun'?")]
    [InlineData("--where sku", "COL=VALUE")]
    [InlineData("--ahead 3:1", "upwards")]
    [InlineData("--ahead 1", "one row for each period")]
    [InlineData("--every hour", "times of day")]
    [InlineData("--every week", "no whole week")]
    [InlineData("--every day --date none", "needs dates")]
    [InlineData("--by store,sku --covariates qty --lag 1 --ahead 2 --at qty=1", "--lag qty=2")]
    [InlineData("--pack 2 --capacity 9", "integer")]
    [InlineData("--by store,sku --export one.mps", "one series")]
    public void A_fault_of_the_command_line_ends_the_run(string options, string words) => AssertRefused($"{Orders} {options}", words);

    [Fact]
    public void Items_give_each_series_its_costs_and_stock_and_options_fill_the_gaps()
    {
        Save("SKU;Store;Underage;On hand;Pack\nbun;N;0,1;4;\ntart;N;;;2\n", "items.csv");

        Outcome outcome = Answer($"{Orders} --by store,sku --items items.csv --json");

        Assert.Equal([(6, 10), (4, 4), (22, 22)], outcome.Lines.Select(line => (line.Number("order"), line.Number("target"))));
        Assert.Contains("item-absent", outcome.Lines[2].Codes());
    }

    [Fact]
    public void Items_may_name_columns_of_demand()
    {
        Save("a,b\n1,10\n2,20\n3,30\n");
        Save("item,underage,overage,cover\nb,1,9,2\na,9,1,\n", "items.csv");

        Assert.Equal([3, 30], Answer(
            "newsvendor data.csv --demand a,b --items items.csv --radius 0 --json").Lines.Select(line => line.Number("order")));
    }

    [Fact]
    public void Queries_and_joins_are_matched_by_key_and_by_date()
    {
        Save("date,store,temp\n" + string.Concat(
            Enumerable.Range(1, 5).Select(day => $"2024-01-0{day},N,{day}\n2024-01-0{day},S,{10 * day}\n")), "weather.csv");

        JsonElement[] lines = Answer(
            $"{Orders} --where sku=bun --by store --ahead 1:2 --join weather.csv --covariates temp --queries weather.csv --json").Lines;

        Assert.Equal(
            [("N", "2024-01-04", 1, 7), ("N", "2024-01-05", 2, 9), ("S", "2024-01-04", 1, 8), ("S", "2024-01-05", 2, 10)],
            lines.Select(
                line => (line.GetProperty("series").Text("store"), line.Text("date"), line.Number("ahead"), line.Number("query"))));
        Assert.Contains("runs from 10 to 30", lines[2].GetProperty("warnings").GetRawText());
    }

    [Fact]
    public void A_backtest_ends_with_the_total_and_a_report_starts_with_it()
    {
        JsonElement[] lines = Answer($"backtest {Orders} --where sku=bun --by store --window 1 --report report.html --json").Lines;

        Assert.Equal((8, 4), (lines.Count(line => line.Keys()[0] == "series"), lines.Count(line => line.Keys()[0] == "total")));
        Assert.Equal((4, 14, 3.5), (lines[^1].Number("periods"), lines[^1].Number("totalCost"), lines[^1].Number("meanCost")));
        Assert.Matches(
            @"(?s)</h1>\s*<div class=""table"">.*total cost.*store=N.*<svg.*store=S", File.ReadAllText(PathOf("report.html")));
    }

    [Fact]
    public void A_progress_bar_counts_the_series()
    {
        using var errors = new StringWriter();

        Tool.Run(Words($"{Orders} --by store,sku"), new Cli.Output.Terminal(() => TextWriter.Null, () => errors, () => true), default);

        Assert.Matches(@"(?s)3 series \[#+-+\] 33%.*100%", errors.ToString());
    }

    [Fact]
    public void Series_shards_and_threads_change_no_answer() =>
        AssertEachIsAsAlone(
            "newsvendor examples/sales.csv --to 2025-03 --demand qty --every day --items examples/items.csv", "store,sku", 6, 1);

    // Tuning all 78 series three times over would take too long here, so the settings are given.
    [SharedFact]
    public void The_bakery_chain_gives_each_series_answer() => AssertEachIsAsAlone(
        "newsvendor ../shared/data/series/bakery-chain.csv.gz --demand demand --underage 9 --overage 1 --bandwidth 2 --radius 1",
        "shop,product", 78, 26);

    private void AssertEachIsAsAlone(string command, string by, int count, int stride)
    {
        command += $" --by {by} --ahead 1 --json";
        string[] Lines(string options) => Answer($"{command} {options}").Untimed.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        string[] whole = Lines("--threads 2");

        Assert.Equal(count, whole.Length);
        Assert.Equal(whole.Order(), Enumerable.Range(1, 3).SelectMany(part => Lines($"--shard {part}/3 --threads 1")).Order());
        foreach (string line in whole.Where((_, index) => index % stride == 0))
        {
            JsonElement key = JsonElement.Parse(line).GetProperty("series");
            Assert.Equal([line], Lines($"--where {string.Join(',', key.Keys().Select(column => $"{column}={key.Text(column)}"))}"));
        }
    }
}
