using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;
using NwDroEngine.Lp.Sparse;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// The sparse back end. With the short columns Aₛ eliminated and the long ones Aₖ kept, it factors
/// <code>
/// [ E + Aₛ·Dₛ⁻¹·Aₛᵀ   Aₖ ]
/// [ Aₖᵀ             −Dₖ ]
/// </code>
/// which is the normal equations when nothing is kept and the augmented system when all is.
/// </summary>
internal sealed unsafe class SparseSystem : IKktSystem, IColumnSource
{
    private readonly SparseMatrix a, rows;
    private readonly int[] kept, order, positions;
    private readonly SupernodalLdl factor;

    /// <summary>1/D for an eliminated column, and 0 for a kept one.</summary>
    private readonly double* inverses;

    /// <summary>The diagonal and a right-hand side, in elimination order.</summary>
    private readonly double* diagonal, permuted;

    /// <summary>A by columns, with each row replaced by its place in the elimination order and sorted by it.</summary>
    private readonly int* sortedRows;
    private readonly double* sortedValues;

    /// <summary>For each node in elimination order, the runs of sorted entries that its column is a sum of.</summary>
    private readonly Run* runs;
    private readonly int* runStarts;

    /// <summary>For each entry of A, its index in the transpose and among the sorted entries. Only a reload needs it.</summary>
    private (int ByRow, int Sorted)[]? copies;

    public SparseSystem(SparseMatrix a, SparseMatrix rows, SparseAnalysis analysis, Arena arena, Budget budget)
    {
        (this.a, this.rows, kept, order, positions) = (a, rows, analysis.Kept, analysis.Tree.Order, analysis.Tree.Positions);
        Analysis = analysis;
        factor = new SupernodalLdl(analysis.Supernodes(budget), arena, budget);
        FactorCost = analysis.FactorCost / (1 + (20 * analysis.Tree.Entries) + (100.0 * a.EntryCount));
        inverses = arena.Uninitialized(a.ColumnCount);
        diagonal = arena.Uninitialized(order.Length);
        permuted = arena.Uninitialized(order.Length);
        sortedRows = arena.Integers(a.EntryCount);
        sortedValues = arena.Uninitialized(a.EntryCount);
        runs = (Run*)arena.Integers(ArrayLength.Of(3 * ((long)a.EntryCount + kept.Length)));
        runStarts = arena.Integers(order.Length + 1);
        ListRuns();
    }

    public SparseAnalysis Analysis { get; }

    public double FactorCost { get; }

    public void Multiply(double* x, double* result) =>
        rows.MultiplyTransposed(new Span<double>(x, a.ColumnCount), new Span<double>(result, a.RowCount));

    public void MultiplyTransposed(double* y, double* result) =>
        a.MultiplyTransposed(new Span<double>(y, a.RowCount), new Span<double>(result, a.ColumnCount));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reload(ReadOnlySpan<MatrixEntry> entries)
    {
        copies ??= FindCopies();
        foreach ((_, int k) in entries)
        {
            sortedValues[copies[k].Sorted] = rows.Entries[copies[k].ByRow] = a.Entries[k];
        }
    }

    public void Factor(double* d, double* e)
    {
        for (int j = 0, n = a.ColumnCount; j < n; j++)
        {
            inverses[j] = 1 / d[j];
        }

        for (int i = 0; i < a.RowCount; i++)
        {
            diagonal[positions[i]] = e[i];
        }

        for (int k = 0; k < kept.Length; k++)
        {
            inverses[kept[k]] = 0;
            diagonal[positions[a.RowCount + k]] = -d[kept[k]];
        }

        factor.Factor(this);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* f, double* g, double* x, double* y)
    {
        int m = a.RowCount, n = a.ColumnCount;
        double* inverse = inverses, b = permuted;
        for (int j = 0; j < n; j++)
        {
            x[j] = inverse[j] * f[j];
        }

        Multiply(x, y);
        for (int i = 0; i < m; i++)
        {
            b[positions[i]] = g[i] + y[i];
        }

        for (int k = 0; k < kept.Length; k++)
        {
            b[positions[m + k]] = f[kept[k]];
        }

        factor.Solve(b);
        for (int i = 0; i < m; i++)
        {
            y[i] = b[positions[i]];
        }

        MultiplyTransposed(y, x);
        for (int j = 0; j < n; j++)
        {
            x[j] = inverse[j] * (x[j] - f[j]);
        }

        for (int k = 0; k < kept.Length; k++)
        {
            x[kept[k]] = b[positions[m + k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddColumn(int column, double* values, int* slots)
    {
        int* index = sortedRows;
        double* entry = sortedValues;
        double sum = diagonal[column];
        for (Run* run = runs + runStarts[column], end = runs + runStarts[column + 1]; run < end; run++)
        {
            int k = run->Start;
            Debug.Assert(k < 0 ? ~k < a.EntryCount && run->End < order.Length : k <= run->End && run->End <= a.EntryCount);
            double scale = 1;
            if (run->Column >= 0)
            {
                // The run starts at this row's own entry aᵢⱼ, and adds aᵢⱼ·aₖⱼ/dⱼ for every row k from there on.
                scale = entry[k] * inverses[run->Column];
                sum += scale * entry[k++];
            }
            else if (k < 0)
            {
                // One entry of a kept column that comes later.
                values[slots[run->End]] += entry[~k];
                continue;
            }

            for (int stop = run->End; k < stop; k++)
            {
                values[slots[index[k]]] += scale * entry[k];
            }
        }

        values[slots[column]] = sum;
    }

    private (int, int)[] FindCopies()
    {
        var found = new (int, int)[a.EntryCount];
        int[] next = [.. rows.Starts], entryOfRow = new int[a.RowCount];
        for (int j = 0; j < a.ColumnCount; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                entryOfRow[a.Indices[k]] = k;
            }

            for (int at = a.Starts[j]; at < a.Starts[j + 1]; at++)
            {
                int i = order[sortedRows[at]];
                found[entryOfRow[i]] = (next[i]++, at);
            }
        }

        return found;
    }

    /// <summary>Visiting the nodes in elimination order sorts every column, and shows where each node's part of it begins.</summary>
    private void ListRuns()
    {
        int m = a.RowCount, count = 0;
        int[] next = [.. a.Starts], keptAt = new int[a.ColumnCount];
        Array.Fill(keptAt, -1);
        for (int k = 0; k < kept.Length; k++)
        {
            keptAt[kept[k]] = positions[m + k];
        }

        for (int place = 0; place < order.Length; place++)
        {
            runStarts[place] = count;
            int node = order[place];
            if (node >= m)
            {
                runs[count++] = new Run(-1, next[kept[node - m]], a.Starts[kept[node - m] + 1]);
                continue;
            }

            for (int k = rows.Starts[node]; k < rows.Starts[node + 1]; k++)
            {
                int j = rows.Indices[k], at = next[j]++;
                sortedRows[at] = place;
                sortedValues[at] = rows.Entries[k];
                if (keptAt[j] < 0 || keptAt[j] > place)
                {
                    runs[count++] = keptAt[j] < 0 ? new Run(j, at, a.Starts[j + 1]) : new Run(-1, ~at, keptAt[j]);
                }
            }
        }

        Debug.Assert(count <= a.EntryCount + kept.Length);
        runStarts[order.Length] = count;
    }

    /// <summary>
    /// Sorted entries from Start to End, of an eliminated Column or, with −1, of a kept one. A row's single entry in a
    /// kept column is (−1, ~entry, the column's place).
    /// </summary>
    private readonly record struct Run(int Column, int Start, int End);
}
