using System.Buffers;
using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Transport;

/// <summary>The points of positive weight of a one-dimensional sample, in order, in pooled memory.</summary>
internal sealed class SortedSample : IDisposable
{
    private readonly Atom[] _atoms;
    private readonly int _count;

    public SortedSample(WeightedSample sample, bool keepRows)
    {
        ReadOnlySpan<double> weights = sample.Weights;
        _atoms = ArrayPool<Atom>.Shared.Rent(sample.Count);
        Total = ExactTotal(weights);
        if (!keepRows && Sums.Least(weights) > 0)
        {
            _count = sample.Count;
            AtomSort.Sort(sample.Points, weights, _atoms.AsSpan(0, _count));
            return;
        }

        // The row travels through the sort in the place of the weight.
        var rows = new double[sample.Count];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = row;
        }

        AtomSort.Sort(sample.Points, rows, _atoms.AsSpan(0, sample.Count));
        Rows = new int[sample.Count];
        foreach (Atom atom in _atoms.AsSpan(0, sample.Count))
        {
            int row = Rows[_count] = (int)atom.Weight;
            _atoms[_count] = new Atom(atom.Value, weights[row]);
            _count += weights[row] > 0 ? 1 : 0;
        }
    }

    public ReadOnlySpan<Atom> Atoms => _atoms.AsSpan(0, _count);

    /// <summary>The row that each atom came from, if asked for.</summary>
    public int[] Rows { get; } = [];

    /// <summary>The sum of the weights to the last bit. Normalising a million weights can leave it 1e-12 from 1.</summary>
    public double Total { get; }

    public void Dispose() => ArrayPool<Atom>.Shared.Return(_atoms);

    /// <summary>
    /// Splits each weight at 2⁻³⁰: the coarse parts add without rounding, and the fine parts are too small to matter.
    /// </summary>
    private static double ExactTotal(ReadOnlySpan<double> weights)
    {
        const double Splitter = 1 << 22;
        Vector<double> splitters = new(Splitter), coarseLanes = default, fineLanes = default;
        foreach (Vector<double> lanes in Lanes.Of(weights))
        {
            var leading = lanes + splitters - splitters;
            coarseLanes += leading;
            fineLanes += lanes - leading;
        }

        double coarse = Vector.Sum(coarseLanes), fine = Vector.Sum(fineLanes);
        foreach (double weight in weights[Lanes.End(weights.Length)..])
        {
            double leading = weight + Splitter - Splitter;
            coarse += leading;
            fine += weight - leading;
        }

        return coarse + fine;
    }
}
