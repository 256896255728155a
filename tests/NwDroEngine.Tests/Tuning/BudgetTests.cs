using NwDroEngine.Lp;
using NwDroEngine.Tests.Saving;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

public class BudgetTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);

    [Theory]
    [MemberData(nameof(ConditioningTests.Methods), MemberType = typeof(ConditioningTests))]
    public void Progress_rises_to_one_and_an_ample_budget_changes_nothing(string method)
    {
        var shares = new List<double>();
        var options = new FitOptions { Conditioning = ConditioningTests.Method(method) };
        DecisionRule rule =
            DecisionRule.Fit(Item, Linear(60), options with { Progress = new Told(shares.Add), TimeBudget = TimeSpan.MaxValue });
        Assert.Equal(shares.Distinct().Order(), shares);
        Assert.True(shares.Count > 2 && shares[^1] == 1);
        Assert.Empty(rule.Report.Warnings);
        Assert.Equal(Rules.Answers(DecisionRule.Fit(Item, Linear(60), options)), Rules.Answers(rule));
    }

    [Fact]
    public void With_no_time_at_all_the_rule_is_the_plain_one_and_says_so()
    {
        (RobustProblem, History)[] cases = [(Item, Linear(60)), (new Portfolio(), Market(60, 3))];
        foreach ((RobustProblem problem, History history) in cases)
        {
            DecisionRule rule = DecisionRule.Fit(problem, history, new() { TimeBudget = TimeSpan.Zero });
            RobustSolution solution = rule.Decide(history.QueryAt(0)).Solution;
            Assert.Equal([WarningCode.TimeBudget], rule.Report.WarningCodes);
            Assert.Equal((SolveStatus.Optimal, 60), (solution.Status, solution.EffectiveSamples));
            Assert.True(solution.Radius > 0);
        }
    }

    [Theory]
    [InlineData("mixture", 0.1)]
    [InlineData("kernel", 0.02)]
    public void A_budget_that_runs_out_midway_keeps_the_best_so_far(string method, double share)
    {
        // The report of progress uses up the budget, so the cut falls at a known step however slow the machine.
        var budget = TimeSpan.FromSeconds(1.5);
        var options = new FitOptions { Conditioning = ConditioningTests.Method(method) };
        int after = 0;
        DecisionRule.Fit(Item, Linear(60), options);
        var slow = new Told(done => Thread.Sleep(done > share && after++ == 0 ? budget : TimeSpan.Zero));
        DecisionRule rule = DecisionRule.Fit(Item, Linear(60), options with { Progress = slow, TimeBudget = budget });
        Assert.Equal([WarningCode.TimeBudget], rule.Report.WarningCodes);
        Assert.InRange(after, 1, 6);
        Assert.InRange(rule.Decide([0.9, 0.5, 0.5]).Solution.Decision[0] - rule.Decide([0.1, 0.5, 0.5]).Solution.Decision[0], 35, 60);
    }

    [Fact]
    public void A_default_fit_stops_when_cancelled_midway()
    {
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => DecisionRule.Fit(Item, Linear(100), new() { Progress = new Told(_ => source.Cancel()) }, source.Token));
    }

    private sealed class Told(Action<double> tell) : IProgress<double>
    {
        public void Report(double value) => tell(value);
    }
}
