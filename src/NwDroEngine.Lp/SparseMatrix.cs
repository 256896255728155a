using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp;

/// <summary>An immutable matrix in compressed-column form: rows ascend within a column, and no entry is zero.</summary>
public sealed class SparseMatrix
{
    /// <summary>Takes ownership of arrays that are already in canonical form.</summary>
    internal SparseMatrix(int rowCount, int[] starts, int[] indices, double[] entries)
    {
        RowCount = rowCount;
        Starts = starts;
        Indices = indices;
        Entries = entries;
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount => Starts.Length - 1;

    /// <summary>Column j holds the entries from <c>ColumnStarts[j]</c> up to <c>ColumnStarts[j + 1]</c>.</summary>
    public ReadOnlySpan<int> ColumnStarts => Starts;

    /// <summary>The row of each entry.</summary>
    public ReadOnlySpan<int> RowIndices => Indices.AsSpan(0, EntryCount);

    /// <summary>The value of each entry.</summary>
    public ReadOnlySpan<double> Values => Entries.AsSpan(0, EntryCount);

    internal int EntryCount => Starts[^1];

    internal int[] Starts { get; }

    internal int[] Indices { get; }

    internal double[] Entries { get; }

    /// <summary>Copies a matrix from compressed columns. Rows may come in any order; repeated entries add up.</summary>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="columnStarts">Where each column starts, followed by the number of entries.</param>
    /// <param name="rowIndices">The zero-based row of each entry.</param>
    /// <param name="values">The value of each entry.</param>
    /// <exception cref="ArgumentException">The arrays disagree, an index is out of range or a value is not finite.</exception>
    public static SparseMatrix FromColumns(
        int rowCount, ReadOnlySpan<int> columnStarts, ReadOnlySpan<int> rowIndices, ReadOnlySpan<double> values)
    {
        if (columnStarts.IsEmpty || columnStarts[0] != 0 || columnStarts[^1] != rowIndices.Length)
        {
            throw new ArgumentException("Column starts must run from 0 to the number of entries.", nameof(columnStarts));
        }

        var columns = new int[rowIndices.Length];
        for (int j = 0; j + 1 < columnStarts.Length; j++)
        {
            if (columnStarts[j + 1] < columnStarts[j] || columnStarts[j + 1] > columns.Length)
            {
                throw new ArgumentException($"Column starts must not decrease, but do after column {j}.", nameof(columnStarts));
            }

            columns.AsSpan(columnStarts[j]..columnStarts[j + 1]).Fill(j);
        }

        return FromEntries(rowCount, columnStarts.Length - 1, rowIndices, columns, values);
    }

    /// <summary>Copies a matrix from (row, column, value) triplets in any order. Repeated entries add up.</summary>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="columnCount">The number of columns.</param>
    /// <param name="rowIndices">The zero-based row of each entry.</param>
    /// <param name="columnIndices">The zero-based column of each entry.</param>
    /// <param name="values">The value of each entry.</param>
    /// <exception cref="ArgumentException">The arrays disagree, an index is out of range or a value is not finite.</exception>
    public static SparseMatrix FromEntries(
        int rowCount, int columnCount, ReadOnlySpan<int> rowIndices, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        if (rowIndices.Length != values.Length || columnIndices.Length != values.Length)
        {
            throw new ArgumentException(
                $"There are {values.Length} values for {rowIndices.Length} rows and {columnIndices.Length} columns.", nameof(values));
        }

        for (int k = 0; k < values.Length; k++)
        {
            if ((uint)rowIndices[k] >= (uint)rowCount || (uint)columnIndices[k] >= (uint)columnCount)
            {
                throw new ArgumentException(
                    $"Entry {k}, at row {rowIndices[k]} and column {columnIndices[k]}, is outside the {rowCount} by {columnCount} matrix.",
                    (uint)rowIndices[k] >= (uint)rowCount ? nameof(rowIndices) : nameof(columnIndices));
            }
        }

        // Bucketing by row and then transposing sorts each column, which puts repeats side by side.
        int[] starts = BucketStarts(rowIndices, rowCount);
        int[] next = [.. starts];
        var byRow = new SparseMatrix(columnCount, starts, new int[values.Length], new double[values.Length]);
        for (int k = 0; k < values.Length; k++)
        {
            int at = next[rowIndices[k]]++;
            byRow.Indices[at] = columnIndices[k];
            byRow.Entries[at] = values[k];
        }

        SparseMatrix matrix = byRow.Transpose();
        matrix.MergeRepeats(nameof(values));
        return matrix;
    }

    /// <summary>Copies the nonzero entries of a dense matrix.</summary>
    /// <param name="values">The matrix, indexed by row and column.</param>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public static SparseMatrix FromDense(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        int m = values.GetLength(0), n = values.GetLength(1);
        var matrix = new SparseMatrix(m, new int[n + 1], new int[values.Length], new double[values.Length]);
        for (int j = 0, at = 0; j < n; j++)
        {
            for (int i = 0; i < m; i++, at++)
            {
                matrix.Indices[at] = i;
                matrix.Entries[at] = values[i, j];
            }

            matrix.Starts[j + 1] = at;
        }

        matrix.MergeRepeats(nameof(values));
        return matrix;
    }

