using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Weighting;

namespace NwDroEngine.Transport;

/// <summary>The points of positive weight of a one-dimensional sample, in order, in pooled memory.</summary>
internal sealed class SortedSample : IDisposable
{
    private readonly Atom[] _atoms;
    private readonly int[] _rows = [];
    private int _first, _count;

    /// <summary>Sorts finite values whose weights add up to about <paramref name="total"/>, a number far from overflow.</summary>
    private SortedSample(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double total, bool keepRows)
    {
        _atoms = ArrayPool<Atom>.Shared.Rent(values.Length);
        Total = ExactTotal(weights, total);
        if (!keepRows && (_count = Tally.TrySort(values, weights, _atoms)) > 0)
        {
            return;
        }

        if (!keepRows && Sums.Least(weights) > 0)
        {
            _count = values.Length;
            AtomSort.Sort(values, weights, _atoms.AsSpan(0, _count));
            return;
        }

        // The row travels through the sort in the place of the weight.
        var rows = new double[values.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = row;
        }

        AtomSort.Sort(values, rows, _atoms.AsSpan(0, values.Length));
        _rows = new int[values.Length];
        foreach (Atom atom in _atoms.AsSpan(0, values.Length))
        {
            int row = _rows[_count] = (int)atom.Weight;
            _atoms[_count] = new Atom(atom.Value, weights[row]);
            _count += weights[row] > 0 ? 1 : 0;
        }
    }

    public ReadOnlySpan<Atom> Atoms => _atoms.AsSpan(_first, _count);

    /// <summary>The row that each atom came from, if asked for.</summary>
    public ReadOnlySpan<int> Rows => _rows.AsSpan(_first);

    /// <summary>The sum of the weights to the last bit. A plain sum of a million weights can be 1e-12 off.</summary>
    public double Total { get; }

    public static SortedSample Of(WeightedSample sample, bool keepRows) => new(sample.Points, sample.Weights, 1, keepRows);

    /// <summary>Checks a caller's arrays and sorts them, with no other copy unless the weights are of an extreme size.</summary>
    public static SortedSample Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, string valuesName, string weightsName)
    {
        if (values.IsEmpty)
        {
            throw new ArgumentException("There are no values: at least one is needed.", valuesName);
        }

        Require.AllFinite(values, valuesName);
        double total = WeightedSample.CheckedTotal(weights, values.Length, weightsName);
        return total is > 1e-100 and < 1e100
            ? new SortedSample(values, weights, total, keepRows: false)
            : new SortedSample(values, WeightedSample.Normalised(weights, values.Length), 1, keepRows: false);
    }

    /// <summary>Keeps the atoms from one on, last first, and gives that one the weight that it has left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KeepReversed(int atom, double weightLeft)
    {
        _atoms[atom] = new Atom(_atoms[atom].Value, weightLeft);
        (_first, _count) = (atom, _count - atom);
        Span<Atom> kept = _atoms.AsSpan(_first, _count);
        for (int low = 0, high = kept.Length - 1; low < high; low++, high--)
        {
            (kept[low], kept[high]) = (kept[high], kept[low]);
        }

        if (_rows.Length > 0)
        {
            Array.Reverse(_rows, _first, _count);
        }
    }

    public void Dispose() => ArrayPool<Atom>.Shared.Return(_atoms);

    /// <summary>
    /// Splits each weight at 2⁻³⁰ of the total: the coarse parts add without rounding, and the fine parts are too small to matter.
    /// </summary>
    private static double ExactTotal(ReadOnlySpan<double> weights, double roughly)
    {
        double splitter = Math.ScaleB(1, Math.ILogB(roughly) + 22);
        Vector<double> splitters = new(splitter), coarseLanes = default, fineLanes = default;
        foreach (Vector<double> lanes in Lanes.Of(weights))
        {
            var leading = lanes + splitters - splitters;
            coarseLanes += leading;
            fineLanes += lanes - leading;
        }

        double coarse = Vector.Sum(coarseLanes), fine = Vector.Sum(fineLanes);
        foreach (double weight in weights[Lanes.End(weights.Length)..])
        {
            double leading = weight + splitter - splitter;
            coarse += leading;
            fine += weight - leading;
        }

        return coarse + fine;
    }
}
