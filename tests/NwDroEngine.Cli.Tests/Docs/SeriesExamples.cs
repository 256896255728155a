using System.Globalization;

namespace NwDroEngine.Cli.Tests.Docs;

public class SeriesExamples : ToolTest
{
    [Fact]
    public void The_library_gives_the_tools_orders()
    {
        string[][] lines =
            [.. File.ReadLines(Example("sales.csv")).Select(line => line.Split(',')).Where(cells => cells[1] == "market")];
        DateTime[] dates = [.. lines.Select(cells => DateTime.Parse(cells[0], CultureInfo.InvariantCulture))];
        string[] skus = [.. lines.Select(cells => cells[2])];
        double[] quantities = [.. lines.Select(cells => double.Parse(cells[3], CultureInfo.InvariantCulture))];
        Dictionary<string, double> orders = [];

        var horizon = new Horizon { Ahead = 1 };
        foreach (SeriesGroup series in SeriesGroup.Split(skus))
        {
            int[] rows = series.Rows.ToArray();
            DateTime[] sold = [.. rows.Select(row => dates[row])];
            var days = new PeriodGroups(sold, Spacing.Day, first: sold.Min(), last: dates.Max());
            var demand = new History([], days.Sum([.. rows.Select(row => quantities[row])]));
            var periods = new PeriodHistory(demand, days.Dates(), Spacing.Day, horizon, ["qty"]);

            DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 3, overage: 1), periods.History, new() { Gap = horizon.Gap });
            orders[series.Key[0]] = rule.Decide(periods.Next()).Solution.Decision[0];
        }

        Assert.Equal(
            Answer(
                "newsvendor examples/sales.csv --demand qty --where store=market --by sku --every day --ahead 1 --underage 3 " +
                "--overage 1 --json")
                .Lines.ToDictionary(line => line.GetProperty("series").Text("sku"), line => line.Number("order")),
            orders);
    }
}
