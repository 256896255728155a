using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NwDroEngine.Transport;

/// <summary>
/// One pass over the cost matrix for the entries of least reduced cost cᵢⱼ − uᵢ − vⱼ: several in each row, and one in each column.
/// </summary>
internal sealed class Pricing
{
    private readonly double[] _columnDuals, _columnLeast;
    private readonly Entry[] _columnBest, _rowBest;
    private readonly double _threshold;

    /// <param name="columnDuals">The duals v, padded like a row of costs.</param>
    /// <param name="perRow">How many entries each row gives at most.</param>
    /// <param name="threshold">Only reduced costs below this count.</param>
    public Pricing(double[] columnDuals, int perRow, double threshold)
    {
        (_columnDuals, _threshold, _rowBest) = (columnDuals, threshold, new Entry[perRow]);
        (_columnLeast, _columnBest) = (new double[columnDuals.Length], new Entry[columnDuals.Length]);
        _columnLeast.AsSpan().Fill(threshold);
    }

    /// <summary>The best entry of each column that has one, unless its row has given it already.</summary>
    public IEnumerable<Entry> ColumnEntries => _columnBest.Where((entry, j) => _columnLeast[j] < _threshold && entry.Row >= 0);

    /// <summary>minⱼ cⱼ − vⱼ: the greatest dual that a row can have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RowDual(ReadOnlySpan<double> costs, ReadOnlySpan<double> columnDuals)
    {
        ReadOnlySpan<Vector<double>> c = Vectors(costs), v = Vectors(columnDuals);
        var least = new Vector<double>(double.PositiveInfinity);
        for (int k = 0; k < c.Length; k += 2)
        {
            least = Vector.MinNative(least, Vector.MinNative(c[k] - v[k], c[k + 1] - v[k + 1]));
        }

        double dual = least[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            dual = Math.Min(dual, least[lane]);
        }

        return dual;
    }

    /// <summary>vⱼ = min(vⱼ, cⱼ − u): lowers the columns' duals until a row with the dual u is feasible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LowerColumnDuals(ReadOnlySpan<double> costs, double rowDual, Span<double> columnDuals)
    {
        ReadOnlySpan<Vector<double>> c = Vectors(costs);
        Span<Vector<double>> v = MemoryMarshal.Cast<double, Vector<double>>(columnDuals);
        for (int k = 0; k < c.Length; k++)
        {
            v[k] = Vector.MinNative(v[k], c[k] - new Vector<double>(rowDual));
        }
    }

    /// <summary>Prices a row, and returns its best entries, the best first. They are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Entry> Scan(int row, ReadOnlySpan<double> costs, double rowDual)
    {
        // Each row starts elsewhere (Fibonacci hashing), or where costs tie they would all choose the same columns.
        int pairs = costs.Length / (2 * Vector<double>.Count), found = 0;
        int start = 2 * (int)((ulong)((uint)row * 0x9E3779B9) * (uint)pairs >> 32);
        double cutOff = _threshold;
        for (int part = 0; part < 2; part++)
        {
            (int first, int end) = part == 0 ? (start, 2 * pairs) : (0, start);
            for (int k = first; (k = NextBelow(costs, rowDual, cutOff, k, end)) < end; k += 2)
            {
                for (int j = k * Vector<double>.Count; j < (k + 2) * Vector<double>.Count; j++)
                {
                    double reduced = costs[j] - rowDual - _columnDuals[j];
                    if (reduced < _columnLeast[j])
                    {
                        (_columnLeast[j], _columnBest[j]) = (reduced, new Entry(row, j, costs[j], reduced));
                    }

                    if (reduced < cutOff)
                    {
                        found = Insert(new Entry(row, j, costs[j], reduced), found);
                        cutOff = found == _rowBest.Length ? _rowBest[found - 1].Reduced : cutOff;
                    }
                }
            }
        }

        foreach (Entry entry in _rowBest.AsSpan(0, found))
        {
            _columnBest[entry.Column] = _columnBest[entry.Column].Row == row ? entry with { Row = -1 } : _columnBest[entry.Column];
        }

        return _rowBest.AsSpan(0, found);
    }

    private static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>The next pair of vectors with a reduced cost below the row's cut-off or below the least in its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NextBelow(ReadOnlySpan<double> costs, double rowDual, double cutOff, int k, int end)
    {
        ReadOnlySpan<Vector<double>> c =
            Vectors(costs)[..end], v = Vectors(_columnDuals)[..end], least = Vectors(_columnLeast)[..end];
        Vector<double> u = new(rowDual), limit = new(cutOff);
        for (; k + 1 < c.Length; k += 2)
        {
            Vector<long> below = Vector.LessThan(c[k] - u - v[k], Vector.MaxNative(limit, least[k]))
                | Vector.LessThan(c[k + 1] - u - v[k + 1], Vector.MaxNative(limit, least[k + 1]));
            if (below != Vector<long>.Zero)
            {
                break;
            }
        }

        return k;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Insert(Entry entry, int count)
    {
        int place = Math.Min(count, _rowBest.Length - 1);
        for (; place > 0 && entry.Reduced < _rowBest[place - 1].Reduced; place--)
        {
            _rowBest[place] = _rowBest[place - 1];
        }

        _rowBest[place] = entry;
        return Math.Min(count + 1, _rowBest.Length);
    }

    internal readonly record struct Entry(int Row, int Column, double Cost, double Reduced);
}
