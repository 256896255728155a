using NwDroEngine.Lp.Sparse;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// A way to reduce and order the sparse system, and its price. Short columns are eliminated into normal equations; each
/// long one would fill those with a clique, and is kept as a node of its own. The nodes are the rows, then the kept columns.
/// </summary>
internal sealed class SparseAnalysis
{
    // An indexed operation takes about this many operations of a dense kernel. Each entry of the factor sees some twenty
    // in the solves of an iteration.
    private const double IndexedCost = 16;
    private const double SolveCost = 200;

    // Normal equations are the more accurate, so keeping more columns must save a third.
    private const double KeepingPenalty = 1.5;

    // Mean fill usually needs 10% to 40% fewer operations than degree, but not always. Degree is tried too once a
    // factorisation takes this many operations per arc, where a second ordering costs less than an iteration or two.
    private const double ReorderingOperations = 3000;

    private Supernodes? supernodes;

    private SparseAnalysis(int[] kept, double products, EliminationTree tree) => (Kept, Products, Tree) = (kept, products, tree);

    /// <summary>The columns that stay in the factored matrix.</summary>
    public int[] Kept { get; }

    public EliminationTree Tree { get; }

    /// <summary>The multiplications that form the normal equations.</summary>
    public double Products { get; }

    /// <summary>The cost of assembling and factoring, in operations of a dense kernel.</summary>
    public double FactorCost => Tree.Operations + (IndexedCost * ((2 * Products) + (4 * Tree.Entries)));

    private double Cost => FactorCost + (SolveCost * Tree.Entries);

    /// <summary>The symbolic factor, made once, if the numeric one fits in this budget.</summary>
    public Supernodes Supernodes(Budget budget)
    {
        supernodes ??= new Supernodes(Tree, budget);
        budget.RequireRoom(supernodes.Doubles);
        return supernodes;
    }

    /// <summary>The cheapest of a few choices of long columns, from keeping many to keeping none. Null if time runs out.</summary>
    /// <param name="a">The matrix.</param>
    /// <param name="rows">Its transpose.</param>
    /// <param name="budget">The limits of the solve.</param>
    public static SparseAnalysis? Choose(SparseMatrix a, SparseMatrix rows, Budget budget)
    {
        SparseAnalysis? best = null;
        foreach (int longest in CandidateLengths(a))
        {
            // A column of c entries forces a dense c × c block on the factor, which may settle the matter unseen.
            double c = longest, products = CountProducts(a, longest);
            if (best is not null && (c * c * ((c / 3) + (SolveCost / 2))) + (2 * IndexedCost * products) >= best.Cost)
            {
                break;
            }

            if (With(a, rows, longest, budget) is not { } candidate)
            {
                return null;
            }

            best = best is null || candidate.Cost < KeepingPenalty * best.Cost ? candidate : best;
        }

        Graph graph = best!.Tree.Graph;
        return best.Tree.Operations > ReorderingOperations * graph.ArcCount
            && Order(graph, PivotScore.Degree, budget) is { } other && other.Operations < best.Tree.Operations
            ? new SparseAnalysis(best.Kept, best.Products, other)
            : best;
    }

    /// <summary>The analysis that keeps exactly the columns with more than <paramref name="longest"/> entries.</summary>
    public static SparseAnalysis? With(SparseMatrix a, SparseMatrix rows, int longest, Budget budget)
    {
        List<int> kept = [];
        for (int j = 0; j < a.ColumnCount; j++)
        {
            if (a.CountOf(j) > longest)
            {
                kept.Add(j);
            }
        }

        return Connect(a, rows, kept, budget) is { } graph && Order(graph, PivotScore.MeanFill, budget) is { } tree
            ? new SparseAnalysis([.. kept], CountProducts(a, longest), tree)
            : null;
    }

    private static EliminationTree? Order(Graph graph, PivotScore score, Budget budget) =>
        MinimumDegree.Order(graph, score, budget) is { } order ? new EliminationTree(graph, order) : null;

    /// <summary>The longest column under each threshold, ascending and without repeats. The last is the longest of all.</summary>
    private static List<int> CandidateLengths(SparseMatrix a)
    {
        // A tall matrix is better reduced the other way, onto its columns. The ordering finds that in the augmented system.
        List<int> lengths = a.CountLonger(1) < a.RowCount ? [1] : [];
        for (long threshold = 40; ; threshold *= 8)
        {
            int longest = 0, kept = a.CountLonger(threshold);
            for (int j = 0; j < a.ColumnCount; j++)
            {
                longest = Math.Max(longest, a.CountOf(j) > threshold ? 0 : a.CountOf(j));
            }

            // Keeping more columns than there are rows more than doubles the order, which never pays.
            if (kept <= a.RowCount && (lengths.Count == 0 || longest > lengths[^1]))
            {
                lengths.Add(longest);
            }

            if (kept == 0)
            {
                return lengths;
            }
        }
    }

    private static double CountProducts(SparseMatrix a, int longest)
    {
        double products = 0;
        for (int j = 0; j < a.ColumnCount; j++)
        {
            double count = a.CountOf(j);
            products += count > longest ? 0 : count * (count + 1) / 2;
        }

        return products;
    }

    /// <summary>Two rows are joined if they share an eliminated column; a kept column is joined to its rows.</summary>
    private static Graph? Connect(SparseMatrix a, SparseMatrix rows, List<int> kept, Budget budget)
    {
        int m = a.RowCount, arcs = 0;
        int[] nodeOf = new int[a.ColumnCount], seen = new int[m], starts = new int[m + kept.Count + 1];
        int[] neighbours = GC.AllocateUninitializedArray<int>(ArrayLength.Of((4L * a.EntryCount) + m));
        for (int k = 0; k < kept.Count; k++)
        {
            nodeOf[kept[k]] = m + k;
        }

        for (int node = 0; node < m + kept.Count; starts[++node] = arcs)
        {
            if ((long)arcs + m + kept.Count >= neighbours.Length)
            {
                // The ordering copies the graph and the factor holds it as doubles: four doubles for each arc, at the least.
                budget.RequireRoom(4.0 * arcs);
                Array.Resize(ref neighbours, ArrayLength.Of((2L * neighbours.Length) + kept.Count + 1));
            }

            if (node >= m)
            {
                a.RowsOf(kept[node - m]).CopyTo(neighbours.AsSpan(arcs));
                arcs += a.CountOf(kept[node - m]);
                continue;
            }

            if (node % 64 == 63 && budget.OutOfTime)
            {
                return null;
            }

            seen[node] = node + 1;
            foreach (int j in rows.RowsOf(node))
            {
                if (nodeOf[j] != 0)
                {
                    neighbours[arcs++] = nodeOf[j];
                    continue;
                }

                foreach (int i in a.RowsOf(j))
                {
                    neighbours[arcs] = i;
                    arcs += seen[i] == node + 1 ? 0 : 1;
                    seen[i] = node + 1;
                }
            }
        }

        return new Graph(starts, neighbours);
    }
}
