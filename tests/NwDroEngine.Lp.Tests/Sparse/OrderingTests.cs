using NwDroEngine.Lp.Sparse;

namespace NwDroEngine.Lp.Tests.Sparse;

public sealed class OrderingTests
{
    private static readonly Budget Unlimited = new(new SolverOptions(), CancellationToken.None);

    [SeededProperty]
    public void The_tree_predicts_the_fill_of_plain_elimination(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 60);
        Graph graph = Connect(n, Enumerable.Range(0, random.Next(4 * n)).Select(_ => (random.Next(n), random.Next(n))));
        foreach (PivotScore score in Enum.GetValues<PivotScore>())
        {
            var tree = new EliminationTree(graph, MinimumDegree.Order(graph, score, Unlimited));
            Assert.Equal(Enumerable.Range(0, n), tree.Order.Order());

            HashSet<int>[] later = [.. tree.Order.Select((node, j) => graph[node].ToArray()
                .Select(other => tree.Positions[other]).Where(i => i > j).ToHashSet())];
            for (int j = 0; j < n; j++)
            {
                Assert.Equal(later[j].Count + 1, tree.Counts[j]);
                Assert.Equal(later[j].Count == 0 ? EliminationTree.None : later[j].Min(), tree.Parents[j]);
                foreach (int i in later[j])
                {
                    later[i].UnionWith(later[j].Where(k => k > i));
                }
            }
        }
    }

    [SeededProperty]
    public void A_tree_is_ordered_without_fill(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 300);
        Graph graph = Connect(n, Enumerable.Range(1, n - 1).Select(i => (i, random.Next(i))));
        Assert.Equal((2 * n) - 1, new EliminationTree(graph, MinimumDegree.Order(graph, PivotScore.Degree, Unlimited)).Entries);
    }

    [Fact]
    public void A_grid_gets_far_less_fill_than_its_natural_order()
    {
        const int Side = 60, N = Side * Side;
        Graph grid = Connect(
            N, Enumerable.Range(0, N).SelectMany(i => new[] { (i, i % Side == 0 ? i : i - 1), (i, i < Side ? i : i - Side) }));
        double natural = new EliminationTree(grid, [.. Enumerable.Range(0, N)]).Entries;
        Assert.All(
            Enum.GetValues<PivotScore>(), score => Assert.True(
                new EliminationTree(grid, MinimumDegree.Order(grid, score, Unlimited)).Entries < natural / 3));
    }

    private static Graph Connect(int n, IEnumerable<(int A, int B)> edges)
    {
        ILookup<int, int> arcs =
            edges.Where(e => e.A != e.B).SelectMany(e => new[] { e, (A: e.B, B: e.A) }).Distinct().ToLookup(e => e.A, e => e.B);
        int total = 0;
        return new Graph(
            [0, .. Enumerable.Range(0, n).Select(i => total += arcs[i].Count())],
            [.. Enumerable.Range(0, n).SelectMany(i => arcs[i])]);
    }
}
