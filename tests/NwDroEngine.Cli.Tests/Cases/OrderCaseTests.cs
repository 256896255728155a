using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Cases;

/// <summary>Files as planners have them, each an example of one kind.</summary>
public class OrderCaseTests : ToolTest
{
    private const string Costs = "--underage 3 --overage 1 --json";

    [Theory]
    [InlineData("transaction-log.csv --every day", 27, 27)]
    [InlineData("missing-days.csv --every day", 0, 0)]
    [InlineData("lag-and-weekday.csv --covariates day,qty --lag qty=1 --at day=Sat,qty=60", 145, 165)]
    [InlineData("date-and-quantity.csv --ahead 1", 48, 60)]
    [InlineData("date-and-quantity.csv --ahead 6", 145, 165)]
    [InlineData("trend.csv --ahead 1", 212, 232)]
    [InlineData("sold-out.csv --cover 3", 81, 81)]
    [InlineData("negative-demand.csv --support -inf:inf", 22, 22)]
    [InlineData("long-format.csv --where sku=Roll", 207, 207)]
    public void The_order_is_right_and_draws_no_doubt(string options, double least, double most)
    {
        JsonElement line = Orders(options).Line;

        Assert.InRange(line.Number("order"), least, most);
        Assert.Empty(line.Codes().Except(["ends-left-out"]));
    }

    [Theory]
    [InlineData("transaction-log.csv", "repeated-dates", "--every day")]
    [InlineData("missing-days.csv", "absent-periods", "--every day")]
    [InlineData("long-format.csv", "long-format", "--by sku")]
    [InlineData("lag-and-weekday.csv --covariates day,qty --lag 1 --at day=Sat,qty=60", "calendar-lagged", "--lag qty=1")]
    public void A_suspect_shape_is_named_with_its_option(string options, string code, string option)
    {
        Outcome outcome = Orders(options);

        Assert.Contains(code, outcome.Line.Codes());
        Assert.Contains(option, outcome.Errors);
    }

    [Theory]
    [InlineData("date-and-quantity.csv")]
    [InlineData("trend.csv")]
    public void Dates_that_matter_and_go_unused_get_a_hint(string file) =>
        Assert.Matches("^hint: .*--ahead 1.*\n$", Orders(file).Errors);

    [Fact]
    public void A_log_of_several_products_that_is_summed_whole_gets_a_hint() =>
        Assert.Matches("^hint: .*--by store,sku ", Answer($"newsvendor examples/sales.csv --demand qty --every day {Costs}").Errors);

    [Fact]
    public void A_long_table_gives_an_order_for_each_series() => Assert.Equal(
        [("bun", 23), ("roll", 207), ("tart", 63)],
        Orders("long-format.csv --by sku").Lines.Select(line => (line.GetProperty("series").Text("sku"), line.Number("order"))));

    [Fact]
    public void Dates_may_run_across()
    {
        Assert.Equal(23, Answer($"newsvendor tables/items-in-rows.csv --demand roll {Costs}").Line.Number("order"));
        Assert.Equal([3, 23, 11], Orders("items-in-rows.csv --by item").Lines.Select(line => line.Number("order")));
    }

    [Fact]
    public void Other_stores_sales_of_the_same_day_are_not_seen()
    {
        const string Command = $"backtest newsvendor tables/same-day-leak.csv --demand qty --half-life 2 --radius 0 {Costs}";

        Assert.Contains("--by store", Answer($"{Command} --window 120").Errors);
        Assert.All(
            Answer($"{Command} --by store --window 20").Lines.Where(line => line.Keys().Contains("total")),
            total => Assert.InRange(total.Number("saving"), -1, 0.05));
    }

    [Fact]
    public void Stock_and_packs_give_the_order_and_the_target()
    {
        JsonElement line = Orders("sold-out.csv --on-hand 7 --pack 12").Line;

        Assert.Equal((24, 31), (line.Number("order"), line.Number("target")));
    }

    [Fact]
    public void Sales_that_sold_out_are_only_a_lower_limit()
    {
        JsonElement line = Orders("sold-out.csv --sold-out soldout").Line;

        Assert.InRange(line.Number("order"), 32, 100);
        Assert.Contains("censored-level", line.Codes());
    }

    [Fact]
    public void Negative_demand_names_a_way_out() =>
        AssertRefused($"newsvendor tables/negative-demand.csv --demand qty {Costs}", "line 19", "--support -inf:inf");

    [Fact]
    public void A_blank_label_is_a_category_and_a_word_among_numbers_is_not()
    {
        const string Both = "sparse-labels.csv --covariates holiday,code --at holiday=Fair,code=a";

        AssertRefused($"newsvendor tables/{Both} --demand qty {Costs}", "line 7", "--categories code");
        Assert.Equal("optimal", Orders($"{Both} --categories code").Line.Text("status"));
        Close.To(80, Orders("sparse-labels.csv --covariates holiday --at holiday= --kernel box --bandwidth 0.5")
            .Line.Number("effectiveSamples"), 1e-9);
    }

    [Fact]
    public void An_interval_is_dated_by_its_start() => Close.To(
        48, Answer($"newsvendor tables/interval-timestamps.csv --demand load --from 2024-01-02 {Costs}")
            .Line.Number("effectiveSamples"), 1e-9);

    [SharedFact]
    public void A_tills_receipts_are_counted_by_day()
    {
        Dictionary<string, double> orders =
            Answer($"newsvendor ../shared/data/raw/bakery-receipts.csv.gz --by 4 --count --every day --radius 0 {Costs}")
            .Lines.ToDictionary(line => line.GetProperty("series").Text("4"), line => line.Number("order"));

        Assert.Equal((26, 41), (orders["Bread"], orders["Coffee"]));
    }

    [SharedFact]
    public void Hours_that_become_quarter_hours_get_a_warning()
    {
        Outcome outcome = Answer(
            $"newsvendor ../shared/data/raw/entsoe-load-2024.csv --demand 'Actual Total Load [MW] - BZN|FR' --every day " +
            $"--drop-missing {Costs}");

        Assert.Matches("changes at 2024-12-31, from 1 hour to 15 minutes.*too large", outcome.Errors);
    }

    [SharedTheory]
    [InlineData("yaz.csv --demand steak")]
    [InlineData("bike-day.csv --demand cnt")]
    [InlineData("bike-hour.csv --demand cnt")]
    public void Ordinary_files_get_no_warning(string options) =>
        Assert.Empty(Answer($"newsvendor ../shared/data/demand/{options} --radius 0 {Costs}").Errors);

    private Outcome Orders(string options) => Answer($"newsvendor tables/{options} --demand qty {Costs}");
}
