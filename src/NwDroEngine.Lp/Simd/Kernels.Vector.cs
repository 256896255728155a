using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace NwDroEngine.Lp.Simd;

/// <summary>Matrix-vector products and the triangular solves built on them.</summary>
internal sealed unsafe partial class Kernels<TLanes, V>
{
    // Columns read side by side: enough to amortise the load and store of y, few enough for the prefetcher to follow.
    private const int Streams = 16;

    // Columns of a triangle solved in scalar code between two matrix-vector products.
    private const int SolveColumns = 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(in Panel a, double scale, double* x, double* y)
    {
        nint stride = a.Stride;
        for (int first = 0, rows = a.Rows; first < a.Columns; first += Streams, x += Streams)
        {
            int columns = Math.Min(Streams, a.Columns - first);
            for (int i = 0; i < rows; i += Count)
            {
                V sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                double* entry = a.Column(first) + i;
                int j = 0, count = rows - i;
                for (; j + 4 <= columns; j += 4, entry += 4 * stride)
                {
                    sum0 = Lanes.MultiplyAdd(Lanes.Load(entry, count), Lanes.Broadcast(x[j]), sum0);
                    sum1 = Lanes.MultiplyAdd(Lanes.Load(entry + stride, count), Lanes.Broadcast(x[j + 1]), sum1);
                    sum2 = Lanes.MultiplyAdd(Lanes.Load(entry + (2 * stride), count), Lanes.Broadcast(x[j + 2]), sum2);
                    sum3 = Lanes.MultiplyAdd(Lanes.Load(entry + (3 * stride), count), Lanes.Broadcast(x[j + 3]), sum3);
                }

                for (; j < columns; j++, entry += stride)
                {
                    sum0 = Lanes.MultiplyAdd(Lanes.Load(entry, count), Lanes.Broadcast(x[j]), sum0);
                }

                AddTo(y + i, count, scale, Lanes.Plus(Lanes.Plus(sum0, sum1), Lanes.Plus(sum2, sum3)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MultiplyTransposed(in Panel a, double scale, double* x, double* y)
    {
        double* sums = stackalloc double[4];
        int rows = a.Rows, last = a.Columns - 1;
        for (int j = 0; j <= last; j += 4)
        {
            // Four dot products share each load of x. Past the last column they repeat it, and are dropped.
            double* a0 = a.Column(j), a1 = a.Column(Math.Min(j + 1, last));
            double* a2 = a.Column(Math.Min(j + 2, last)), a3 = a.Column(Math.Min(j + 3, last));
            V sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            for (int i = 0; i < rows; i += Count)
            {
                int count = rows - i;
                V factor = Lanes.Load(x + i, count);
                sum0 = Lanes.MultiplyAdd(Lanes.Load(a0 + i, count), factor, sum0);
                sum1 = Lanes.MultiplyAdd(Lanes.Load(a1 + i, count), factor, sum1);
                sum2 = Lanes.MultiplyAdd(Lanes.Load(a2 + i, count), factor, sum2);
                sum3 = Lanes.MultiplyAdd(Lanes.Load(a3 + i, count), factor, sum3);
            }

            Lanes.Sum(sum0, sum1, sum2, sum3, sums);
            if (j + 3 <= last)
            {
                (y[j], y[j + 1]) = (y[j] + (scale * sums[0]), y[j + 1] + (scale * sums[1]));
                (y[j + 2], y[j + 3]) = (y[j + 2] + (scale * sums[2]), y[j + 3] + (scale * sums[3]));
                continue;
            }

            for (int k = 0; j + k <= last; k++)
            {
                y[j + k] += scale * sums[k];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveLower(in Panel l, double* x)
    {
        Debug.Assert(l.Rows >= l.Columns, "The panel must hold its whole triangle.");
        for (int first = 0; first < l.Columns; first += SolveColumns)
        {
            int end = Math.Min(first + SolveColumns, l.Columns);
            for (int i = first + 1; i < end; i++)
            {
                double value = x[i];
                double* entry = &l.Column(first)[i];
                for (int j = first; j < i; j++, entry += l.Stride)
                {
                    value -= *entry * x[j];
                }

                x[i] = value;
            }

            Multiply(l.Slice(end, first, l.Rows - end, end - first), -1, x + first, x + end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SolveUpper(in Panel l, double* x)
    {
        Debug.Assert(l.Rows >= l.Columns, "The panel must hold its whole triangle.");
        for (int first = (l.Columns - 1) & -SolveColumns; first >= 0; first -= SolveColumns)
        {
            int end = Math.Min(first + SolveColumns, l.Columns);
            MultiplyTransposed(l.Slice(end, first, l.Rows - end, end - first), -1, x + end, x + first);
            for (int j = end - 2; j >= first; j--)
            {
                double value = x[j];
                double* column = l.Column(j);
                for (int i = end - 1; i > j; i--)
                {
                    value -= column[i] * x[i];
                }

                x[j] = value;
            }
        }
    }
}
