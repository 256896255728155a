using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>Recursive LDLᵀ: halving the columns leaves almost all of the work to the matrix product.</summary>
internal sealed unsafe partial class Kernels<TLanes, V>
{
    // Up to this many columns a column-by-column sweep beats packing for a product.
    private const int LeafColumns = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Factor(in Panel a, double* pivots, double* scratch)
    {
        Debug.Assert(a.Rows >= a.Columns, "The panel must hold its whole triangle.");
        if (a.Columns <= LeafColumns)
        {
            FactorLeaf(a, pivots, scratch);
            return;
        }

        // The split keeps the right half on the left half's alignment.
        int left = Arena.Padded(a.Columns / 2), right = a.Columns - left;
        Panel rest = a.Slice(left, left, a.Rows - left, right), below = a.Slice(left, 0, a.Rows - left, left);
        Factor(a.Slice(0, 0, a.Rows, left), pivots, scratch);
        SubtractProduct(rest, below, pivots, below.Slice(0, 0, right, left), lowerOnly: true, scratch);
        Factor(rest, pivots + left, scratch);
    }

    /// <summary>Left-looking: dⱼ = aⱼⱼ − Σₖ lⱼₖ²dₖ, and lᵢⱼ = (aᵢⱼ − Σₖ lᵢₖdₖlⱼₖ)/dⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FactorLeaf(in Panel a, double* pivots, double* row)
    {
        nint stride = a.Stride;
        for (int j = 0, rows = a.Rows; j < a.Columns; j++)
        {
            double* column = a.Column(j);
            double pivot = column[j];
            for (int k = 0; k < j; k++)
            {
                row[k] = -a[j, k] * pivots[k];
                pivot += row[k] * a[j, k];
            }

            pivots[j] = pivot = Pivot.Guard(pivot, pivots[j]);
            V inverse = Lanes.Broadcast(1 / pivot);

            // Starting on a register boundary lets each load meet an earlier store whole. What lands above the diagonal is unused.
            for (int i = (j + 1) & -Count; i < rows; i += 2 * Count)
            {
                int count = rows - i;
                V upper = Lanes.Load(column + i, count), lower = Lanes.Load(column + i + Count, count - Count);
                double* entry = a.Data + i;
                for (int k = 0; k < j; k++, entry += stride)
                {
                    V factor = Lanes.Broadcast(row[k]);
                    upper = Lanes.MultiplyAdd(Lanes.Load(entry, count), factor, upper);
                    lower = Lanes.MultiplyAdd(Lanes.Load(entry + Count, count - Count), factor, lower);
                }

                Lanes.Store(Lanes.Times(upper, inverse), column + i, count);
                Lanes.Store(Lanes.Times(lower, inverse), column + i + Count, count - Count);
            }
        }
    }
}
