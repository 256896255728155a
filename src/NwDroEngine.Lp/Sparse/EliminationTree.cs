namespace NwDroEngine.Lp.Sparse;

/// <summary>
/// The elimination tree of an ordered graph and the size of each column of its factor, found in near-linear time, so that an
/// ordering can be priced, or refused, before any of the factor exists. Columns are renumbered in postorder, which keeps the fill.
/// </summary>
internal sealed class EliminationTree
{
    public const int None = -1;

    public EliminationTree(Graph graph, int[] order)
    {
        Graph = graph;
        int n = order.Length;
        int[] parents = FindParents(graph, order, Invert(order));
        int[] ranks = Postorder(parents);
        (Order, Parents) = (new int[n], new int[n]);
        for (int k = 0; k < n; k++)
        {
            Order[ranks[k]] = order[k];
            Parents[ranks[k]] = parents[k] == None ? None : ranks[parents[k]];
        }

        Positions = Invert(Order);
        Counts = CountColumns();
        foreach (int count in Counts)
        {
            Entries += count;
            Operations += (double)count * count;
        }
    }

    public Graph Graph { get; }

    /// <summary>The node of each column.</summary>
    public int[] Order { get; }

    /// <summary>The column of each node.</summary>
    public int[] Positions { get; }

    public int[] Parents { get; }

    /// <summary>The entries in each column of L, the diagonal included.</summary>
    public int[] Counts { get; }

    public double Entries { get; }

    /// <summary>The floating-point operations of one factorisation.</summary>
    public double Operations { get; }

    private static int[] Invert(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int k = 0; k < inverse.Length; k++)
        {
            inverse[permutation[k]] = k;
        }

        return inverse;
    }

    /// <summary>Liu's algorithm: column k adopts the root of every subtree that its row touches.</summary>
    private static int[] FindParents(Graph graph, int[] order, int[] positions)
    {
        int[] parents = new int[order.Length], ancestors = new int[order.Length];
        for (int k = 0; k < order.Length; k++)
        {
            parents[k] = ancestors[k] = None;
            foreach (int node in graph[order[k]])
            {
                for (int j = positions[node]; j != None && j < k;)
                {
                    int above = ancestors[j];
                    ancestors[j] = k;
                    if (above == None)
                    {
                        parents[j] = k;
                    }

                    j = above;
                }
            }
        }

        return parents;
    }

    /// <summary>Each subtree takes a run of ranks that ends with its root. Parents follow children, so no stack is needed.</summary>
    private static int[] Postorder(int[] parents)
    {
        int n = parents.Length;
        int[] sizes = new int[n], ranks = new int[n], free = new int[n];
        for (int k = 0; k < n; k++)
        {
            sizes[k]++;
            if (parents[k] != None)
            {
                sizes[parents[k]] += sizes[k];
            }
        }

        for (int k = n - 1, freeForRoots = n; k >= 0; k--)
        {
            ref int end = ref parents[k] == None ? ref freeForRoots : ref free[parents[k]];
            ranks[k] = free[k] = end - 1;
            end -= sizes[k];
        }

        return ranks;
    }

    /// <summary>
    /// Gilbert, Ng and Peyton: column j's count is the number of row subtrees that hold j. Each row puts +1 on its entries,
    /// −1 where two consecutive ones meet and −1 above its diagonal; summing up the tree then counts it once on each of its nodes.
    /// </summary>
    private int[] CountColumns()
    {
        int n = Order.Length;
        int[] counts = new int[n], lastEntry = new int[n], sets = new int[n];
        for (int j = 0; j < n; j++)
        {
            (lastEntry[j], sets[j]) = (None, j);
        }

        for (int j = 0; j < n; j++)
        {
            // A row with no entry before its diagonal is a subtree of one node.
            counts[j] += lastEntry[j] == None ? 1 : 0;
            foreach (int node in Graph[Order[j]])
            {
                int row = Positions[node];
                if (row > j)
                {
                    counts[j]++;
                    if (lastEntry[row] != None)
                    {
                        counts[Root(sets, lastEntry[row])]--;
                    }

                    lastEntry[row] = j;
                }
            }

            if (Parents[j] != None)
            {
                counts[Parents[j]] += counts[j] - 1;
                sets[j] = Parents[j];
            }
        }

        return counts;
    }

    private static int Root(int[] sets, int node)
    {
        while (sets[node] != node)
        {
            sets[node] = sets[sets[node]];
            node = sets[node];
        }

        return node;
    }
}
