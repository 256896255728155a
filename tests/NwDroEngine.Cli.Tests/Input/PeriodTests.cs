using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class PeriodTests : InputTest
{
    [Fact]
    public void A_series_has_zero_demand_from_its_first_row_to_the_files_last_date()
    {
        DataRequest request = Sales("2024-01-01,b,9", "2024-01-02,a,1", "2024-01-04,a,2", "2024-01-02,a,4", "2024-01-05,b,9");

        DataSet data = Load(request with { Where = [("x", "a")] });

        Assert.Equal([5, 0, 2, 0], data.Outcomes[0].Numbers);
        Assert.Equal("2024-01-02", data.Label(0));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(null, null, "2024-01-08", 3, 2)]
    [InlineData("2024-01-09", "2024-01-27", "2024-01-15", 1, 2)]
    [InlineData("2024-01-15", "2024-01-28", "2024-01-15", 2, 0)]
    public void Weeks_that_are_only_partly_covered_are_dropped(string? from, string? to, string first, int weeks, int warnings)
    {
        DataRequest request = Sales([.. Enumerable.Range(3, 28).Select(day => $"2024-01-{day:00},a,1")]);

        DataSet data = Load(request with { Every = Spacing.Week, From = from, To = to });

        Assert.Equal(Enumerable.Repeat(7.0, weeks), data.Outcomes[0].Numbers);
        Assert.Equal((first, warnings), (data.Label(0), Warnings.Count(warning => warning.Contains("only partly"))));
    }

    [Fact]
    public void A_missing_value_is_never_summed_as_zero()
    {
        DataRequest request = Sales("2024-01-01,a,1", "2024-01-01,a,", "2024-01-02,a,NA", "2024-01-04,a,2");

        AssertRefused(() => Load(request), "line 3, column 'qty'", "--drop-missing");
        Assert.Equal([1, 0, 2], Load(request with { DropMissing = true }).Outcomes[0].Numbers);
    }

    [Theory]
    [InlineData("2024-01-01,09:58:11,1", "2024-01-01,9:05,2", "2024-01-01,11:00:00,4")]
    [InlineData("2024-01-01,9,1", "2024-01-01,9,2", "2024-01-01,11,4")]
    [InlineData("2024-10-27T02:45+02:00,,3", "2024-10-27T03:15+01:00,,4")]
    public void Hours_come_from_the_date_or_from_their_own_column(params string[] rows) => Assert.Equal(
        [3, 0, 4],
        Load(Sales(rows) with { Path = Save("date,hour,qty\n" + string.Join('\n', rows)), Every = Spacing.Hour }).Outcomes[0].Numbers);

    [Fact]
    public void An_empty_period_takes_its_own_weekday_but_the_last_known_price()
    {
        DataRequest request = Sales();
        string path = Save("date,day,price,qty\n" + string.Concat(Enumerable.Range(1, 22).Where(day => day != 17)
            .Select(day => $"2024-01-{day:00},{(DayOfWeek)(day % 7)},{day},1\n")));

        DataSet data = Load(request with { Path = path, Covariates = ["day", "price"] });

        Assert.Equal(("wednesday", 16), (data.Covariates[0].Categories[16], data.Covariates[1].Numbers[16]));
        Assert.Contains("'price'", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData(false, 0.5, -0.5, -0.25)]
    [InlineData(true, 50, -50, -25)]
    public void Returns_are_compounded_and_an_empty_period_has_none(bool percent, double up, double down, double both)
    {
        string path = Save($"date,r\n2024-01-01 10:00,{up}\n2024-01-01 11:00,{down}\n2024-01-03 10:00,{up}\n");

        Assert.Equal([both, up], Load(
            new DataRequest(path) { Kind = OutcomeKind.Returns, Percent = percent, Every = Spacing.Day }).Outcomes[0].Numbers);
    }

    [Fact]
    public void Prices_take_the_last_of_each_period()
    {
        string path = Save("date,p\n2024-01-30,1\n2024-01-31,2\n2024-02-01,9\n2024-02-29,3\n2024-03-31,6\n2024-04-01,1\n");

        DataSet data = Load(new DataRequest(path) { Kind = OutcomeKind.Prices, Every = Spacing.Month });

        Assert.Equal([0.5, 1], data.Outcomes[0].Numbers);
        Assert.Equal("2024-02", data.Label(0));
    }

    [Fact]
    public void Each_asset_may_have_its_own_file_and_its_own_holidays()
    {
        string first =
            Save(
                "Date,Open,Close,Adj Close,Volume\n2024-01-02,1,9,1,5\n2024-01-03,1,9,7,5\n2024-01-04,1,9,2,5\n2024-01-05,1,9,3,5\n",
                "AAA.csv");
        string second = Save("Date,Close/Last,Volume\n01/05/2024,$2,1\n01/04/2024,$8,1\n01/02/2024,$4,1\n12/29/2023,$4,1\n", "BBB.csv");

        DataSet data = Load(new DataRequest(first) { Kind = OutcomeKind.Prices, MorePaths = [second], AllowsListings = true });

        Assert.Equal(["AAA", "BBB"], data.OutcomeNames);
        Assert.Equal([double.NaN, 1, 0.5], data.Outcomes[0].Numbers);
        Assert.Equal([0, 1, -0.75], data.Outcomes[1].Numbers);
        Assert.Contains("2024-01-03", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("date,AAPL.Open,AAPL.Close,AAPL.Adjusted\n2024-01-02,5,5,1\n2024-01-03,5,5,2\n", "AAPL")]
    [InlineData("date,Close_X,Volume_X\n2024-01-02,1,5\n2024-01-03,2,5\n", "X")]
    [InlineData("date,LOW,OPEN\n2024-01-02,1,5\n2024-01-03,2,5\n", "LOW OPEN")]
    [InlineData("Ticker,X,X,Y,Y\nPrice,Open,Close,Open,Close\nDate,,,,\n2024-01-02,5,1,5,5\n2024-01-03,5,2,5,5\n", "X Y")]
    [InlineData("Prices\n\nPrice,Close,Close,Note\nTicker,X,Y\nDate\n45293,1,5,a\n45294,2,5,b\nSource: a broker\n", "X Y")]
    public void The_closing_prices_are_found_in_any_layout_of_quotes(string text, string assets)
    {
        DataSet data = Load(new DataRequest(Save(text)) { Kind = OutcomeKind.Prices });

        Assert.Equal((assets, 1), (string.Join(' ', data.OutcomeNames), data.Outcomes[0].Numbers[0]));
    }

    [Theory]
    [InlineData("date,p\n2024-01-02,1\n2024-01-03,-1\n", "line 3", "leave out --from-prices")]
    [InlineData("date,p\n2024-01-02,1\n2024-01-02,2\n2024-01-03,2\n", "line 3", "duplicate")]
    [InlineData("date,p\n2024-01-02,1\n", "two dates", "has 1")]
    public void Prices_that_give_no_returns_are_refused(string text, string first, string second) =>
        AssertRefused(() => Load(new DataRequest(Save(text)) { Kind = OutcomeKind.Prices }), first, second);

    [Theory]
    [InlineData("2023-12-31,1\n2024-01-31,2\n2024-02-29,3\n", 0, 1, 2, 2)]
    [InlineData("2023-12-31,1\n2024-01-31,2\n2024-02-29,3\n", 1, 1, 1, 2)]
    [InlineData("2023-12,1\n2024-01,2\n2024-02,3\n", 1, 1, 1, 2)]
    public void A_monthly_value_is_never_used_before_its_date(string index, int lag, params int[] expected)
    {
        string path = Save("date,r\n2024-01-30,0\n2024-01-31,0\n2024-02-01,0\n");

        DataSet data = Load(new DataRequest(path) { Joins = [Save("date,f\n" + index, "index.csv")], Covariates = ["f"], Lag = lag });

        Assert.Equal(expected.Select(value => (double)value), data.Covariates[0].Numbers);
    }

    [Fact]
    public void Drop_missing_still_drops_the_row_after_a_gap_in_a_joined_file()
    {
        var request = new DataRequest(Save("date,r\n2024-01-02,2\n2024-01-03,3\n2024-01-04,4\n"))
        {
            Joins = [Save("date,f\n2024-01-01,10\n2024-01-02,\n2024-01-03,30\n2024-01-04,40\n", "index.csv")],
            Covariates = ["f"],
            Lag = 1,
        };

        Assert.Equal([10, 10, 30], Load(request).Covariates[0].Numbers);
        Assert.Equal([2, 4], Load(request with { DropMissing = true }).Outcomes[0].Numbers);
    }

    [Theory]
    [InlineData("item, 2024-01-03, 2024-01-02, 2024-01-01\nother, 1, 2, 3\ndemand, 6, 5, 4\n")]
    [InlineData("Sales\n\nitem,1 Jan 2024,2 Jan 2024,3 Jan 2024\nother,1,2,3\ndemand,4,5,6\nTotal,5,7,9\n")]
    public void Dates_across_are_told_from_data(string text) => Assert.Equal([4, 5, 6], Demand(text));

    [Fact]
    public void A_fault_in_a_table_of_dates_across_is_named_by_its_own_line_and_column() => AssertRefused(
        () => Demand("item,2024-01-01,2024-01-02,2024-01-03,Total\nother,1,2,3,6\ndemand,4,x,6,10\n"), "line 3, column '2024-01-02'",
        "'x'");

    private DataRequest Sales(params string[] rows) =>
        new(Save("date,x,qty\n" + string.Join('\n', rows))) { Kind = OutcomeKind.Demand, Outcomes = ["qty"], Every = Spacing.Day };
}
