namespace NwDroEngine.Tests.Periods;

public class PeriodHistoryTests
{
    private static readonly DateTime Monday = new(2024, 1, 1);

    [Fact]
    public void The_next_query_holds_the_calendar_and_what_is_known_by_then()
    {
        PeriodHistory periods = Daily([.. Enumerable.Range(0, 35).Select(day => (double)day)], new Horizon { Ahead = 2 });

        Assert.Equal(Monday.AddDays(36), periods.NextDate);
        Assert.Equal(
            ["trend", "weekday", "qty 2 days before", "qty 7 days before", "qty mean of 7 days", "qty mean of 28 days"],
            periods.History.Covariates.Select(covariate => covariate.Name));
        Assert.Equal<CovariateValue>([36, "Tue", 34, 29, 31, 20.5], [.. periods.Next()]);
        Assert.Equal<CovariateValue>([30, "Wed", 28, 23, 25, 14.5], [.. periods.History.QueryAt(30)]);
        Assert.Equal(35, periods.History.Count);
    }

    [Fact]
    public void Cover_sums_consecutive_periods_only()
    {
        DateTime[] dates = [.. new[] { 0, 1, 2, 4, 5 }.Select(day => Monday.AddDays(day))];

        var periods = new PeriodHistory(
            new History([], [1, 2, 4, 8, 16]), dates, Spacing.Day, new Horizon { Cover = 2, DerivesCovariates = false }, ["qty"]);

        Assert.Equal([0, 1, 3], periods.Rows);
        Assert.Equal([3, 6, 24], periods.History.Outcomes.ToArray());
        Assert.Empty(periods.History.Covariates);
    }

    [Fact]
    public void Two_rows_in_one_period_are_refused() => Assert.Equal(1, Assert.Throws<SampleException>(
        () => new PeriodHistory(new History([], [1, 2]), [Monday, Monday.AddHours(1)], Spacing.Day, new Horizon(), ["qty"])).Row);

    [SeededProperty(MaxTest = 50)]
    public void A_rows_covariates_see_no_outcome_that_is_less_than_ahead_old(int seed)
    {
        var random = new Random(seed);
        var horizon = new Horizon { Ahead = random.Next(1, 10), Cover = random.Next(1, 10) };
        double[] demand = [.. Enumerable.Range(0, 80).Select(_ => (double)random.Next(100))];
        int row = random.Next(horizon.Ahead, 70);
        double[] changed = [.. demand.Select((value, day) => day > row - horizon.Ahead ? value + 1000 : value)];

        Assert.Equal<CovariateValue>(
            [.. Daily(demand, horizon).History.QueryAt(row)], [.. Daily(changed, horizon).History.QueryAt(row)]);
        Assert.Equal<CovariateValue>(
            [.. Daily(demand, horizon).History.QueryAt(row)], [.. NextAfter(demand[..(row - horizon.Ahead + 1)])]);

        Query NextAfter(double[] known) =>
            known.Length >= horizon.Cover ? Daily(known, horizon).Next() : Daily(demand, horizon).History.QueryAt(row);
    }

    private static PeriodHistory Daily(double[] demand, Horizon horizon) =>
        new(new History([], demand), [.. demand.Select((_, day) => Monday.AddDays(day))], Spacing.Day, horizon, ["qty"]);
}
