using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>The matrix product, after Goto and van de Geijn: pack for the caches, then sweep a register tile.</summary>
internal sealed unsafe partial class Kernels<TLanes, V> : Kernels
    where TLanes : struct, ILanes<V>
    where V : unmanaged
{
    // Packing A costs about as much as one pass over it, and repays that only when many column tiles reread it.
    private const int PackingColumns = 8 * TileColumns;

    public override int Width => Count;

    private static TLanes Lanes => default;

    private static int Count => sizeof(V) / sizeof(double);

    private static int TileRows => 2 * Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SubtractProduct(in Panel c, in Panel a, double* d, in Panel b, bool lowerOnly, double* scratch)
    {
        Debug.Assert(a.Rows >= c.Rows && b.Rows >= c.Columns && b.Columns >= a.Columns, "A and B must cover C, at one depth.");
        for (int j = 0; j < c.Columns; j += BlockColumns)
        {
            int columns = Math.Min(BlockColumns, c.Columns - j);
            for (int k = 0; k < a.Columns; k += BlockDepth)
            {
                int depth = Math.Min(BlockDepth, a.Columns - k);
                double* packedA = scratch + Arena.Padded((columns + TileColumns) * depth);
                PackColumns(b.Slice(j, k, columns, depth), d + k, scratch);
                for (int i = lowerOnly ? j : 0; i < c.Rows; i += BlockRows)
                {
                    int rows = Math.Min(BlockRows, c.Rows - i);
                    Debug.Assert(
                        packedA - scratch + ((rows + TileRows - 1) / TileRows * TileRows * depth)
                            <= ScratchSize(Math.Max(c.Rows, c.Columns), a.Columns),
                        "The packed blocks must fit the scratch space.");
                    int diagonal = lowerOnly ? j - i : -BlockColumns;
                    SubtractBlock(c.Slice(i, j, rows, columns), a.Slice(i, k, rows, depth), scratch, diagonal, packedA);
                }
            }
        }
    }

    /// <summary>One cache block. Column j needs only the rows from j + <paramref name="diagonal"/> down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractBlock(in Panel c, in Panel a, double* packedB, int diagonal, double* packedA)
    {
        // Strips from this row on are read from the packed copy. A ragged last strip always is, so no load overruns A.
        int depth = a.Columns, packedFrom = c.Columns >= PackingColumns ? 0 : c.Rows / TileRows * TileRows;
        PackRows(a.Slice(packedFrom, 0, c.Rows - packedFrom, depth), packedA);
        for (int j = 0; j < c.Columns; j += TileColumns, packedB += TileColumns * depth)
        {
            int columns = Math.Min(TileColumns, c.Columns - j);
            for (int i = Math.Max(0, j + diagonal) / TileRows * TileRows; i < c.Rows; i += TileRows)
            {
                double* strip = i < packedFrom ? a.Data + i : packedA + ((i - packedFrom) * depth);
                nint stride = i < packedFrom ? a.Stride : TileRows;
                if (c.Rows - i <= Count)
                {
                    Tile<Short>(c.Column(j) + i, c.Stride, c.Rows - i, columns, strip, stride, packedB, depth);
                }
                else if (j + diagonal >= i + Count)
                {
                    Tile<Short>(
                        c.Column(j) + i + Count, c.Stride, c.Rows - i - Count, columns, strip + Count, stride, packedB, depth);
                }
                else
                {
                    Tile<Tall>(c.Column(j) + i, c.Stride, c.Rows - i, columns, strip, stride, packedB, depth);
                }
            }
        }
    }

    /// <summary>The register tile: six columns of one or two registers, each a sum of <paramref name="depth"/> terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile<THeight>(double* c, nint cStride, int rows, int columns, double* a, nint aStride, double* b, int depth)
        where THeight : struct
    {
        V upper0 = default, upper1 = default, upper2 = default, upper3 = default, upper4 = default, upper5 = default;
        V lower0 = default, lower1 = default, lower2 = default, lower3 = default, lower4 = default, lower5 = default;
        for (double* end = b + (depth * TileColumns); b < end; a += aStride, b += TileColumns)
        {
            V upper = Lanes.Load(a), lower = typeof(THeight) == typeof(Tall) ? Lanes.Load(a + Count) : default;
            Accumulate<THeight>(upper, lower, b + 0, ref upper0, ref lower0);
            Accumulate<THeight>(upper, lower, b + 1, ref upper1, ref lower1);
            Accumulate<THeight>(upper, lower, b + 2, ref upper2, ref lower2);
            Accumulate<THeight>(upper, lower, b + 3, ref upper3, ref lower3);
            Accumulate<THeight>(upper, lower, b + 4, ref upper4, ref lower4);
            Accumulate<THeight>(upper, lower, b + 5, ref upper5, ref lower5);
        }

        Subtract<THeight>(c, rows, upper0, lower0);
        Subtract<THeight>(c + cStride, columns > 1 ? rows : 0, upper1, lower1);
        Subtract<THeight>(c + (2 * cStride), columns > 2 ? rows : 0, upper2, lower2);
        Subtract<THeight>(c + (3 * cStride), columns > 3 ? rows : 0, upper3, lower3);
        Subtract<THeight>(c + (4 * cStride), columns > 4 ? rows : 0, upper4, lower4);
        Subtract<THeight>(c + (5 * cStride), columns > 5 ? rows : 0, upper5, lower5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<THeight>(V upper, V lower, double* b, ref V upperSum, ref V lowerSum)
        where THeight : struct
    {
        V factor = Lanes.Broadcast(*b);
        upperSum = Lanes.MultiplyAdd(upper, factor, upperSum);
        if (typeof(THeight) == typeof(Tall))
        {
            lowerSum = Lanes.MultiplyAdd(lower, factor, lowerSum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<THeight>(double* c, int rows, V upper, V lower)
        where THeight : struct
    {
        if (rows > 0)
        {
            Lanes.Store(Lanes.Minus(Lanes.Load(c, rows), upper), c, rows);
            if (typeof(THeight) == typeof(Tall))
            {
                Lanes.Store(Lanes.Minus(Lanes.Load(c + Count, rows - Count), lower), c + Count, rows - Count);
            }
        }
    }

    /// <summary>Copies A as strips one tile high, in the order that the tile reads them, padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackRows(in Panel a, double* packed)
    {
        int rows = a.Rows, depth = a.Columns;
        for (int k = 0; k < depth && rows > 0; k++)
        {
            double* source = a.Column(k), target = packed + (k * TileRows);
            for (int i = 0; i < rows; i += TileRows, target += TileRows * depth)
            {
                Lanes.Store(Lanes.Load(source + i, rows - i), target);
                Lanes.Store(Lanes.Load(source + i + Count, rows - i - Count), target + Count);
            }
        }
    }

    /// <summary>
    /// Copies B·diag(d) as strips one tile wide. A register may spill past six lanes; the next store covers the spill.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackColumns(in Panel b, double* d, double* packed)
    {
        nint stride = b.Stride;
        for (int j = 0, depth = b.Columns; j < b.Rows; j += TileColumns)
        {
            int count = Math.Min(TileColumns, b.Rows - j);
            double* source = b.Data + j;
            for (int k = 0; k < depth; k++, source += stride, packed += TileColumns)
            {
                V scale = Lanes.Broadcast(d[k]);
                for (int lane = 0; lane < TileColumns; lane += Count)
                {
                    Lanes.Store(Lanes.Times(Lanes.Load(source + lane, count - lane), scale), packed + lane);
                }
            }
        }
    }

    private struct Tall;

    private struct Short;
}
