using System.Text.Json.Nodes;
using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Reference;

/// <summary>Small order-1 instances whose optimal costs were found by the HiGHS simplex method.</summary>
public class ReferenceTests
{
    [Fact]
    public void Newsvendor_instances_match() => AssertMatches("newsvendor", instance =>
        new Newsvendor((double)instance["underage"], (double)instance["overage"]) { Support = Limits(instance) });

    [Fact]
    public void Portfolio_instances_match() => AssertMatches("portfolio", instance =>
        new Portfolio((double)instance["tail"], (double)instance["meanWeight"]));

    [Fact]
    public void General_instances_match() => AssertMatches("general", instance =>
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
    });

    private static Interval Limits(JsonNode node) =>
        new((double?)node["lower"] ?? double.NegativeInfinity, (double?)node["upper"] ?? double.PositiveInfinity);

    private static double[] Numbers(JsonNode node) => node is JsonArray array ? [.. array.SelectMany(Numbers)] : [(double)node];

    private static void AssertMatches(string file, Func<JsonNode, RobustProblem> problemOf)
    {
        string[] lines =
            File.ReadAllLines(Path.Combine(SharedData.RepositoryRoot, "tests", "NwDroEngine.Tests", "Reference", file + ".jsonl"));
        Assert.Equal(60, lines.Length);
        Assert.All(lines.Select(line => JsonNode.Parse(line)).Select(instance =>
        {
            WeightedSample sample = Draw.Sample(Numbers(instance["samples"]), Numbers(instance["weights"]));
            var ball = new WassersteinBall(
                (double)instance["radius"], norm: (string)instance["norm"] == "linf" ? GroundNorm.LInfinity : GroundNorm.L1);
            return (Expected: (double)instance["worstCaseCost"], Solution: problemOf(instance).Solve(sample, ball));
        }), pair =>
        {
            Assert.Equal(SolveStatus.Optimal, pair.Solution.Status);
            Close.To(pair.Expected, pair.Solution.WorstCaseCost, 1e-7);
        });
    }
}
