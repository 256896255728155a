using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

/// <summary>The code in docs/tuning.md and docs/backtests.md.</summary>
public class ManualExamples
{
    private readonly string[] _days = [.. Enumerable.Range(0, 210).Select(day => ((DayOfWeek)(day % 7)).ToString())];
    private readonly double[] _temperatures;
    private readonly double[] _sales;

    public ManualExamples()
    {
        var random = new Random(1);
        _temperatures = Draw(_days.Length, () => 20 + 4 * random.Normal());
        _sales = [.. _temperatures.Select(
            (heat, day) => 60 + 2 * heat + (_days[day] == "Saturday" ? 30 : 0) + 3 * random.Normal())];
    }

    [Fact]
    public void Fit_once_and_decide()
    {
        (string[] days, double[] temperatures, double[] sales) = (_days, _temperatures, _sales);

        #region Fit once and decide
        var history = new History([Covariate.Text("day", days), Covariate.Numeric("temperature", temperatures)], sales)
        {
            IsTimeOrdered = true,
        };
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 9, overage: 1), history);
        Advice advice = rule.Decide(["Saturday", 24]);
        double order = advice.Solution.Decision[0], bound = advice.Solution.WorstCaseCost;
        #endregion

        // The true 90% quantile is 138 + 1.28 × 3, and it costs 5.27.
        Assert.InRange(order, 139.8, 143.8);
        Assert.InRange(bound, 5.27, 12);
        Assert.Empty(advice.Warnings);
    }

    [Fact]
    public void Fix_some_choices()
    {
        History history = Bakery();

        #region Fix some choices
        var options = new FitOptions { Kernel = Kernel.Gaussian([0.3, 0.8]), Radius = RadiusRule.Confidence(0.95), Order = 2 };
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 9, overage: 1), history, options);
        IReadOnlyList<Advice> weekend = rule.DecideAll([["Saturday", 24], ["Sunday", 19]]);
        #endregion

        Assert.InRange(weekend[0].Solution.Decision[0] - weekend[1].Solution.Decision[0], 33, 47);
    }

    [Fact]
    public void See_why()
    {
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(underage: 9, overage: 1), Bakery(), new() { Conditioning = new SameDay() });
        Assert.Equal(30, rule.Decide(["Saturday", 24]).Solution.EffectiveSamples);
        rule = DecisionRule.Fit(rule.Problem, rule.History, new() { Conditioning = Conditioning.Forest });

        #region See why
        Outlook outlook = rule.Given(Query.Named(("temperature", 24), ("day", "Saturday")));
        IReadOnlyList<Precedent> similarDays = outlook.Precedents(5);
        IReadOnlyList<double> shares = rule.Report.Importance;
        #endregion

        Assert.All(similarDays, day => Assert.Equal("Saturday", _days[day.Row]));
        Assert.InRange(shares[0], 0.4, 0.9);
    }

    [Fact]
    public void Backtest_a_newsvendor()
    {
        History history = Bakery();

        #region Backtest a newsvendor
        BacktestResult<CostResult> result = Backtest.Costs(new Newsvendor(underage: 9, overage: 1), history, BacktestSplit.Rolling(120));
        CostResult robust = result.Policies.Single(each => each.Policy == Policy.NwDro);
        bool clearlyBetter = robust.Saving > 2 * robust.SavingStandardError;
        #endregion

        Assert.True(clearlyBetter);
    }

    private History Bakery() => new([Covariate.Text("day", _days), Covariate.Numeric("temperature", _temperatures)], _sales);
}

#region A conditioning of your own
sealed class SameDay : Conditioning
{
    public override Func<Query, WeightedSample> Fit(History history, CancellationToken cancellation = default)
    {
        ILookup<string?, double> sales = Enumerable.Range(0, history.Count)
            .ToLookup(row => history.QueryAt(row)[0].Text, row => history.OutcomeAt(row)[0]);
        return query => new WeightedSample([.. sales[query[0].Text]]);
    }
}
#endregion
