namespace NwDroEngine.Lp.Simd;

/// <summary>A column-major view of a dense matrix in pinned memory.</summary>
internal readonly unsafe struct Panel(double* data, int rows, int columns, int stride)
{
    public readonly double* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;

    /// <summary>The distance between the starts of neighbouring columns.</summary>
    public readonly nint Stride = stride;

    public ref double this[int row, int column] => ref Data[row + (column * Stride)];

    public double* Column(int column) => Data + (column * Stride);

    public Panel Slice(int row, int column, int rows, int columns) => new(Column(column) + row, rows, columns, (int)Stride);

    public void Clear()
    {
        for (int j = 0; j < Columns; j++)
        {
            new Span<double>(Column(j), Rows).Clear();
        }
    }
}
