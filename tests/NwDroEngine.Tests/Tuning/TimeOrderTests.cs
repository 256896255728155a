using NwDroEngine.Forecasting;
using NwDroEngine.Tuning;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

/// <summary>What the default makes of errors that come in spells.</summary>
public class TimeOrderTests
{
    private static readonly Newsvendor Item = new(underage: 9, overage: 1);

    [Fact]
    public void Errors_move_to_the_level_of_the_last_spell()
    {
        double[] errors = [.. Enumerable.Range(0, 2000).Select(at => at % 2 == 0 && at >= 1800 ? 3.0 : 0)];
        new Persistence(HalfLife: 20, Redundancy: 1).MoveToLatestLevel(errors, d: 2);

        // Five half-lives of the spell, against a mass of 1/(1 − 2^(−1/20)) rows and five more that have no error.
        double mass = 1 / (1 - Math.Pow(0.5, 0.05)), level = 3 * (31.0 / 32) * mass / (mass + 5);
        Assert.All(errors[..1720].Select((error, at) => error - (at % 2 == 0 ? level : 0)), miss => Assert.InRange(miss, -1e-9, 1e-9));

        // The rows of the spell hold the jump already. Counted twice, it would take them over 5.
        Assert.All(errors[1800..].Where((_, at) => at % 2 == 0), error => Assert.InRange(error, 3, 3.6));
    }

    [Theory]
    [InlineData(0.5, false, true)]
    [InlineData(0.5, true, false)]
    [InlineData(3, true, true)]
    public void A_tree_that_restricts_time_splits_on_it_only_at_a_large_change(double change, bool restrictsTime, bool splits)
    {
        var random = new Random(4);
        int[] rows = [.. Enumerable.Range(0, 1000)];
        double[] sales = [.. rows.Select(row => (row < 600 ? 0 : change) + random.Normal())];
        var history = new History([Covariate.Numeric("day", [.. rows.Select(row => (double)row)])], sales) { IsTimeOrdered = true };
        Tree tree = new TreeGrower(new FeatureTable(history, [], null), leastLeaf: 5)
            .Grow(rows, Targets.Of(sales, 1, marksTails: false)[0], new TreeScope(1, restrictsTime), new SeededRandom(0));
        Assert.Equal(splits, tree.Uses(0));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.8, 9)]
    public void The_redundancy_is_that_of_an_autoregression(double correlation, double redundancy)
    {
        (var random, double state) = (new Random(1), 0);
        double[] errors = Draw(40_000, () => state = correlation * state + random.Normal());
        Close.To(1, Persistence.Of(errors, 1).Redundancy / redundancy, 0.2);
    }

    [Fact]
    public void A_fall_in_the_last_weeks_lowers_the_forecast_even_when_appended()
    {
        int row = 0;
        History history = ConditioningTests.Week(
            730, 1, (day, heat, random) => (row++ < 700 ? 100 : 60) + 15 * day + 2 * heat + 5 * random.Normal());
        DecisionRule before = DecisionRule.Fit(new Newsvendor(1, 4), history.Slice(0, 700));
        Assert.InRange(before.Decide(["Mon", 20]).Solution.Decision[0], 130, 142);
        Assert.InRange(before.Append(history.Slice(700, 30)).Decide(["Mon", 20]).Solution.Decision[0], 95, 122);
    }

    [Theory]
    [InlineData(2, 0, true)]
    [InlineData(1, 0, false)]
    [InlineData(2, 30, false)]
    public void Two_closures_teach_a_flag_if_the_zeros_begin_and_end_with_them(int closures, int overhang, bool isLearnt)
    {
        const int Hours = 1500;
        var random = new Random(2);
        bool IsShut(int row, int margin) => Enumerable.Range(1, closures).Any(k => row >= 480 * k - margin && row < 480 * k + 24 + margin);
        int[] rows = [.. Enumerable.Range(0, Hours)];
        Covariate[] covariates =
        [
            Covariate.Numeric("open", [.. rows.Select(row => IsShut(row, 0) ? 0.0 : 1)]),
            Covariate.Numeric("hour", [.. rows.Select(row => row % 24.0)]),
            Covariate.Numeric("heat", Draw(Hours, random.Normal)),
        ];
        double[] sales = [.. rows.Select(row => IsShut(row, overhang) ? 0 : 100 + 20 * (row % 24) + 10 * random.Normal())];
        var history = new History(covariates, sales) { IsTimeOrdered = true };
        Assert.Equal(isLearnt, new ConstantGroups(history, new FeatureTable(history, [], null)).Uses(0));
        Assert.True(!isLearnt || DecisionRule.Fit(Item, history).Decide([0, 18, 2]).Solution.Decision[0] == 0);
    }

    [Fact]
    public void The_bound_covers_the_true_cost_of_a_steady_series_and_is_not_far_above_it()
    {
        var random = new Random(3);
        var noise = new WeightedSample(Draw(4000, () => 175 + 10 * random.Normal()));
        double[] ratios = [.. Enumerable.Range(0, 40).Select(seed =>
        {
            History history = ConditioningTests.Week(300, seed, (day, heat, draw) => 100 + 15 * day + 3 * heat + 10 * draw.Normal());
            RobustSolution solution = DecisionRule.Fit(Item, history).Decide(["Tue", 20]).Solution;
            return solution.WorstCaseCost / Item.Evaluate(solution.Decision, noise, new WassersteinBall(0)).NominalCost;
        }).Order()];
        Assert.True(ratios[4] >= 1);
        Assert.InRange(ratios[20], 1, 1.5);
    }
}
