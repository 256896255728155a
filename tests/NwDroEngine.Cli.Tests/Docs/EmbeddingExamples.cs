using System.Globalization;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Tests.Docs;

/// <summary>The code of the README and of the page on embedding.</summary>
public class EmbeddingExamples : Scratch
{
    [Fact]
    public void Readme()
    {
        #region Readme
        double[,] covariates = { { 18, 0 }, { 24, 1 }, { 21, 0 }, { 22, 1 }, { 19, 1 } }; // temperature, weekend
        double[] demand = [97, 126, 103, 121, 118];

        var history = new History(covariates, demand);
        var today = history.Given([21.5, 1], Kernel.Gaussian(bandwidth: 0.8));
        var plan = new Newsvendor(underage: 3, overage: 1).Solve(today, new WassersteinBall(radius: 0.5));

        Console.WriteLine($"Order {plan.Order}, at an expected cost of at most {plan.WorstCaseCost:F2}.");
        #endregion

        Assert.Equal(121, plan.Order);
        Close.To(plan.NominalCost + (3 * 0.5), plan.WorstCaseCost, 1e-12);
    }

    [Fact]
    public void Fit_save_decide_and_add_rows()
    {
        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        Sale[] sales =
        [
            .. File.ReadLines(Example("bakery.csv")).Skip(1).Select(line => line.Split(','))
                .Select(row => new Sale(row[1], Number(row[2]), Number(row[3]))),
        ];
        Sale[] newSales = [new("Sat", 4, 171)];
        string path = PathOf("bread.rule");

        #region Fit
        RecordMap<Sale> map = new RecordMap<Sale>()
            .Text("weekday", sale => sale.Weekday)
            .Numeric("temperature", sale => sale.Temperature)
            .Outcome("bread", sale => sale.Bread);
        History history = map.ToHistory(sales, isTimeOrdered: true);
        DecisionRule.Fit(new Newsvendor(underage: 3, overage: 1), history).Save(path);
        #endregion

        #region Decide
        DecisionRule rule = DecisionRule.Load(path);
        Advice advice = rule.Decide(Query.Named(("weekday", "Sat"), ("temperature", 4.0)));
        double? order = advice.Solution.Status == SolveStatus.Optimal ? advice.Solution.Decision[0] : null;

        rule = rule.Append(map.ToHistory(newSales, isTimeOrdered: true));
        #endregion

        // The generator's upper quartile for that day is 166.3.
        Assert.InRange(order.Value, 162, 171);
        Assert.Equal(sales.Length + 1, rule.History.Count);
    }

    private sealed record Sale(string Weekday, double Temperature, double Bread);
}
