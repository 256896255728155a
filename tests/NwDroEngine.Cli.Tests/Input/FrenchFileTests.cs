using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Tests.Input;

public class FrenchFileTests : InputTest
{
    [SharedTheory]
    [InlineData("10_Industry_Portfolios.CSV", null, 1138, 10, "1926-07", 1.45)]
    [InlineData("10_Industry_Portfolios.CSV", "number of firms", 1138, 10, "1926-07", 90)]
    [InlineData("5_Industry_Portfolios_Daily.csv", "2", 25105, 5, "1926-07-01", 0.14)]
    [InlineData("6_Portfolios_2x3.CSV", "BE/ME", 1124, 6, "1926-07", 0.508)]
    [InlineData("F-F_Research_Data_Factors.CSV", null, 1136, 4, "1926-07", 2.96)]
    [InlineData("F-F_Research_Data_Factors.CSV", "annual", 94, 4, "1927", 29.47)]
    [InlineData("F-F_Research_Data_Factors.txt", null, 1115, 4, "1926-07", 2.96)]
    [InlineData("F-F_Research_Data_Factors.txt", "Annual", 92, 4, "1927", 29.47)]
    [InlineData("F-F_Research_Data_Factors_daily.CSV", null, 25629, 4, "1926-07-01", 0.10)]
    public void Downloads_are_read_as_they_are(
        string file, string? table, int rows, int columns, string firstDate, double firstValue)
    {
        DataSet data = Load(new DataRequest(French(file)) { Table = table });

        Assert.Equal(
            (rows, columns, firstDate, firstValue), (data.Count, data.Outcomes.Length, data.Label(0), data.Outcomes[0].Numbers[0]));
    }

    [SharedFact]
    public void The_gaps_in_the_49_industries_are_reported()
    {
        var request = new DataRequest(French("49_Industry_Portfolios.CSV"));

        AssertRefused(() => Load(request), "line 13, column 'Soda'", "Soda 444", "Hlth 516", "--from 1969-07");
        Assert.Equal(49, Load(request with { From = "1969-07" }).Outcomes.Length);
    }

    [SharedFact]
    public void An_unknown_table_lists_the_others() => AssertRefused(
        () => Load(new DataRequest(French("10_Industry_Portfolios.CSV")) { Table = "weekly" }),
        "table 8, 'Value-Weighted Average of BE/ME'");

    private static string French(string file) => SharedData.PathOf($"data/french/{file}");
}
