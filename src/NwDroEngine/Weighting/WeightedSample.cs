using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>
/// A discrete distribution: points with weights that sum to 1. Points of zero weight are kept, so each keeps its row number.
/// The sample is immutable and copies what it is given.
/// </summary>
public sealed class WeightedSample
{
    private readonly double[] _points;
    private readonly int _offset;
    private readonly double[]? _weights;
    private readonly DeferredWeights? _deferred;

    /// <summary>Numbers of equal weight.</summary>
    /// <param name="values">At least one finite number.</param>
    public WeightedSample(ReadOnlySpan<double> values)
        : this(CheckedCopy(values, 1, nameof(values)), 0, 1, Uniform(values.Length))
    {
    }

    /// <summary>Numbers with weights.</summary>
    /// <param name="values">At least one finite number.</param>
    /// <param name="weights">One for each value, on any scale: none negative, and not all zero.</param>
    public WeightedSample(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
        : this(CheckedCopy(values, 1, nameof(values)), 0, 1, Normalised(weights, values.Length))
    {
    }

    /// <summary>Points of equal weight.</summary>
    /// <param name="points">One row for each point.</param>
    public WeightedSample(double[,] points)
        : this(CheckedCopy(points, nameof(points)), 0, points.GetLength(1), Uniform(points.GetLength(0)))
    {
    }

    /// <summary>Points with weights.</summary>
    /// <param name="points">One row for each point.</param>
    /// <param name="weights">One for each row, on any scale: none negative, and not all zero.</param>
    public WeightedSample(double[,] points, ReadOnlySpan<double> weights)
        : this(CheckedCopy(points, nameof(points)), 0, points.GetLength(1), Normalised(weights, points.GetLength(0)))
    {
    }

    private WeightedSample(double[] points, int offset, int dimension, double[] weights)
        : this(points, offset, dimension, weights.Length, weights, null)
    {
    }

    private WeightedSample(double[] points, int offset, int dimension, int count, double[]? weights, DeferredWeights? deferred)
    {
        (_points, _offset, _weights, _deferred) = (points, offset, weights, deferred);
        (Dimension, Count) = (dimension, count);
    }

    /// <summary>The number of points, those of zero weight included.</summary>
    public int Count { get; }

    /// <summary>The number of coordinates of each point.</summary>
    public int Dimension { get; }

    /// <summary>The weights, which sum to 1.</summary>
    public ReadOnlySpan<double> Weights => new(_weights ?? _deferred!.Keep(), 0, Count);

    /// <summary>All coordinates, point after point.</summary>
    public ReadOnlySpan<double> Points => new(_points, _offset, Count * Dimension);

    /// <summary>1 / Σ wᵢ²: the number of equally weighted points that would give a mean as precise.</summary>
    public double EffectiveSize
    {
        get
        {
            // Equal weights should give their number, not its rounding error.
            double size = Math.Clamp(1 / Sums.OfSquares(Weights), 1, Count), whole = Math.Round(size);
            return Math.Abs(size - whole) <= 1e-11 * size ? whole : size;
        }
    }

    /// <summary>The array of the points and the place of the first, unless that array may be overwritten later.</summary>
    internal (double[]? Cells, int First) LastingCells => (IsTransient ? null : _points, _offset);

    private bool IsTransient { get; init; }

    /// <summary>The coordinates of one point.</summary>
    /// <param name="index">Its zero-based row.</param>
    public ReadOnlySpan<double> Point(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        return new ReadOnlySpan<double>(_points, _offset + index * Dimension, Dimension);
    }

    /// <summary>
    /// Wraps arrays without copying or checking them. The points start at element <paramref name="offset"/> and are finite,
    /// the weights sum to 1, and neither array may change while the sample is in use.
    /// </summary>
    internal static WeightedSample Wrap(double[] points, int offset, int dimension, double[] weights) =>
        new(points, offset, dimension, weights) { IsTransient = true };

    /// <summary>The same for the outcomes of a history, which never change.</summary>
    internal static WeightedSample OfHistory(double[] points, int offset, int dimension, double[] weights) =>
        new(points, offset, dimension, weights);

    /// <summary>The same with weights that are computed when they are first needed.</summary>
    internal static WeightedSample OfHistory(double[] points, int offset, int dimension, int count, DeferredWeights weights) =>
        new(points, offset, dimension, count, null, weights);

    /// <summary>This sample for the length of one solve, which must keep no reference to it.</summary>
    internal SampleLoan Borrow() => _deferred?.Lend() is { } rented
        ? new(new WeightedSample(_points, _offset, Dimension, Count, rented, null), rented)
        : new(this, null);

    internal static double[] Uniform(int count)
    {
        var weights = new double[count];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = 1.0 / count;
        }

        return weights;
    }

    /// <summary>Checks a caller's weights and scales a copy to sum to 1.</summary>
    internal static double[] Normalised(ReadOnlySpan<double> weights, int count)
    {
        double[] shares = weights.ToArray();
        double total = CheckedTotal(shares, count, nameof(weights));
        if (double.IsInfinity(total))
        {
            // Only the sum overflowed, and dividing by a power of two costs no rounding.
            Sums.Divide(shares, 1L << 32);
            total = Sums.Of(shares);
        }

        Sums.Divide(shares, total);
        return shares;
    }

    /// <summary>Checks a caller's weights and returns their sum, which is positive but may have overflowed.</summary>
    internal static double CheckedTotal(ReadOnlySpan<double> weights, int count, string name)
    {
        Require.Length(weights.Length, count, "weights", name);
        double total = Sums.Of(weights);
        bool sound = double.IsFinite(total) && Sums.Least(weights) >= 0;
        for (int i = 0; i < count && !sound; i++)
        {
            if (!(weights[i] >= 0 && weights[i] <= double.MaxValue))
            {
                string fault = double.IsFinite(weights[i]) ? "negative" : "not a finite number";
                throw new SampleException($"the weight {Require.Text(weights[i])} is {fault}", name, i);
            }
        }

        return total > 0 ? total : throw new ArgumentException("All weights are zero; at least one must be positive.", name);
    }

    internal static double[] CheckedCopy(double[,] points, string name) =>
        CheckedCopy(RowMajor.Of(points, name), points.GetLength(1), name);

    internal static double[] CheckedCopy(ReadOnlySpan<double> points, int dimension, string name)
    {
        if (points.IsEmpty)
        {
            throw new ArgumentException($"There are no {name}: at least one row and one column are needed.", name);
        }

        Require.AllFinite(points, dimension, name);
        return points.ToArray();
    }
}
