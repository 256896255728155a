using System.Data;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Sources;

public class SourceTests
{
    private static readonly RecordMap<Sale> Map =
        new RecordMap<Sale>().Text("weekday", sale => sale.Weekday).Numeric("temperature", sale => sale.Temperature);

    private static readonly Sale[] Sales = [.. Enumerable.Range(0, 60).Select(day =>
        new Sale($"day {day % 3}", day * 7 % 23 / 2.0, 100 + 20 * (day % 3) + day * 11 % 17, day * 5 % 13))];

    private static readonly Covariate[] Covariates =
    [
        Covariate.Text("weekday", [.. Sales.Select(sale => sale.Weekday)]),
        Covariate.Numeric("temperature", [.. Sales.Select(sale => sale.Temperature.Value)]),
    ];

    [Fact]
    public void Records_and_a_reader_give_the_tuned_answer_of_the_arrays()
    {
        static (double, double) Answer(History history, Query query) =>
            DecisionRule.Fit(new Newsvendor(3, 1), history).Decide(query).Solution is var plan ? (plan.Decision[0], plan.WorstCaseCost) : default;
        var arrays = new History(Covariates, [.. Sales.Select(sale => sale.Bread.Value)]) { IsTimeOrdered = true };
        var tomorrow = new Sale("day 1", 4.5, null, 0);
        using DataTableReader reader = TableOf(Sales).CreateDataReader(), today = TableOf([tomorrow]).CreateDataReader();
        today.Read();

        History records = Map.Outcome("bread", sale => sale.Bread).ToHistory(Sales, isTimeOrdered: true);
        History rows = reader.ReadHistory(["weekday", "temperature"], ["bread"], isTimeOrdered: true);

        (double, double) expected = Answer(arrays, ["day 1", 4.5]);
        Assert.Equal(expected, Answer(records, Map.ToQuery(tomorrow)));
        Assert.Equal(expected, Answer(rows, today.ToQuery(["temperature", "weekday"])));
        Assert.True(records.IsTimeOrdered && rows.IsTimeOrdered);
    }

    [Fact]
    public void Several_outcomes_keep_their_order_and_the_records_are_enumerated_once()
    {
        var arrays = new History(Covariates, Table(Sales.Length, 2, (i, j) => j == 0 ? Sales[i].Cakes : Sales[i].Bread.Value));
        int visits = 0;

        History records = Map.Outcome("cakes", sale => sale.Cakes).Outcome("bread", sale => sale.Bread).ToHistory(Sales.Where(_ => ++visits > 0));
        History rows = TableOf(Sales).CreateDataReader().ReadHistory(["weekday", "temperature"], ["cakes", "bread"]);

        Assert.Equal(Sales.Length, visits);
        Assert.All([records, rows], history => Assert.Equal(Numbers(arrays), Numbers(history)));
    }

    [Fact]
    public void Censored_records_are_marked()
    {
        History history = Map.Outcome("bread", sale => sale.Bread).Censored(sale => sale.Cakes == 0).ToHistory(Sales, isTimeOrdered: true);

        Assert.Equal(Sales.Select(sale => sale.Cakes == 0), Enumerable.Range(0, Sales.Length).Select(history.IsCensored));
        Assert.True(history.IsTimeOrdered);
    }

    [Fact]
    public void A_bad_value_is_named_with_its_row()
    {
        RecordMap<Sale> map = Map.Outcome("bread", sale => sale.Bread);
        (Sale Bad, string Cause)[] cases =
        [
            (Sales[0] with { Weekday = null }, "the value of weekday is missing"),
            (Sales[0] with { Temperature = double.NaN }, "the value NaN of temperature is not a finite number"),
            (Sales[0] with { Bread = null }, "the value of bread is missing"),
        ];
        Assert.All(cases, bad => Assert.All(
            [
                Assert.Throws<SampleException>(() => map.ToHistory([.. Sales[..2], bad.Bad])),
                Assert.Throws<SampleException>(
                    () => TableOf([.. Sales[..2], bad.Bad]).CreateDataReader().ReadHistory(["weekday", "temperature"], ["bread"])),
            ],
            fault => Assert.Equal((2, bad.Cause), (fault.Row, fault.Cause))));
        Assert.Equal(1, Assert.Throws<SampleException>(() => map.ToHistory([Sales[0], null])).Row);
        Assert.Contains("weekday is missing", Assert.Throws<ArgumentException>(() => map.ToQuery(cases[0].Bad)).Message);
    }

    [Theory]
    [InlineData(3, "wekday", "bread", "no column wekday. The columns are Date, Bread")]
    [InlineData(3, "date", "bread", "date is a date")]
    [InlineData(3, "temperature", "weekday", "weekday must be a number, but this value is a String")]
    [InlineData(3, "bread", "bread", "none may also be a covariate")]
    [InlineData(3, "weekday,WEEKDAY", "bread", "listed twice")]
    [InlineData(0, "weekday", "bread", "no rows")]
    public void A_misused_reader_is_refused_with_the_cause(int rows, string covariates, string outcome, string cause) => Assert.Contains(
        cause,
        Assert.ThrowsAny<ArgumentException>(() => TableOf(Sales[..rows]).CreateDataReader().ReadHistory(covariates.Split(','), [outcome])).Message);

    [Fact]
    public void A_misused_map_is_refused()
    {
        Assert.Throws<InvalidOperationException>(() => Map.ToHistory(Sales));
        Assert.Contains("given twice", Assert.Throws<ArgumentException>(() => Map.Numeric("weekday", _ => 1)).Message);
        Assert.Equal("select", Assert.Throws<ArgumentNullException>(() => Map.Outcome("bread", null)).ParamName);
    }

    private static double[] Numbers(History history) =>
        history.Given(["day 2", 3.0], Kernel.Gaussian(1)) is var sample ? [.. sample.Points, .. sample.Weights] : [];

    private static DataTable TableOf(Sale[] sales)
    {
        var table = new DataTable();
        (string Name, Type Type)[] columns =
            [("Date", typeof(DateTime)), ("Bread", typeof(decimal)), ("Cakes", typeof(short)), ("Temperature", typeof(float)), ("Weekday", typeof(string))];
        table.Columns.AddRange([.. columns.Select(column => new DataColumn(column.Name, column.Type))]);
        Array.ForEach(sales, sale => table.Rows.Add(DateTime.UnixEpoch, sale.Bread, sale.Cakes, sale.Temperature, sale.Weekday));
        return table;
    }

    private sealed record Sale(string Weekday, double? Temperature, double? Bread, int Cakes);
}
