using System.Numerics;
using NwDroEngine.Lp;
using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>How much work a fit may give to a forest, and what fixes its draws.</summary>
/// <param name="Trees">An even number, up to <see cref="Bags.MostTrees"/>.</param>
/// <param name="Seed">Fixes the bags and the features tried.</param>
/// <param name="Threads">The most threads.</param>
/// <param name="Monitor">Cancellation and the time budget.</param>
internal sealed record ForestPlan(int Trees, int Seed, int Threads, FitMonitor Monitor)
{
    /// <summary>A long history has fuller leaves and needs fewer trees. This many rows times trees take 8 MB.</summary>
    private const int MostEntries = 1 << 21;

    /// <summary>Beyond the usual number, more trees change the weights too little to pay for their time.</summary>
    private const int UsualTrees = 100, FewestTrees = 8;

    /// <summary>With a fifth of the trees each, all the folds together cost about half as much as the whole history.</summary>
    private const int FoldDivisor = 5;

    public static ForestPlan For(History history, FitOptions options, FitMonitor monitor) => new(
        Math.Clamp(MostEntries / history.Count, FewestTrees, UsualTrees) & ~1, options.Seed, options.Solver.Threads, monitor);

    /// <summary>For a fold of validation, which runs beside the others and needs no more than rough weights.</summary>
    public ForestPlan ForFold() => this with { Trees = Math.Max(FewestTrees, Trees / FoldDivisor) & ~1, Threads = 1 };

    /// <summary>Whether a tree is left out for want of time.</summary>
    public bool Skips(int tree) => tree >= FewestTrees && Monitor.IsSpent();
}

/// <summary>
/// Trees with some rows sorted into their leaves. As a kernel it gives row i the mean over the trees of 1/|leaf| where i shares the
/// query's leaf (Meinshausen's quantile regression forest).
/// </summary>
internal sealed class Forest
{
    /// <summary>A tree learns from no more rows than this. A longer history gives it fuller leaves instead.</summary>
    public const int MostSample = 8192;

    // For each tree, the rows in order of leaf, and the place where each leaf's rows begin.
    private readonly int[][] _rows;
    private readonly int[][] _starts;

    /// <summary>Sorts rows into the leaves of trees that were grown before.</summary>
    public Forest(Tree[] trees, FeatureTable table, int threads = 1)
    {
        (Trees, _rows, _starts) = (trees, new int[trees.Length][], new int[trees.Length][]);
        int[] all = [.. Enumerable.Range(0, table.Count)];
        var spares = new int[Workers.Count(trees.Length, threads)][];
        void Sort(int worker, int t)
        {
            (_rows[t], _starts[t]) = (all.AsSpan().ToArray(), new int[trees[t].LeafCount + 1]);
            trees[t].Sort(table.Columns, _rows[t], _starts[t].AsSpan(1), spares[worker] ??= new int[all.Length]);
        }

        Workers.For(trees.Length, threads, Sort, CancellationToken.None);
    }

    public Tree[] Trees { get; }

    /// <summary>Grows trees in parallel. Each has its own random stream, so the threads change nothing.</summary>
    /// <param name="table">The features.</param>
    /// <param name="targets">The sets that pairs of trees take in turn.</param>
    /// <param name="bags">The rows of each tree.</param>
    /// <param name="leastLeaf">The fewest rows of its sample that a leaf may hold.</param>
    /// <param name="plan">The number of trees, the seed and the limits.</param>
    /// <param name="sharedFeatures">Every tree may split on this many of the first features, and half of them on the rest too.</param>
    public static Forest Grow(
        FeatureTable table, Vector4[][] targets, Bags bags, int leastLeaf, ForestPlan plan, int sharedFeatures = int.MaxValue)
    {
        var trees = new Tree?[plan.Trees];
        var workers = new (TreeGrower Grower, int[] Rows)?[Workers.Count(trees.Length, plan.Threads)];
        void GrowOne(int worker, int t)
        {
            (TreeGrower grower, int[] rows) = workers[worker] ??= (new TreeGrower(table, leastLeaf), new int[table.Count]);
            int held = 0;
            for (int row = 0; row < rows.Length; row++)
            {
                rows[held] = row;
                held += bags.Holds(t, row);
            }

            var random = new SeededRandom(plan.Seed, (long)leastLeaf * Bags.MostTrees + t);
            Span<int> sample = held > MostSample ? random.Choose(rows.AsSpan(0, held), MostSample) : rows.AsSpan(0, held);

            // Both trees of a pair have the same scope, and the four scopes take turns.
            int turn = t / 2 / targets.Length;
            var scope = new TreeScope(turn % 2 == 0 ? int.MaxValue : sharedFeatures, RestrictsTime: turn / 2 % 2 == 1);
            trees[t] = plan.Skips(t) ? null : grower.Grow(sample, targets[t / 2 % targets.Length], scope, random);
        }

        Workers.For(trees.Length, plan.Threads, GrowOne, plan.Monitor.Cancellation);
        return new Forest([.. trees.TakeWhile(tree => tree is not null).OfType<Tree>()], table, plan.Threads);
    }

    public ReadOnlySpan<int> Leaf(int tree, int leaf) =>
        _rows[tree].AsSpan(_starts[tree][leaf], _starts[tree][leaf + 1] - _starts[tree][leaf]);

    /// <summary>The leaf of a point in each tree.</summary>
    public void Locate(ReadOnlySpan<byte> point, Span<int> leaves)
    {
        for (int t = 0; t < Trees.Length; t++)
        {
            leaves[t] = Trees[t].LeafOf(point);
        }
    }

    /// <summary>Writes weights that sum to 1. A leaf can be empty once a window has moved on; if all are, the weights are equal.</summary>
    public void Weigh(ReadOnlySpan<int> leaves, Span<double> weights)
    {
        int filled = 0;
        for (int t = 0; t < Trees.Length; t++)
        {
            filled += Leaf(t, leaves[t]).IsEmpty ? 0 : 1;
        }

        weights.Fill(filled == 0 ? 1.0 / weights.Length : 0);
        for (int t = 0; t < Trees.Length; t++)
        {
            ReadOnlySpan<int> rows = Leaf(t, leaves[t]);
            double share = 1 / ((double)filled * rows.Length);
            foreach (int row in rows)
            {
                weights[row] += share;
            }
        }
    }

    public bool Uses(int feature) => Array.Exists(Trees, tree => tree.Uses(feature));
}
