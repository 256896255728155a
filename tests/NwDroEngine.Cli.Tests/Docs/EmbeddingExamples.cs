using NwDroEngine.Lp;

namespace NwDroEngine.Cli.Tests.Docs;

/// <summary>The code of the README and of the page on embedding.</summary>
public class EmbeddingExamples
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
    public void Fit_once_and_decide_many_times()
    {
        string[][] rows = [.. File.ReadLines(Path.Combine(SharedData.RepositoryRoot, "examples", "bakery.csv")).Skip(1).Select(line => line.Split(','))];
        string[] weekdays = Array.ConvertAll(rows, row => row[1]);
        double[] temperatures = Array.ConvertAll(
            rows, row => double.Parse(row[2], System.Globalization.CultureInfo.InvariantCulture));
        double[] demand = Array.ConvertAll(rows, row => double.Parse(row[3], System.Globalization.CultureInfo.InvariantCulture));
        CancellationToken cancellation = CancellationToken.None;

        #region Fit
        Covariate[] covariates = [Covariate.Text("weekday", weekdays), Covariate.Numeric("temperature", temperatures)];
        var history = new History(covariates, demand) { IsTimeOrdered = true };
        var options = new FitOptions { Solver = new SolverOptions { Threads = 1 } };
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 3, overage: 1), history, options, cancellation);

        Advice advice = rule.Decide(["Sat", 4.0], cancellation);
        double? order = advice.Solution.Status == SolveStatus.Optimal ? advice.Solution.Decision[0] : null;
        #endregion

        // The generator's upper quartile for that day is 166.3.
        Assert.InRange(order.Value, 162, 171);
    }
}
