namespace NwDroEngine.Lp.Presolve;

/// <summary>An entry of a row or column: the index at which it crosses, and its value.</summary>
internal readonly record struct Term(int Index, double Value);

/// <summary>A sparse matrix that can be edited: each entry is linked into its row and its column.</summary>
internal sealed class LinkedMatrix
{
    private const int None = -1;

    private readonly int[] rowHeads, columnHeads;
    private Entry[] entries;
    private int used;

    public LinkedMatrix(SparseMatrix a)
    {
        (rowHeads, columnHeads) = (new int[a.RowCount], new int[a.ColumnCount]);
        (RowCounts, ColumnCounts) = (new int[a.RowCount], new int[a.ColumnCount]);
        Array.Fill(rowHeads, None);
        Array.Fill(columnHeads, None);
        entries = GC.AllocateUninitializedArray<Entry>(ArrayLength.Of((9L * a.EntryCount / 8) + 16));

        // Inserting at the heads, last entry first, leaves every list ascending in index and in memory order.
        for (int j = a.ColumnCount - 1; j >= 0; j--)
        {
            for (int k = a.Starts[j + 1] - 1; k >= a.Starts[j]; k--)
            {
                Link(k, a.Indices[k], j, a.Entries[k]);
            }
        }

        used = a.EntryCount;
    }

    public int[] RowCounts { get; }

    public int[] ColumnCounts { get; }

    public Line Row(int i) => new(entries, rowHeads[i], RowCounts[i], isRow: true);

    public Line Column(int j) => new(entries, columnHeads[j], ColumnCounts[j], isRow: false);

    public void ClearRow(int i)
    {
        while (rowHeads[i] != None)
        {
            Unlink(rowHeads[i]);
        }
    }

    public void ClearColumn(int j)
    {
        while (columnHeads[j] != None)
        {
            Unlink(columnHeads[j]);
        }
    }

    public void ScaleRow(int i, double factor)
    {
        for (int e = rowHeads[i]; e != None; e = entries[e].NextInRow)
        {
            entries[e].Value *= factor;
        }
    }

    /// <summary>Adds to entry (i, j). A sum that cancels to rounding error leaves the matrix.</summary>
    public void Add(int i, int j, double change)
    {
        bool byRow = RowCounts[i] < ColumnCounts[j];
        int e = byRow ? rowHeads[i] : columnHeads[j];
        while (e != None && (entries[e].Row != i || entries[e].Column != j))
        {
            e = byRow ? entries[e].NextInRow : entries[e].NextInColumn;
        }

        if (e == None)
        {
            if (used == entries.Length)
            {
                Array.Resize(ref entries, ArrayLength.Of(3L * used / 2));
            }

            Link(used++, i, j, change);
        }
        else if (Math.Abs(entries[e].Value += change) <= 1e-13 * Math.Abs(change))
        {
            Unlink(e);
        }
    }

    private void Link(int e, int i, int j, double value)
    {
        ref Entry entry = ref entries[e];
        (entry.Value, entry.Row, entry.Column) = (value, i, j);
        (entry.NextInRow, entry.NextInColumn, entry.BeforeInRow, entry.BeforeInColumn) = (rowHeads[i], columnHeads[j], None, None);
        if (RowCounts[i]++ > 0)
        {
            entries[rowHeads[i]].BeforeInRow = e;
        }

        if (ColumnCounts[j]++ > 0)
        {
            entries[columnHeads[j]].BeforeInColumn = e;
        }

        rowHeads[i] = columnHeads[j] = e;
    }

    private void Unlink(int e)
    {
        ref Entry entry = ref entries[e];
        (entry.BeforeInRow == None ? ref rowHeads[entry.Row] : ref entries[entry.BeforeInRow].NextInRow) = entry.NextInRow;
        (entry.BeforeInColumn == None ? ref columnHeads[entry.Column] : ref entries[entry.BeforeInColumn].NextInColumn) =
            entry.NextInColumn;
        if (entry.NextInRow != None)
        {
            entries[entry.NextInRow].BeforeInRow = entry.BeforeInRow;
        }

        if (entry.NextInColumn != None)
        {
            entries[entry.NextInColumn].BeforeInColumn = entry.BeforeInColumn;
        }

        RowCounts[entry.Row]--;
        ColumnCounts[entry.Column]--;
    }

    internal struct Entry
    {
        public double Value;
        public int Row, Column, NextInRow, NextInColumn, BeforeInRow, BeforeInColumn;
    }

    /// <summary>A row or column, to be walked with foreach while the matrix stands still.</summary>
    internal struct Line(Entry[] entries, int head, int count, bool isRow)
    {
        private int next = head;

        public Term Current { get; private set; }

        public readonly Term First => new(isRow ? entries[next].Column : entries[next].Row, entries[next].Value);

        public readonly Line GetEnumerator() => this;

        public bool MoveNext()
        {
            if (next == None)
            {
                return false;
            }

            ref Entry entry = ref entries[next];
            Current = new Term(isRow ? entry.Column : entry.Row, entry.Value);
            next = isRow ? entry.NextInRow : entry.NextInColumn;
            return true;
        }

        public readonly Term[] ToArray()
        {
            Term[] terms = count == 0 ? [] : new Term[count];
            int k = 0;
            foreach (Term term in this)
            {
                terms[k++] = term;
            }

            return terms;
        }
    }
}
