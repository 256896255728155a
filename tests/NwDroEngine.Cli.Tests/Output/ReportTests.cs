using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace NwDroEngine.Cli.Tests.Output;

public class ReportTests : ToolTest
{
    [Theory]
    [InlineData("newsvendor examples/bakery.csv --demand bread,icecream --underage 3 --overage 1 --radius 1", 6)]
    [InlineData("newsvendor one.csv --demand <b>&x_{ --underage 3 --overage 1 --radius 0", 3)]
    [InlineData("portfolio examples/returns.csv --covariates stress --at stress=1 --bandwidth 1 --radius 0.01", 3)]
    [InlineData("solve examples/wind.csv --model examples/wind-bid.json --evaluate 20 --order 2 --radius 3", 3)]
    [InlineData("backtest newsvendor examples/bakery.csv --demand bread --underage 3 --overage 1 --radius 1 --train 300", 1)]
    [InlineData("backtest portfolio examples/returns.csv --assets stocks,bonds --radius 0.01 --train 200", 1)]
    [InlineData("study disappointment --sizes 20,40 --histories 10", 4)]
    [InlineData("study convergence --sizes 20,40 --histories 10", 3)]
    public void A_report_is_one_page_with_its_table_and_charts(string command, int chartCount)
    {
        Save("<b>&x_{\n5\n", "one.csv");

        Answer($"{command} --report report.html");

        string page = File.ReadAllText(PathOf("report.html"));
        XElement[] charts =
            [.. Regex.Matches(page, "<svg.*?</svg>", RegexOptions.Singleline).Select(svg => XElement.Parse(svg.Value))];
        string[] identifiers = [.. charts.Descendants().Attributes("id").Select(id => id.Value)];
        Assert.Equal(chartCount, charts.Length);
        Assert.All(charts, chart => Assert.Contains(chart.Descendants(), element => element.Name.LocalName == "polyline"));
        Assert.Distinct(identifiers);
        Assert.Contains("<table>", page);
        Assert.DoesNotMatch("<script|<b>|src=|href=|NaN|Exception", page);
    }
}
