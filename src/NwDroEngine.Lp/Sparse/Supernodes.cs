namespace NwDroEngine.Lp.Sparse;

/// <summary>An earlier supernode's contribution to a later one.</summary>
/// <param name="Source">The earlier supernode.</param>
/// <param name="First">The first of its rows that is a column of the later one.</param>
/// <param name="Count">How many of its rows are.</param>
internal readonly record struct Update(int Source, int First, int Count);

/// <summary>
/// The symbolic factor: runs of columns that share one row pattern and are stored as dense panels, and for each the list of
/// earlier runs that update it. It is built once and serves every numeric factorisation.
/// </summary>
internal sealed class Supernodes
{
    /// <summary>The widest panel: one full-depth pass of the product kernel, with little waste above the diagonal.</summary>
    public const int MaxWidth = 256;

    public Supernodes(EliminationTree tree, Budget budget)
    {
        Columns = Partition(tree);
        (RowStarts, ValueStarts) = (new int[Count + 1], new int[Count + 1]);
        double values = 0, rows = 0;
        for (int s = 0; s < Count; s++)
        {
            int height = Width(s) + tree.Counts[Columns[s + 1] - 1] - 1;
            Tallest = Math.Max(Tallest, height);
            RowStarts[s + 1] = (int)(rows += height);
            ValueStarts[s + 1] = (int)(values += (double)height * Width(s));
        }

        budget.RequireRoom(Doubles = values + (rows / 2));
        var owners = new int[tree.Order.Length];
        for (int s = 0; s < Count; s++)
        {
            owners.AsSpan(Columns[s], Width(s)).Fill(s);
        }

        UpdateStarts = new int[Count + 1];
        Rows = FindRows(tree, owners);
        Updates = ListUpdates(owners);
    }

    public int Count => Columns.Length - 1;

    /// <summary>The first column of each supernode, then the order of the matrix.</summary>
    public int[] Columns { get; }

    public int[] RowStarts { get; }

    /// <summary>The rows of each supernode, ascending from its own columns.</summary>
    public int[] Rows { get; }

    public int[] ValueStarts { get; }

    public int[] UpdateStarts { get; }

    public Update[] Updates { get; }

    public int Tallest { get; }

    /// <summary>The memory of the numeric factor.</summary>
    public double Doubles { get; }

    public int Width(int s) => Columns[s + 1] - Columns[s];

    public int Height(int s) => RowStarts[s + 1] - RowStarts[s];

    /// <summary>
    /// Groups columns with identical patterns, then lets a group take in the child before it if few zeros come along.
    /// </summary>
    private static int[] Partition(EliminationTree tree)
    {
        int n = tree.Order.Length;
        List<int> starts = [];
        double entries = 0;
        for (int first = 0, end; first < n; first = end)
        {
            double own = tree.Counts[first];
            for (end = first + 1; end < n && end - first < MaxWidth && tree.Parents[end - 1] == end
                && tree.Counts[end] == tree.Counts[end - 1] - 1; end++)
            {
                own += tree.Counts[end];
            }

            bool followsChild = first > 0 && tree.Parents[first - 1] >= first && tree.Parents[first - 1] < end;
            if (followsChild && IsWorthMerging(end - starts[^1], tree.Counts[end - 1] - 1, entries + own))
            {
                entries += own;
            }
            else
            {
                starts.Add(first);
                entries = own;
            }
        }

        starts.Add(n);
        return [.. starts];
    }

    /// <summary>
    /// Narrow panels run at the speed of indexed arithmetic, so they gain most from growing and tolerate most zeros.
    /// </summary>
    private static bool IsWorthMerging(int width, int rowsBelow, double entries)
    {
        double zeros = 1 - (entries / (width * (rowsBelow + ((width + 1) / 2.0))));
        return width <= MaxWidth && zeros <= (width <= 8 ? 0.4 : width <= 32 ? 0.25 : 0.08);
    }

    /// <summary>Row i lies in each supernode on the way up from an entry of that row to i. Taking rows in turn sorts them.</summary>
    private int[] FindRows(EliminationTree tree, int[] owners)
    {
        int[] rows = new int[RowStarts[^1]], next = [.. RowStarts], lastRow = new int[Count], parents = new int[Count];
        for (int s = 0; s < Count; s++)
        {
            int parent = tree.Parents[Columns[s + 1] - 1];
            parents[s] = parent == EliminationTree.None ? parent : owners[parent];
        }

        for (int i = 0; i < owners.Length; i++)
        {
            rows[next[owners[i]]++] = lastRow[owners[i]] = i;
            foreach (int node in tree.Graph[tree.Order[i]])
            {
                int j = tree.Positions[node];
                for (int s = owners[j]; j < i && lastRow[s] != i; s = parents[s])
                {
                    UpdateStarts[owners[i] + 1] += lastRow[s] < Columns[owners[i]] ? 1 : 0;
                    rows[next[s]++] = lastRow[s] = i;
                }
            }
        }

        return rows;
    }

    private Update[] ListUpdates(int[] owners)
    {
        for (int s = 0; s < Count; s++)
        {
            UpdateStarts[s + 1] += UpdateStarts[s];
        }

        var updates = new Update[UpdateStarts[^1]];
        int[] next = [.. UpdateStarts];
        for (int s = 0; s < Count; s++)
        {
            ReadOnlySpan<int> rows = Rows.AsSpan(RowStarts[s], Height(s));
            for (int first = Width(s), end = first; first < rows.Length; first = end)
            {
                int target = owners[rows[first]];
                while (end < rows.Length && rows[end] < Columns[target + 1])
                {
                    end++;
                }

                updates[next[target]++] = new Update(s, first, end - first);
            }
        }

        return updates;
    }
}
