using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class DateTests : InputTest
{
    private const string Returns = "month,r\n2020-01,1\n2020-02,2\n2020-03,3\n2020-04,4\n";

    [Theory]
    [InlineData("2024-01-31", "2024-01-31")]
    [InlineData("2024/1/31", "2024-01-31")]
    [InlineData("31/01/2024", "2024-01-31")]
    [InlineData("1/31/24", "2024-01-31")]
    [InlineData("02.01.2024", "2024-01-02")]
    [InlineData("31-Jan-24", "2024-01-31")]
    [InlineData("Wednesday, January 31st, 2024", "2024-01-31")]
    [InlineData("2024年1月31日", "2024-01-31")]
    [InlineData("20240131", "2024-01-31")]
    [InlineData("45322", "2024-01-31")]
    [InlineData("1706659200", "2024-01-31")]
    [InlineData("2024-W05", "2024-01-29")]
    [InlineData("2024-01-31 00:00:00", "2024-01-31")]
    [InlineData("2024-01-31T09:30:00+01:00", "2024-01-31T09:30:00")]
    [InlineData("1/31/2024 9:30 PM", "2024-01-31T21:30:00")]
    [InlineData("196307", "1963-07")]
    [InlineData("196,307", "1963-07")]
    [InlineData("1963-07", "1963-07")]
    [InlineData("07/1963", "1963-07")]
    [InlineData("Jul-63", "1963-07")]
    [InlineData("1963M07", "1963-07")]
    [InlineData("1963Q3", "1963-07")]
    public void Dates_are_read_in_their_usual_spellings(string cell, string expected) =>
        Assert.Equal(expected, Load(new DataRequest(Save($"date;r\n{cell};1\n"))).Label(0));

    [Fact]
    public void Day_and_month_need_settling_only_where_it_matters()
    {
        var request = new DataRequest(Save("date,r\n01/03/2024,3\n01/02/2024,2\n"));
        Assert.Equal([2, 3], Load(request).Outcomes[0].Numbers);
        AssertRefused(() => Load(request with { From = "2024-03" }), "line 2", "--date-order");

        Options = Options with { DayFirst = true };
        Assert.Equal([3.0], Load(request with { From = "2024-03" }).Outcomes[0].Numbers);
    }

    [Fact]
    public void Newest_first_rows_turn_round_within_a_day_too() =>
        Assert.Equal([1, 2, 3, 4], Demand("date,demand\n2024-01-02,4\n2024-01-02,3\n2024-01-01,2\n2024-01-01,1\n"));

    [Fact]
    public void The_repeated_hour_of_autumn_keeps_its_order() =>
        Assert.Equal([1, 2], Demand("time,demand\n2024-10-27T02:45+02:00,1\n2024-10-27T02:15+01:00,2\n"));

    [Fact]
    public void A_bad_date_is_refused_unless_dates_are_switched_off()
    {
        var request = new DataRequest(Save("date,r\n2024-02-28,1\n2024-02-30,2\n2024-01-01,3\n")) { Outcomes = ["r"] };

        AssertRefused(() => Load(request), "line 3", "'2024-02-30'", "--date none");
        Assert.Equal([1, 2, 3], Load(request with { DateColumn = "none" }).Outcomes[0].Numbers);
    }

    [Fact]
    public void A_row_without_a_date_is_missing_a_value()
    {
        var request = new DataRequest(Save("date,r\n2024-01-03,3\n,2\n2024-01-01,1\n"));

        AssertRefused(() => Load(request), "line 3, column 'date'", "--drop-missing");
        Assert.Equal([1, 3], Load(request with { DropMissing = true }).Outcomes[0].Numbers);
    }

    [Fact]
    public void A_duration_in_use_is_not_a_date() =>
        Assert.Equal(
            [9000, 4000], Load(new DataRequest(Save("x,time\n1,9000\n2,4000\n")) { Outcomes = ["time"] }).Outcomes[0].Numbers);

    [Fact]
    public void A_range_includes_the_whole_of_its_end_periods()
    {
        string path = Save("date,r\n2019-12-31,1\n2020-01-01,2\n2020-02-29,3\n2020-03-01,4\n");

        Assert.Equal([2, 3], Load(new DataRequest(path) { From = "2020", To = "2020-02" }).Outcomes[0].Numbers);
        AssertRefused(() => Load(new DataRequest(path) { From = "2021" }), "2019-12-31 to 2020-03-01");
        AssertRefused(() => Load(new DataRequest(path) { To = "soon" }), "--to", "'soon'");
    }

    [Fact]
    public void A_lag_reaches_back_in_the_covariates_own_file_before_the_range_is_cut()
    {
        string factors = Save("date;f\n30.04.2020;40\n31.03.2020;30\n29.02.2020;20\n31.01.2020;10\n31.12.2019;0\n", "factors.csv");
        var request = new DataRequest(Save(Returns)) { Joins = [factors], Covariates = ["f"], Lag = 1, To = "2020-03" };

        DataSet data = Load(request);

        Assert.Equal([1, 2, 3], Assert.Single(data.Outcomes).Numbers);
        Assert.Equal([0, 10, 20], data.Covariates[0].Numbers);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void An_outcome_can_be_its_own_covariate_only_with_a_lag()
    {
        var request = new DataRequest(Save(Returns)) { Outcomes = ["r"], Covariates = ["r"] };
        AssertRefused(() => Load(request), "--lag 1");

        DataSet data = Load(request with { Lag = 2 });

        Assert.Equal([3, 4], data.Outcomes[0].Numbers);
        Assert.Equal([1, 2], data.Covariates[0].Numbers);
        Assert.Contains("2 of 4 rows", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("date,f\n2020-01,1\n2020-01,2\n", "line 3", "duplicate")]
    [InlineData("date,f\n2020-01-01,1\n2020-01-02,2\n", "line 3", "same month")]
    [InlineData("date,f\n2020-01,1\n2020-03,2\n", "data.csv, line 3", "no matching row")]
    [InlineData("date,f\n1999-01,1\n", "no rows to join", "'2020-01' to '2020-04'")]
    public void A_join_that_is_not_one_to_one_is_refused(string other, string first, string second) => AssertRefused(
        () => Load(new DataRequest(Save(Returns)) { Joins = [Save(other, "other.csv")], Covariates = ["f"] }), first, second);

    [Fact]
    public void Files_without_dates_join_on_their_first_column()
    {
        var request =
            new DataRequest(Save("shop,r\nA,1\nB,2\n")) { Joins = [Save("shop,f\nb,20\na,10\n", "other.csv")], Covariates = ["f"] };

        Assert.Equal([10, 20], Load(request).Covariates[0].Numbers);
    }
}
