using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace NwDroEngine.Tests.Problems;

/// <summary>What callers may do with the values that they give and get.</summary>
public class ResultTests
{
    private static readonly JsonSerializerOptions WithInfinity =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [Fact]
    public void Settings_come_back_whole_from_JSON()
    {
        static T Again<T>(T value) => JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value, WithInfinity), WithInfinity);

        Assert.Equal(new Interval(-2, 5), Again(new Interval(-2, 5)));
        Assert.Equal(new WassersteinBall(2, Draw.Infinity, GroundNorm.L2), Again(new WassersteinBall(2, Draw.Infinity, GroundNorm.L2)));
        Assert.Equal(new Interval(1, Draw.Infinity), Again(new Newsvendor(3, 1) { Support = new Interval(1, Draw.Infinity) }).Support);
        Assert.Equal(
            [new Interval(0, 0.5), Interval.All], Again(new Portfolio { AssetBounds = [new(0, 0.5), Interval.All] }).AssetBounds);
    }

    [Fact]
    public void No_list_can_be_changed_through_a_cast()
    {
        var builder = new ModelBuilder();
        builder.AddMaxOf(builder.AddDecision("z", 0, 1) * builder.AddOutcome("y"));
        RobustModel model = builder.Build();
        (WeightedSample sample, WassersteinBall ball) = (new([1, 2]), new(1));
        var items = new MultiItemNewsvendor([new Newsvendor(1, 1)]);
        object[] lists =
        [
            model.DecisionNames, model.OutcomeNames, model.Solve(sample, ball).Decision, model.WorstCase([1], sample, ball).Origins,
            model.CostCurve(sample, ball, [0, 1]), items.Items, items.ItemNames, items.UnitCosts,
        ];

        Assert.All(lists, list => Assert.True(list is not Array && ((IList)list).IsReadOnly));
    }

    [Fact]
    public void A_limit_of_1e20_is_none()
    {
        Assert.Equal(Interval.All, new Interval(-1e20, 1e30));
        Assert.Equal(Draw.Infinity, new MultiItemNewsvendor([new Newsvendor(1, 1)]) { Capacity = 1e20 }.Capacity);
        Assert.Null(new Portfolio { MinimumReturn = -1e20 }.MinimumReturn);
    }
}
