using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NwDroEngine.Transport;

/// <summary>
/// The cost matrix (distance / reach)ᵖ, computed a row at a time so that it never stands in memory. For p = ∞ a cost is 0 within
/// the reach. No cost exceeds <see cref="Ceiling"/>.
/// </summary>
internal sealed class CostRows
{
    /// <summary>More than it costs to leave weight unmoved at both ends, so that no optimal plan uses such a move.</summary>
    public const double Ceiling = 3;

    // Vectors of columns whose distances are summed side by side, to hide the latency of an addition.
    private const int Tile = 4;

    private readonly GroundNorm _norm;
    private readonly double _order, _reach, _scale;
    private readonly int _dimension, _count;

    // The columns' points: for each tile, for each coordinate, its vectors.
    private readonly double[] _columns;
    private readonly double[] _row;

    public CostRows(PointSet columns, GroundNorm norm, double order, double reach)
    {
        // A power of two scales exactly, and keeps the squares of distances near the reach from overflow and underflow.
        _scale = Math.ScaleB(1, Math.Clamp(-Math.ILogB(reach), -1000, 1000));
        (_norm, _order, _reach, _dimension, _count) = (norm, order, reach, columns.Dimension, columns.Count);
        int width = Tile * Vector<double>.Count;
        _row = new double[(_count + width - 1) / width * width];
        _columns = new double[checked(_row.Length * _dimension)];
        for (int j = 0; j < _count; j++)
        {
            ReadOnlySpan<double> point = columns[j];
            for (int k = 0; k < point.Length; k++)
            {
                _columns[(j / width * _dimension + k) * width + j % width] = Scaled(point[k]);
            }
        }
    }

    /// <summary>The length of a row: the columns, and padding up to whole vectors.</summary>
    public int PaddedCount => _row.Length;

    /// <summary>The cost of one move.</summary>
    public double Of(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double ratio = Ground.Distance(from, to, _norm) / _reach;
        return double.IsFinite(_order) ? Math.Min(Math.Pow(ratio, _order), Ceiling) : ratio <= 1 ? 0 : Ceiling;
    }

    /// <summary>The costs from a point to every column, valid until the next call. The padding is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Row(ReadOnlySpan<double> point)
    {
        Span<Vector<double>> row = MemoryMarshal.Cast<double, Vector<double>>(_row.AsSpan());
        Span<double> scaled = point.Length <= 256 ? stackalloc double[point.Length] : new double[point.Length];
        for (int k = 0; k < point.Length; k++)
        {
            scaled[k] = Scaled(point[k]);
        }

        if (_norm == GroundNorm.L1)
        {
            Accumulate<SumOfSizes>(scaled, row);
        }
        else if (_norm == GroundNorm.L2)
        {
            Accumulate<SumOfSquares>(scaled, row);
        }
        else
        {
            Accumulate<LargestSize>(scaled, row);
        }

        Raise(row);
        _row.AsSpan(_count).Fill(double.PositiveInfinity);
        return _row;
    }

    // A coordinate that would overflow stays as it is. Any other lies far out of its reach, scaled or not.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Scaled(double coordinate) => Math.Abs(coordinate * _scale) <= 1e300 ? coordinate * _scale : coordinate;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate<TNorm>(ReadOnlySpan<double> point, Span<Vector<double>> row)
        where TNorm : struct
    {
        ReadOnlySpan<Quartet> columns = MemoryMarshal.Cast<double, Quartet>(_columns);
        Span<Quartet> sums = MemoryMarshal.Cast<Vector<double>, Quartet>(row);
        for (int tile = 0; tile < sums.Length; tile++)
        {
            ReadOnlySpan<Quartet> coordinates = columns.Slice(tile * point.Length, point.Length);
            Vector<double> a = default, b = default, c = default, d = default;
            for (int k = 0; k < point.Length; k++)
            {
                var x = new Vector<double>(point[k]);
                ref readonly Quartet y = ref coordinates[k];
                a = Add<TNorm>(a, x - y.A);
                b = Add<TNorm>(b, x - y.B);
                c = Add<TNorm>(c, x - y.C);
                d = Add<TNorm>(d, x - y.D);
            }

            ref Quartet sum = ref sums[tile];
            sum.A = a;
            sum.B = b;
            sum.C = c;
            sum.D = d;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Add<TNorm>(Vector<double> sum, Vector<double> step)
        where TNorm : struct =>
        typeof(TNorm) == typeof(SumOfSquares) ? Vector.MultiplyAddEstimate(step, step, sum)
        : typeof(TNorm) == typeof(SumOfSizes) ? sum + Vector.Abs(step)
        : Vector.MaxNative(sum, Vector.Abs(step));

    /// <summary>Turns distances, or under ℓ2 their squares, into costs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Raise(Span<Vector<double>> row)
    {
        bool isSquared = _norm == GroundNorm.L2;
        double reach = _reach * _scale, power = isSquared ? _order / 2 : _order;
        Vector<double> perReach = new(1 / (isSquared ? reach * reach : reach)), ceiling = new(Ceiling);

        // The powers that need no logarithm are finished in this pass. The others keep a ratio that is still finite.
        bool isSimple = power is 0.5 or 1 or 2;
        Vector<double> most = isSimple ? ceiling : new(1e300);
        for (int v = 0; v < row.Length; v++)
        {
            Vector<double> ratio = row[v] * perReach;
            row[v] = Vector.MinNative(most, power == 0.5 ? Vector.SquareRoot(ratio) : power == 2 ? ratio * ratio : ratio);
        }

        if (double.IsInfinity(power))
        {
            foreach (ref Vector<double> ratio in row)
            {
                ratio = Vector.ConditionalSelect(Vector.GreaterThan(ratio, Vector<double>.One), ceiling, Vector<double>.Zero);
            }
        }
        else if (!isSimple)
        {
            RaiseToAnyPower(row, power);
        }
    }

    private static void RaiseToAnyPower(Span<Vector<double>> ratios, double power)
    {
        var ceiling = new Vector<double>(Ceiling);
        foreach (ref Vector<double> ratio in ratios)
        {
            // The clamps keep both functions off their slow special cases.
            Vector<double> exponent = Vector.Log(Vector.MaxNative(ratio, new Vector<double>(1e-300))) * power;
            ratio = Vector.MinNative(ceiling, Vector.Exp(Vector.ClampNative(exponent, new Vector<double>(-700), ceiling)));
        }
    }

    private struct Quartet
    {
        public Vector<double> A, B, C, D;
    }

    private struct SumOfSizes;

    private struct SumOfSquares;

    private struct LargestSize;
}
