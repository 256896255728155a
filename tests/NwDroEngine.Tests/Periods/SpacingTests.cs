using System.Globalization;

namespace NwDroEngine.Tests.Periods;

public class SpacingTests
{
    [Theory]
    [InlineData("2024-01-01 2024-01-02 2024-01-03", "day", "2024-01-04")]
    [InlineData("2024-01-04 2024-01-10 2024-01-19 2024-01-22 2024-01-24 2024-02-07", "day", "2024-02-08")]
    [InlineData("2024-01-05 2024-01-12 2024-01-18 2024-01-26 2024-02-02 2024-02-09", "week", "2024-02-16")]
    [InlineData("2024-01-01 2024-01-15 2024-01-29", "2 weeks", "2024-02-12")]
    [InlineData("2024-01-01 2024-01-29 2024-02-26 2024-03-25", "4 weeks", "2024-04-22")]
    [InlineData("2023-11-01 2023-12-01 2024-01-01", "month", "2024-02-01")]
    [InlineData("2023-10-31 2023-11-30 2023-12-29 2024-01-31", "month", "2024-02-29")]
    [InlineData("2023-02-15 2023-05-15 2023-08-15", "3 months", "2023-11-15")]
    [InlineData("2024-01-01T22:30 2024-01-01T23:30", "hour", "2024-01-02T00:30")]
    [InlineData("2024-01-01T10:00 2024-01-01T10:15 2024-01-01T10:45 2024-01-01T11:00", "15 minutes", "2024-01-01T11:15")]
    [InlineData("2024-01-01T16:00 2024-01-02T16:00", "day", "2024-01-03T16:00")]
    public void The_usual_spacing_gives_the_next_date(string dates, string name, string next)
    {
        DateTime[] parsed = Array.ConvertAll(dates.Split(' '), Date);

        Spacing spacing = Spacing.Detect(parsed);

        Assert.Equal((name, Date(next)), (spacing.ToString(), spacing.DateOf(spacing.IndexOf(parsed[^1]) + 1)));
        Assert.Equal(parsed.Length, parsed.Select(spacing.IndexOf).Distinct().Count());
    }

    [Fact]
    public void Trading_days_skip_the_weekend()
    {
        DateTime[] dates =
            [.. Enumerable.Range(0, 26).Where(day => day % 7 < 5 && day != 14).Select(day => Date("2024-01-01").AddDays(day))];

        Spacing spacing = Spacing.Detect(dates);

        Assert.Equal(Date("2024-01-29"), spacing.DateOf(spacing.IndexOf(dates[^1]) + 1));
        Assert.Equal(19, spacing.IndexOf(dates[^1]) - spacing.IndexOf(dates[0]));
    }

    [Fact]
    public void One_date_has_no_spacing() => Assert.Null(Spacing.Detect([Date("2024-01-01"), Date("2024-01-01")]));

    [Fact]
    public void Weeks_start_on_monday() =>
        Assert.Equal(Date("2024-01-01"), Spacing.Week.DateOf(Spacing.Week.IndexOf(Date("2024-01-07T23:59"))));

    [Fact]
    public void A_period_beyond_the_calendar_is_refused() => Assert.All(
        new[] { Spacing.Hour, Spacing.Month }, spacing =>
            Assert.Throws<ArgumentOutOfRangeException>(() => spacing.DateOf(long.MaxValue)));

    [Fact]
    public void Each_reduction_treats_empty_periods_and_unknown_values_in_its_own_way()
    {
        DateTime[] dates = [Date("2024-01-03"), Date("2024-01-01"), Date("2024-01-01T12:00"), Date("2024-01-04"), Date("2024-01-03")];
        double[] values = [0.5, 1, 2, double.NaN, double.NaN];
        const double None = double.NaN;

        var days = new PeriodGroups(dates, Spacing.Day, Date("2024-01-01"), Date("2024-01-05"));

        Assert.Equal([3, 0, 0.5, None, 0], days.Sum(values));
        Assert.Equal([1.5, None, 0.5, None, None], days.Mean(values));
        Assert.Equal([2, None, 0.5, None, None], days.Last(values));
        Assert.Equal([5, None, None, None, None], days.Compound(values));
        Assert.Equal([0, 4], days.RowsOf(2).ToArray());
        Assert.Equal(Date("2024-01-04"), new PeriodGroups(dates, Spacing.Day).Dates()[^1]);
    }

    [Fact]
    public void Returns_need_a_price_on_both_sides()
    {
        Assert.Equal([double.NaN, 0.5, -1, double.NaN], Prices.ToReturns([double.NaN, 2, 3, 0, double.NaN]));
        Assert.Equal(1, Assert.Throws<SampleException>(() => Prices.ToReturns([1, 0, 1])).Row);
    }

    [Fact]
    public void Series_come_in_the_order_of_their_keys()
    {
        IReadOnlyList<SeriesGroup> series = SeriesGroup.Split(["10", "9", "10", "9", "x", "10"], ["b", "a", "A", "a", "a", "b"]);

        Assert.Equal(["9 a", "10 A", "10 b", "x a"], series.Select(each => string.Join(' ', each.Key)));
        Assert.Equal([0, 5], series[2].Rows.ToArray());
    }

    [Fact]
    public void Shards_are_even_and_never_change()
    {
        int[] shards = [.. Enumerable.Range(0, 4000).Select(number => SeriesGroup.ShardOf([$"s{number % 40}", $"{number / 40}"], 4))];

        Assert.All(shards.CountBy(shard => shard), count => Assert.InRange(count.Value, 900, 1100));
        Assert.Equal(21692, SeriesGroup.ShardOf(["North", "bun"], 1_000_000));
    }

    private static DateTime Date(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture);
}
