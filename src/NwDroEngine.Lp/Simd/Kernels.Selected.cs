using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>Matrix-vector products over all or some columns of a panel, tuned for columns that fill only a few registers.</summary>
internal sealed unsafe partial class Kernels<TLanes, V>
{
    // A strip is this many registers of a column. Their sums share each broadcast, and hide the latency of a multiply-add.
    private const int Strip = 8;

    // Columns of one strip are read in a single stream. This many are summed before they join y, which keeps the rounding small.
    private const int ShortColumns = 128;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Combine(in Panel a, int* columns, int count, double scale, double* x, double* y)
    {
        AssertSelected(a, columns, count);
        int chunk = a.Rows <= Strip * Count ? ShortColumns : Streams;
        for (int first = 0; first < count; first += chunk)
        {
            double* top = columns == null ? a.Column(first) : a.Data;
            int* listed = columns == null ? null : columns + first;
            int terms = Math.Min(chunk, count - first), i = 0;
            for (; a.Rows - i >= Strip / 2 * Count; i += Strip * Count)
            {
                CombineStrip(top + i, a.Stride, listed, terms, a.Rows - i, scale, x + first, y + i);
            }

            for (; i < a.Rows; i += 2 * Count)
            {
                CombinePair(top + i, a.Stride, listed, terms, a.Rows - i, scale, x + first, y + i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Dots(in Panel a, int* columns, int count, double scale, double* x, double* y)
    {
        AssertSelected(a, columns, count);
        double* sums = stackalloc double[4], top = a.Data;
        nint stride = a.Stride;
        (int whole, int left, int last) = (a.Rows & -Count, a.Rows & (Count - 1), count - 1);
        for (int k = 0; k <= last; k += 4)
        {
            // Four dot products share each load of x. Past the last column they repeat it, and are dropped.
            double* a0 = Selected(top, stride, columns, k), a1 = Selected(top, stride, columns, Math.Min(k + 1, last));
            double* a2 = Selected(top, stride, columns, Math.Min(k + 2, last)), a3 = Selected(top, stride, columns, Math.Min(k + 3, last));
            V factor = Lanes.Load(x + whole, left);
            V sum0 = Lanes.Times(Lanes.Load(a0 + whole, left), factor), sum1 = Lanes.Times(Lanes.Load(a1 + whole, left), factor);
            V sum2 = Lanes.Times(Lanes.Load(a2 + whole, left), factor), sum3 = Lanes.Times(Lanes.Load(a3 + whole, left), factor);
            for (nint i = 0; i < whole; i += Count)
            {
                factor = Lanes.Load(x + i);
                sum0 = Lanes.MultiplyAdd(Lanes.Load(a0 + i), factor, sum0);
                sum1 = Lanes.MultiplyAdd(Lanes.Load(a1 + i), factor, sum1);
                sum2 = Lanes.MultiplyAdd(Lanes.Load(a2 + i), factor, sum2);
                sum3 = Lanes.MultiplyAdd(Lanes.Load(a3 + i), factor, sum3);
            }

            Lanes.Sum(sum0, sum1, sum2, sum3, sums);
            if (k + 3 <= last)
            {
                (y[k], y[k + 1], y[k + 2], y[k + 3]) = (scale * sums[0], scale * sums[1], scale * sums[2], scale * sums[3]);
                continue;
            }

            for (int lane = 0; k + lane <= last; lane++)
            {
                y[k + lane] = scale * sums[lane];
            }
        }
    }

    // The second half of a short strip ends at the last row. Where the halves overlap they hold the same sums, and all of y is read
    // before any is written, so no mask is needed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CombineStrip(double* top, nint stride, int* columns, nint count, int rows, double scale, double* x, double* y)
    {
        nint half = Math.Min(Strip / 2 * Count, rows - (Strip / 2 * Count));
        V sum0 = default, sum1 = default, sum2 = default, sum3 = default, sum4 = default, sum5 = default, sum6 = default, sum7 = default;
        for (nint k = 0; k < count; k++)
        {
            double* front = Selected(top, stride, columns, k), back = front + half;
            V factor = Lanes.Broadcast(x[k]);
            sum0 = Lanes.MultiplyAdd(Lanes.Load(front), factor, sum0);
            sum1 = Lanes.MultiplyAdd(Lanes.Load(front + Count), factor, sum1);
            sum2 = Lanes.MultiplyAdd(Lanes.Load(front + (2 * Count)), factor, sum2);
            sum3 = Lanes.MultiplyAdd(Lanes.Load(front + (3 * Count)), factor, sum3);
            sum4 = Lanes.MultiplyAdd(Lanes.Load(back), factor, sum4);
            sum5 = Lanes.MultiplyAdd(Lanes.Load(back + Count), factor, sum5);
            sum6 = Lanes.MultiplyAdd(Lanes.Load(back + (2 * Count)), factor, sum6);
            sum7 = Lanes.MultiplyAdd(Lanes.Load(back + (3 * Count)), factor, sum7);
        }

        V by = Lanes.Broadcast(scale);
        double* end = y + half;
        sum4 = Lanes.MultiplyAdd(sum4, by, Lanes.Load(end));
        sum5 = Lanes.MultiplyAdd(sum5, by, Lanes.Load(end + Count));
        sum6 = Lanes.MultiplyAdd(sum6, by, Lanes.Load(end + (2 * Count)));
        sum7 = Lanes.MultiplyAdd(sum7, by, Lanes.Load(end + (3 * Count)));
        Lanes.Store(Lanes.MultiplyAdd(sum0, by, Lanes.Load(y)), y);
        Lanes.Store(Lanes.MultiplyAdd(sum1, by, Lanes.Load(y + Count)), y + Count);
        Lanes.Store(Lanes.MultiplyAdd(sum2, by, Lanes.Load(y + (2 * Count))), y + (2 * Count));
        Lanes.Store(Lanes.MultiplyAdd(sum3, by, Lanes.Load(y + (3 * Count))), y + (3 * Count));
        Lanes.Store(sum4, end);
        Lanes.Store(sum5, end + Count);
        Lanes.Store(sum6, end + (2 * Count));
        Lanes.Store(sum7, end + (3 * Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CombinePair(double* top, nint stride, int* columns, nint count, int rows, double scale, double* x, double* y)
    {
        V sum0 = default, sum1 = default;
        for (nint k = 0; k < count; k++)
        {
            double* entry = Selected(top, stride, columns, k);
            V factor = Lanes.Broadcast(x[k]);
            sum0 = Lanes.MultiplyAdd(Lanes.Load(entry, rows), factor, sum0);
            sum1 = Lanes.MultiplyAdd(Lanes.Load(entry + Count, rows - Count), factor, sum1);
        }

        AddTo(y, rows, scale, sum0);
        AddTo(y + Count, rows - Count, scale, sum1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Selected(double* top, nint stride, int* columns, nint k) => top + ((columns == null ? k : columns[k]) * stride);

    [Conditional("DEBUG")]
    private static void AssertSelected(in Panel a, int* columns, int count)
    {
        for (int k = 0; k < count; k++)
        {
            Debug.Assert((uint)(columns == null ? k : columns[k]) < (uint)a.Columns, "The column must be in the panel.");
        }
    }

    // A masked store cannot be forwarded to the load that soon follows it, so whole registers are stored plainly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(double* y, int count, double scale, V sum)
    {
        if (count >= Count)
        {
            Lanes.Store(Lanes.MultiplyAdd(sum, Lanes.Broadcast(scale), Lanes.Load(y)), y);
        }
        else if (count > 0)
        {
            Lanes.Store(Lanes.MultiplyAdd(sum, Lanes.Broadcast(scale), Lanes.Load(y, count)), y, count);
        }
    }
}
