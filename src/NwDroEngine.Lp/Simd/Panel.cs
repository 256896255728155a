using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>A column-major view of a dense matrix in pinned memory.</summary>
internal readonly unsafe struct Panel(double* data, int rows, int columns, int stride)
{
    public readonly double* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;

    /// <summary>The distance between the starts of neighbouring columns.</summary>
    public readonly nint Stride = stride;

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((uint)row < (uint)Rows && (uint)column < (uint)Columns, "The entry must be in the panel.");
            return ref Data[row + (column * Stride)];
        }
    }

    /// <summary>The start of a column, or of the one after the last, which only an empty slice may have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Column(int column)
    {
        Debug.Assert((uint)column <= (uint)Columns, "The column must be in the panel.");
        return Data + (column * Stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Panel Slice(int row, int column, int rows, int columns)
    {
        Debug.Assert(
            (row | rows | columns) >= 0 && row + rows <= Rows && column + columns <= Columns, "The slice must be in the panel.");
        return new(Column(column) + row, rows, columns, (int)Stride);
    }

    public void Clear()
    {
        for (int j = 0; j < Columns; j++)
        {
            new Span<double>(Column(j), Rows).Clear();
        }
    }
}