    internal ReadOnlySpan<int> RowsOf(int column) => Indices.AsSpan(Starts[column], CountOf(column));

    internal ReadOnlySpan<double> ValuesOf(int column) => Entries.AsSpan(Starts[column], CountOf(column));

    internal int CountOf(int column) => Starts[column + 1] - Starts[column];

    /// <summary>How many columns have more than this many entries.</summary>
    internal int CountLonger(long length)
    {
        int count = 0;
        for (int j = 0; j < ColumnCount; j++)
        {
            count += CountOf(j) > length ? 1 : 0;
        }

        return count;
    }

    /// <summary>The column starts of the transpose.</summary>
    internal int[] RowStarts() => BucketStarts(RowIndices, RowCount);

    internal SparseMatrix Transpose()
    {
        int[] starts = RowStarts();
        int[] next = [.. starts];
        var indices = new int[EntryCount];
        var entries = new double[EntryCount];
        for (int j = 0; j < ColumnCount; j++)
        {
            for (int k = Starts[j]; k < Starts[j + 1]; k++)
            {
                int at = next[Indices[k]]++;
                indices[at] = j;
                entries[at] = Entries[k];
            }
        }

        return new SparseMatrix(ColumnCount, starts, indices, entries);
    }

    /// <summary>result = Aᵀy. A·x is the same call on the transpose: a gather runs faster than a scatter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal unsafe void MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result)
    {
        y = y[..RowCount];
        result = result[..ColumnCount];
        fixed (int* starts = Starts, indices = Indices)
        fixed (double* entries = Entries, source = y)
        {
            for (int j = 0, k = 0; j < result.Length; j++)
            {
                double sum = 0;
                for (int end = starts[j + 1]; k < end; k++)
                {
                    Debug.Assert((uint)indices[k] < y.Length);
                    sum += entries[k] * source[indices[k]];
                }

                result[j] = sum;
            }
        }
    }

    /// <summary>Where each key's items start once they are sorted by key, followed by their number.</summary>
    internal static int[] BucketStarts(ReadOnlySpan<int> keys, int bucketCount)
    {
        var starts = new int[bucketCount + 1];
        foreach (int key in keys)
        {
            starts[key + 1]++;
        }

        for (int i = 0; i < bucketCount; i++)
        {
            starts[i + 1] += starts[i];
        }

        return starts;
    }

    private void MergeRepeats(string argument)
    {
        for (int j = 0, k = 0, kept = 0; j < ColumnCount; j++)
        {
            for (int end = Starts[j + 1]; k < end;)
            {
                int row = Indices[k];
                double sum = 0;
                for (; k < end && Indices[k] == row; k++)
                {
                    sum += Entries[k];
                }

                if (!double.IsFinite(sum))
                {
                    throw new ArgumentException(
                        string.Create(
                            CultureInfo.InvariantCulture, $"The coefficient at row {row}, column {j} is {sum}; it must be finite."),
                        argument);
                }

                if (sum != 0)
                {
                    Indices[kept] = row;
                    Entries[kept++] = sum;
                }
            }

            Starts[j + 1] = kept;
        }
    }
}
