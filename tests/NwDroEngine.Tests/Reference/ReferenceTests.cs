using System.Globalization;
using System.Text.Json.Nodes;
using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Reference;

/// <summary>Small instances whose optimal costs were found by the HiGHS simplex method, or with cones by ECOS.</summary>
public class ReferenceTests
{
    [Fact]
    public void Newsvendor_instances_match() => AssertMatches("newsvendor", instance =>
        new Newsvendor((double)instance["underage"], (double)instance["overage"]) { Support = Limits(instance) });

    [Fact]
    public void Portfolio_instances_match() => AssertMatches("portfolio", instance =>
        new Portfolio((double)instance["tail"], (double)instance["meanWeight"]));

    [Fact]
    public void General_instances_match() => AssertMatches("general", ModelOf);

    [Fact]
    public void Conic_instances_match() => AssertMatches("conic", ModelOf, count: 80, tolerance: 1e-6);

    /// <summary>The example of RSOME's manual. Its cost is −Σ p·min(x, y).</summary>
    [SharedFact]
    public void The_three_item_newsvendor_of_RSOME_matches()
    {
        double[] prices = [1.887972684358958, 4.482929224709506, 1.8268766213577057];
        double[] limits = [91.86109079379216, 48.84111887948291, 61.17438629026457];
        var model = new ModelBuilder();
        Formula[] orders = [.. prices.Select((_, j) => model.AddDecision($"x{j}", 0))];
        for (int j = 0; j < 3; j++)
        {
            model.AddMaxOf(-prices[j] * orders[j], -prices[j] * model.AddOutcome($"y{j}", 0, limits[j]));
        }

        model.AddConstraint(Formula.Sum(orders), 150, 150);
        string[] rows = File.ReadAllLines(SharedData.PathOf("data/conic/rsome-newsvendor.csv"))[1..];
        WeightedSample demand = Draw.Sample(
            [.. rows.SelectMany(row => row.Split(',')).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))],
                [.. rows.Select(_ => 1.0)]);

        Assert.Equal(-193.8652, model.Build().Solve(demand, new(0.48841118879482914, 1, GroundNorm.L2)).Optimal().WorstCaseCost, 4);
    }

    private static RobustModel ModelOf(JsonNode instance)
    {
        JsonNode source = instance["model"];
        var model = new ModelBuilder();
        Formula Sum(JsonNode terms) => Formula.Sum(terms.AsObject().Select(term => (double)term.Value * model.Term(term.Key)));

        source["decisions"].AsObject().ToList()
            .ForEach(each => model.AddDecision(each.Key, Limits(each.Value).Lower, Limits(each.Value).Upper));
        source["outcomes"].AsObject().ToList()
            .ForEach(each => model.AddOutcome(each.Key, Limits(each.Value).Lower, Limits(each.Value).Upper));
        source["constraints"].AsArray().ToList()
            .ForEach(row => model.AddConstraint(Sum(row["terms"]), Limits(row).Lower, Limits(row).Upper));
        source["support"].AsArray().ToList()
            .ForEach(row => model.AddSupport(Sum(row["terms"]), Limits(row).Lower, Limits(row).Upper));
        model.AddMaxOf(source["maxOf"].AsArray().Select(Sum));
        return model.Build();
    }

    private static Interval Limits(JsonNode node) =>
        new((double?)node["lower"] ?? double.NegativeInfinity, (double?)node["upper"] ?? double.PositiveInfinity);

    private static double[] Numbers(JsonNode node) => node is JsonArray array ? [.. array.SelectMany(Numbers)] : [(double)node];

    private static void AssertMatches(string file, Func<JsonNode, RobustProblem> problemOf, int count = 60, double tolerance = 1e-7)
    {
        string[] lines =
            File.ReadAllLines(Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Tests", "Reference", file + ".jsonl"));
        Assert.Equal(count, lines.Length);
        Assert.All(lines.Select(line => JsonNode.Parse(line)).Select(instance =>
        {
            WeightedSample sample = Draw.Sample(Numbers(instance["samples"]), Numbers(instance["weights"]));
            var ball = new WassersteinBall(
                (double)instance["radius"],
                instance["order"]?.ToString() switch { null or "1" => 1, "2" => 2, _ => Draw.Infinity },
                (string)instance["norm"] switch { "linf" => GroundNorm.LInfinity, "l2" => GroundNorm.L2, _ => GroundNorm.L1 });
            return (Expected: (double)instance["worstCaseCost"], Solution: problemOf(instance).Solve(sample, ball));
        }), pair =>
        {
            Assert.Equal(SolveStatus.Optimal, pair.Solution.Status);
            Close.To(pair.Expected, pair.Solution.WorstCaseCost, tolerance);
            Close.To(pair.Expected, pair.Solution.LowerBound, tolerance);
        });
    }
}
