using NwDroEngine.Tests.Saving;
using static NwDroEngine.Tests.Tuning.Histories;

namespace NwDroEngine.Tests.Tuning;

public class AppendTests
{
    private static readonly Newsvendor Item = new(underage: 3, overage: 1);

    private static History Level(int rows, int seed, double level) =>
        ConditioningTests.Week(rows, seed, (day, heat, random) => level + (day == 5 ? 4 : 2) * heat + 5 * random.Normal());

    [Theory]
    [MemberData(nameof(ConditioningTests.Methods), MemberType = typeof(ConditioningTests))]
    public void A_rule_follows_its_new_rows_and_the_old_rule_stays_as_it_was(string method)
    {
        static double Order(DecisionRule rule) => rule.Decide(["Mon", 20]).Solution.Decision[0];

        DecisionRule rule = DecisionRule.Fit(Item, Level(140, 1, 50), new() { Conditioning = ConditioningTests.Method(method) });
        double before = Order(rule);
        DecisionRule longer = rule.Append(Level(140, 2, 150)), moved = rule.Append(Level(140, 2, 150), window: 133);
        Assert.Equal((280, 133, before), (longer.History.Count, moved.History.Count, Order(rule)));

        // The level has risen by 100. A line fitted through such a step overshoots it by a quarter.
        Assert.InRange(Order(longer) - before, 75, 125);
        Assert.InRange(Order(moved) - before, 85, 115);
    }

    [Fact]
    public void At_given_settings_it_equals_a_fit_to_all_the_rows()
    {
        var options = new FitOptions { Kernel = Kernel.Gaussian(0.7).WithHalfLife(30), Radius = RadiusRule.OverN(20) };
        Covariate Days(params string[] days) => Covariate.Text("day", days);
        History all = new History([Days("a", "b", "a", "c", "B"), Covariate.Numeric("x", [1, 2, 3, 4, 5])], [5, 9, 6, 20, 8])
            .WithCensoring([false, false, false, false, true]);
        History later = new History([Covariate.Numeric("X", [4, 5]), Days("c", "B")], [20, 8]).WithCensoring([false, true]);
        DecisionRule appended = DecisionRule.Fit(Item, all.Slice(0, 3), options).Append(later);
        Assert.Equal(Rules.Answers(DecisionRule.Fit(Item, all, options)), Rules.Answers(appended));
    }

    [Fact]
    public void Rows_one_at_a_time_all_at_once_and_through_a_file_give_one_rule()
    {
        History history = Level(90, 3, 50);
        DecisionRule first = DecisionRule.Fit(Item, history.Slice(0, 80)), stepped = first;
        for (int row = 80; row < 90; row++)
        {
            stepped = Rules.Load(Rules.Bytes(stepped)).Append(history.Slice(row, 1), window: 70);
        }

        Assert.Equal(Rules.Answers(first.Append(history.Slice(80, 10), window: 70)), Rules.Answers(stepped));
        Assert.True(double.IsFinite(Rules.Answers(first.Append(history.Slice(80, 10), window: 1)).Sum()));
    }

    [Fact]
    public void Rows_that_do_not_fit_are_refused_by_their_own_place()
    {
        DecisionRule rule = DecisionRule.Fit(Item, Level(20, 1, 50));
        History good = Level(3, 2, 50);
        Assert.Equal(2, Assert.Throws<SampleException>(() => rule.Append(new History(good.Covariates, [1, 2, -3]))).Row);
        Assert.Contains(
            "numeric covariate called heat",
            Assert.Throws<ArgumentException>(
                () => rule.Append(new History([good.Covariates[0], Covariate.Numeric("hot", [1, 2, 3])], [1, 2, 3]))).Message);
        Assert.Throws<ArgumentException>(() => rule.Append(Market(3, 2)));
    }
}
