using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// The order of rows and columns that puts a matrix in the form of <see cref="ScenarioMatrix"/>. Every matrix has one.
/// </summary>
internal sealed class ScenarioLayout
{
    // A column with more entries than this is shared; a hub has at most this many rows, one for each piece of a cost.
    private const int LargestHub = 16;

    private readonly List<int> hubStarts = [0];
    private readonly int dense, singles, shared, scenarios, equalities;
    private readonly long blockEntries;

    public ScenarioLayout(SparseMatrix a, Func<int, bool> isEquality)
    {
        bool[] isLink = FindLinks(a);
        List<int> rows = [], denseColumns = [], otherColumns = [], singleColumns = [], hubColumns = [];
        var placed = new bool[a.RowCount];
        for (int j = 0; j < a.ColumnCount; j++)
        {
            int inBlock = 0;
            foreach (int i in a.RowsOf(j))
            {
                inBlock += isLink[i] ? 0 : 1;
            }

            if (inBlock == 0)
            {
                otherColumns.Add(j);
            }
            else if (a.CountOf(j) > LargestHub)
            {
                denseColumns.Add(j);
                blockEntries += inBlock;
            }
            else if (inBlock == 1)
            {
                singleColumns.Add(j);
            }
            else
            {
                hubColumns.Add(j);
                foreach (int i in a.RowsOf(j))
                {
                    rows.Add(i);
                    placed[i] = true;
                }

                hubStarts.Add(rows.Count);
            }
        }

        List<int> inequalityLinks = [], equalityLinks = [];
        for (int i = 0; i < a.RowCount; i++)
        {
            if (!placed[i])
            {
                (!isLink[i] ? rows : isEquality(i) ? equalityLinks : inequalityLinks).Add(i);
            }
        }

        (dense, singles, scenarios, equalities) = (denseColumns.Count, singleColumns.Count, rows.Count, equalityLinks.Count);
        shared = dense + otherColumns.Count;
        Rows = [.. rows, .. inequalityLinks, .. equalityLinks];
        Columns = [.. denseColumns, .. otherColumns, .. singleColumns, .. hubColumns];
    }

    /// <summary>The original index of each row, in scenario order.</summary>
    public int[] Rows { get; }

    /// <summary>The original index of each column, in scenario order.</summary>
    public int[] Columns { get; }

    /// <summary>The order of the dense matrix that is left to factor.</summary>
    public int CoreOrder => shared + equalities;

    /// <summary>
    /// Whether this beats the sparse back end: the block is at least a fifth full, about where dense kernels overtake indexed
    /// arithmetic, and factoring the core takes at most 16 times the flops of building it, about what dense kernels gain in speed.
    /// </summary>
    public bool IsWorthwhile
    {
        get
        {
            double order = CoreOrder;
            return dense > 0 && 5 * blockEntries >= (long)dense * scenarios && 2 * scenarios >= dense
                && order * order * order / 3 <= 16.0 * scenarios * (dense + 8) * (dense + 8);
        }
    }

    /// <summary>A bound on <see cref="CoreOrder"/> that needs no pass over the entries.</summary>
    public static int LeastCoreOrder(SparseMatrix a) => a.CountLonger(LargestHub);

    /// <summary>Splits a matrix that is already in this order into its parts.</summary>
    public unsafe ScenarioMatrix Split(SparseMatrix a, Arena arena, Budget budget)
    {
        double order = Arena.Padded(CoreOrder);
        budget.RequireRoom((order * order) + ((double)Arena.Padded(dense) * scenarios));
        List<int> linkRows = [], linkColumns = [];
        List<double> linkValues = [];
        for (int j = 0; j < shared; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                if (a.Indices[k] >= scenarios)
                {
                    linkRows.Add(a.Indices[k] - scenarios);
                    linkColumns.Add(j);
                    linkValues.Add(1);
                }
            }
        }

        var split = new ScenarioMatrix
        {
            Source = a,
            Block = arena.Matrix(dense, scenarios),
            Links = SparseMatrix.FromEntries(shared, a.RowCount - scenarios, [.. linkColumns], [.. linkRows], [.. linkValues]),
            Equalities = equalities,
            Singles = singles,
            SingleRows = arena.Integers(singles),
            SingleValues = arena.Uninitialized(singles),
            HubStarts = [.. hubStarts],
            HubValues = arena.Uninitialized(hubStarts[^1]),
        };
        split.Block.Clear();
        for (int j = 0; j < a.ColumnCount; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                split.Load(j, k);
            }
        }

        return split;
    }

    /// <summary>
    /// Marks the rows that cannot be scenarios: those where two hubs meet, and the rest of those hubs' rows. Rows that hardly
    /// touch the shared columns are links too, since a dense row would be wasted on them.
    /// </summary>
    private static bool[] FindLinks(SparseMatrix a)
    {
        int[] hubs = new int[a.RowCount], sharedEntries = new int[a.RowCount];
        var owns = new bool[a.RowCount];
        int widest = 0;
        for (int j = 0; j < a.ColumnCount; j++)
        {
            int count = a.CountOf(j);
            foreach (int i in a.RowsOf(j))
            {
                hubs[i] += count is > 1 and <= LargestHub ? 1 : 0;
                owns[i] |= count <= LargestHub;
                widest = Math.Max(widest, sharedEntries[i] += count > LargestHub ? 1 : 0);
            }
        }

        var isLink = new bool[a.RowCount];
        for (int i = 0; i < a.RowCount; i++)
        {
            isLink[i] = hubs[i] > 1 || (!owns[i] && 4 * sharedEntries[i] <= widest);
        }

        // One pass suffices: a row that it marks has only the one hub that marked it.
        for (int j = 0; j < a.ColumnCount; j++)
        {
            bool spoiled = false;
            foreach (int i in a.CountOf(j) <= LargestHub ? a.RowsOf(j) : [])
            {
                spoiled |= isLink[i];
            }

            foreach (int i in spoiled ? a.RowsOf(j) : [])
            {
                isLink[i] = true;
            }
        }

        return isLink;
    }
}
