using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Sparse;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// The system in double-double arithmetic, which takes over from any back end whose solves are too inexact. Eliminating a
/// variable of 1e10 beside one of 1 adds terms that differ by 1e20, and a double forgets the smaller. This is an up-looking
/// LDLᵀ of the whole augmented matrix, in the sparse back end's order. The nodes are the columns, then the rows.
/// </summary>
internal sealed unsafe class ExtendedSystem : IKktSystem
{
    // The most operations in a factorisation. The first takes a tenth of a second, and can serve a whole solve. The second
    // takes seconds, and is only for the last few iterations of the caller's own program.
    private const double MostOperations = 5e7, MostOperationsToFinish = 4e9;

    // As in Pivot: a pivot under this share of its terms is rounding error, and a huge one leaves its row out of the solve.
    private const double Noise = 1e-30, Lift = 1e30;

    private readonly SparseMatrix a;
    private readonly Budget budget;
    private readonly EliminationTree tree;

    /// <summary>For each arc of the graph, its entry of the matrix.</summary>
    private readonly int[] arcStarts, arcEntries;

    /// <summary>L by columns, without its unit diagonal. A factorisation moves each end up from its start.</summary>
    private readonly int[] starts, ends, rows;
    private readonly DoubleDouble[] values, inversePivots, work;
    private readonly int[] pattern, visited;

    private ExtendedSystem(SparseMatrix a, SparseAnalysis analysis, Budget budget)
    {
        (this.a, this.budget) = (a, budget);
        int n = a.ColumnCount, m = a.RowCount, order = n + m;
        Graph graph = Connect(a, out arcStarts, out arcEntries);
        IEnumerable<int> factored = analysis.Tree.Order.Select(node => node < m ? n + node : analysis.Kept[node - m]);
        tree = new EliminationTree(graph, [.. Enumerable.Range(0, n).Except(analysis.Kept), .. factored]);
        (starts, ends, pattern, visited) = (new int[order + 1], new int[order], new int[order], new int[order]);
        for (int k = 0; k < order; k++)
        {
            starts[k + 1] = starts[k] + tree.Counts[k] - 1;
        }

        (rows, values) = (new int[starts[order]], new DoubleDouble[starts[order]]);
        (inversePivots, work) = (new DoubleDouble[order], new DoubleDouble[order]);
    }

    public double FactorCost => tree.Operations / (1 + (8 * tree.Entries));

    /// <summary>Null if the factorisation would take too long or too much memory.</summary>
    public static ExtendedSystem? TryCreate(SparseMatrix a, SparseAnalysis? known, bool isNearlyDone, Budget budget)
    {
        const double DoublesPerEntry = 2.5;
        double most = isNearlyDone && !budget.IsForSideProblem ? MostOperationsToFinish : MostOperations;
        double least = (double)a.EntryCount * a.EntryCount / Math.Max(1, Math.Max(a.RowCount, a.ColumnCount));
        return least <= most && (known ?? SparseAnalysis.Choose(a, a.Transpose(), budget)) is { } analysis
            && analysis.Tree.Operations + (2 * analysis.Products) <= most
            && budget.HasRoom(DoublesPerEntry * (analysis.Tree.Entries + a.EntryCount))
            ? new ExtendedSystem(a, analysis, budget)
            : null;
    }

    public void Multiply(double* x, double* result) => Gather(a.ColumnCount, a.RowCount, x, result);

    public void MultiplyTransposed(double* y, double* result) => Gather(0, a.ColumnCount, y - a.ColumnCount, result);

    /// <summary>This system keeps no copy of the entries.</summary>
    public void Reload(ReadOnlySpan<MatrixEntry> entries)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double* d, double* e)
    {
        Array.Clear(work);
        for (int k = 0, n = a.ColumnCount; k < work.Length && (k % 16 > 0 || !budget.OutOfTime); k++)
        {
            int node = tree.Order[k];
            DoubleDouble pivot = node < n ? -d[node] : e[node - n];
            double sign = Math.CopySign(1, pivot.High), terms = Math.Abs(pivot.High);
            ends[k] = starts[k];

            // Row k of L solves a triangular system, whose pattern is a subtree of the elimination tree.
            foreach (int j in pattern.AsSpan(ScatterRow(k)))
            {
                DoubleDouble known = work[j], entry = known * inversePivots[j];
                work[j] = default;
                Subtract(j, known);
                pivot -= entry * known;
                terms += Math.Abs(entry.High * known.High);
                (rows[ends[j]], values[ends[j]]) = (k, entry);
                ends[j]++;
            }

            inversePivots[k] = sign * pivot.High > Noise * terms ? pivot.Inverse() : sign / (Lift * terms);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* f, double* g, double* x, double* y)
    {
        int n = a.ColumnCount;
        for (int node = 0; node < work.Length; node++)
        {
            work[tree.Positions[node]] = node < n ? f[node] : g[node - n];
        }

        for (int j = 0; j < work.Length; j++)
        {
            Subtract(j, work[j]);
        }

        for (int j = work.Length - 1; j >= 0; j--)
        {
            DoubleDouble value = work[j] * inversePivots[j];
            for (int p = starts[j]; p < ends[j]; p++)
            {
                value -= values[p] * work[rows[p]];
            }

            int node = tree.Order[j];
            work[j] = value;
            *(node < n ? x + node : y + (node - n)) = value.High;
        }
    }

    private static Graph Connect(SparseMatrix a, out int[] arcStarts, out int[] arcEntries)
    {
        int n = a.ColumnCount, count = a.EntryCount;
        arcStarts = [.. a.Starts.AsSpan(0, n), .. a.RowStarts().Select(start => count + start)];
        arcEntries = new int[ArrayLength.Of(2L * count)];
        int[] neighbours = new int[arcEntries.Length], next = [.. arcStarts];
        for (int j = 0; j < n; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                int back = next[n + a.Indices[k]]++;
                (neighbours[k], neighbours[back], arcEntries[k], arcEntries[back]) = (n + a.Indices[k], j, k, k);
            }
        }

        return new Graph(arcStarts, neighbours);
    }

    /// <summary>For a run of nodes, the sum over each one's arcs of entry × source[neighbour], rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int first, int count, double* source, double* result)
    {
        for (int k = 0; k < count; k++)
        {
            DoubleDouble sum = default;
            int arc = arcStarts[first + k];
            foreach (int neighbour in tree.Graph[first + k])
            {
                sum += (DoubleDouble)a.Entries[arcEntries[arc++]] * source[neighbour];
            }

            result[k] = sum.High;
        }
    }

    /// <summary>
    /// Puts row k of the matrix in the work vector, and returns where its pattern in L starts, in topological order.
    /// </summary>
    private int ScatterRow(int k)
    {
        int top = pattern.Length, arc = arcStarts[tree.Order[k]];
        visited[k] = k;
        foreach (int neighbour in tree.Graph[tree.Order[k]])
        {
            int j = tree.Positions[neighbour], length = 0;
            double entry = a.Entries[arcEntries[arc++]];
            if (j < k)
            {
                for (work[j] = entry; visited[j] != k; j = tree.Parents[j])
                {
                    (pattern[length++], visited[j]) = (j, k);
                }

                while (length > 0)
                {
                    pattern[--top] = pattern[--length];
                }
            }
        }

        return top;
    }

    /// <summary>work −= multiple × column j of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(int j, DoubleDouble multiple)
    {
        (int[] index, DoubleDouble[] column, DoubleDouble[] target) = (rows, values, work);
        for (int p = starts[j], end = ends[j]; p < end; p++)
        {
            target[index[p]] -= column[p] * multiple;
        }
    }
}
