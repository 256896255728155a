using System.Text.Json;

namespace NwDroEngine.Cli.Tests.Cases;

/// <summary>Files as investors have them, each an example of one kind.</summary>
public class PortfolioCaseTests : ToolTest
{
    private const string Raw = "../shared/data/raw";

    [Theory]
    [InlineData("prices.csv", "--from-prices")]
    [InlineData("yahoo-one-ticker.csv", "--from-prices")]
    [InlineData("yahoo-two-tickers.csv", "--from-prices")]
    [InlineData("tidy-returns.csv", "--pivot ticker")]
    [InlineData("tidy-returns.csv --assets ret", "--pivot ticker")]
    [InlineData("listing-dates.csv", "--window")]
    public void What_would_be_nonsense_is_refused_with_the_option(string options, string option) =>
        AssertRefused($"portfolio tables/{options} --radius 0", option);

    [Theory]
    [InlineData("prices.csv --from-prices", 0.00401568)]
    [InlineData("tidy-returns.csv --pivot ticker --assets ret", 0.00401581)]
    [InlineData("tidy-returns.csv --pivot ticker", 0.00401581)]
    public void Prices_and_long_tables_give_the_cost_of_their_returns(string options, double cost)
    {
        Outcome outcome = Portfolio(options);

        Assert.Equal((cost, ""), (Math.Round(outcome.Line.Number("worstCaseCost"), 8), outcome.Errors));
    }

    [Fact]
    public void Quotes_give_each_tickers_close()
    {
        JsonElement two = Portfolio("yahoo-two-tickers.csv --from-prices").Line.GetProperty("allocation");

        Assert.Equal((0.1653, 0.8347), (Math.Round(two.Number("AAA"), 4), Math.Round(two.Number("BBB"), 4)));
        Assert.Equal(["AAA"], Portfolio("yahoo-one-ticker.csv --from-prices").Line.GetProperty("allocation").Keys());
    }

    [Fact]
    public void Repeated_dates_are_named()
    {
        Outcome outcome = Portfolio("duplicate-dates.csv");
        Save(string.Join('\n', File.ReadLines(Words("tables/duplicate-dates.csv")[0]).Distinct()));

        Assert.Matches(@"Dates repeat in .* first 2023-\d\d-\d\d", outcome.Errors);
        Assert.Equal(0.00401581, Math.Round(Answer("portfolio data.csv --radius 0 --json").Line.Number("worstCaseCost"), 8));
    }

    [Fact]
    public void Each_period_uses_the_assets_with_a_whole_window()
    {
        Answer("backtest portfolio tables/listing-dates.csv --window 10 --radius 0 --periods periods.csv");

        Dictionary<string, string> equal = File.ReadLines(PathOf("periods.csv")).Select(line => line.Split(','))
            .Where(cells => cells[1] == "ew").ToDictionary(cells => cells[0], cells => string.Join(' ', cells[^3..]));
        Assert.Equal(("0 0.5 0.5", "0 0 1", "0.5 0 0.5"), (equal["2023-03-06"], equal["2023-03-13"], equal["2023-03-14"]));
        Assert.Equal(["AAA", "CCC"], Portfolio("listing-dates.csv --window 10").Line.GetProperty("allocation").Keys());
    }

    [Theory]
    [InlineData("fred-monthly-join-returns.csv", "fred-monthly-join-index.csv", "INDEX", "2023-01-02 100", "2023-01-31 100", "2023-02-01 101")]
    [InlineData("fred-holiday-lag-returns.csv", "fred-holiday-lag-fear.csv", "FEAR", "2023-01-03 17.33", "2023-01-04 25.53", "2023-01-17 16.98")]
    public void A_join_gives_the_last_value_known(string returns, string joined, string covariate, params string[] expected)
    {
        string[] paths = Words($"tables/{returns} tables/{joined}");
        var request = new Cli.Input.DataRequest(paths[0]) { Joins = [paths[1]], Covariates = [covariate], Lag = 1 };

        Cli.Input.DataSet data = Cli.Input.DataLoader.Load(request, new(_ => { }));

        Assert.Subset(Enumerable.Range(0, data.Count).Select(
            row => $"{data.Label(row)} {data.Covariates[0].Numbers[row]}").ToHashSet(), expected.ToHashSet());
        Assert.Equal(File.ReadLines(request.Path).Count() - 1, data.Count);
        Portfolio($"{returns} --join tables/{joined} --covariates {covariate} --at {covariate}=105 --lag 1 --bandwidth 1");
    }

    [SharedFact]
    public void Returns_are_taken_before_the_range_is_cut()
    {
        JsonElement line = Answer($"portfolio {Raw}/stock-prices.csv.gz --from-prices --from 2015-01 --radius 0 --json").Line;

        Assert.Equal((824, 0.01679577), (Math.Round(line.Number("effectiveSamples")), Math.Round(line.Number("worstCaseCost"), 8)));
    }

    [SharedFact]
    public void A_backtest_runs_from_the_start_as_shares_list() => Assert.All(
        Answer($"backtest portfolio {Raw}/stock-prices.csv.gz --from-prices --window 250 --rebalance 21 --radius 0.001 --json").Lines,
        line => Assert.Equal((6875, 0), (line.Number("periods"), line.Number("failures"))));

    [SharedTheory]
    [InlineData("VIXCLS")]
    [InlineData("CPIAUCSL")]
    public void A_download_joins_with_a_daily_or_a_monthly_index(string index)
    {
        JsonElement line = Answer(
            $"portfolio {Raw}/yahoo-gold.csv --from-prices --join {Raw}/{index}.csv --covariates {index} --at {index}=20 --lag 1 " +
            "--bandwidth 1e9 --radius 0 --json").Line;

        Assert.Equal(["GC=F"], line.GetProperty("allocation").Keys());
        Assert.InRange(line.Number("effectiveSamples"), 2700, 2800);
    }

    private Outcome Portfolio(string options) => Answer($"portfolio tables/{options} --radius 0 --json");
}
