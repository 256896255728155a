using System.Buffers;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// The losses −Y·z of the allocation that was last priced. A warm solve prices only a list of samples, and the rest when they are asked
/// for, so the allocation must not change in between.
/// </summary>
internal sealed class SampleLosses(WeightedSample sample) : IDisposable
{
    /// <summary>Pricing a list of more than this share of the samples is no quicker than one pass over all of them.</summary>
    public const double MostListed = 0.5;

    private readonly int _n = sample.Count;

    // The losses by sample, and then those of the list.
    private readonly double[] _memory = ArrayPool<double>.Shared.Rent(checked(2 * sample.Count));
    private readonly int[] _rows = ArrayPool<int>.Shared.Rent(sample.Count);
    private double[] _shares = [];
    private int _listed;

    // The samples that are not listed are known to lose less than this. It is −∞ if all losses are exact, and +∞ if nothing is known.
    private double _floor;

    public bool IsComplete => double.IsNegativeInfinity(_floor);

    /// <summary>The samples that were priced, in order, unless all were.</summary>
    public ReadOnlySpan<int> Listed => _rows.AsSpan(0, _listed);

    /// <summary>Their losses.</summary>
    public ReadOnlySpan<double> OfListed => _memory.AsSpan(_n, _listed);

    /// <summary>The losses by sample, of which only the listed ones need be valid.</summary>
    public ReadOnlySpan<double> Priced => _memory.AsSpan(0, _n);

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_rows);
        ArrayPool<double>.Shared.Return(_memory);
    }

    /// <summary>All the losses.</summary>
    public ReadOnlySpan<double> Exact() => ExactFrom(double.NegativeInfinity);

    /// <summary>The losses by sample. One under a level may be given as a bound that is also under it, unless it is listed.</summary>
    public ReadOnlySpan<double> ExactFrom(double level)
    {
        if (!IsComplete && !(level >= _floor))
        {
            Price(_shares);
        }

        return Priced;
    }

    /// <summary>Writes in order the samples that lose at least a level, given room for all, and returns them.</summary>
    public ReadOnlySpan<int> RowsFrom(double level, Span<int> room)
    {
        ReadOnlySpan<double> losses = ExactFrom(level);
        Span<int> rows = room[..Selection.AtLeast(IsComplete ? losses : OfListed, level, [], room)];
        for (int k = 0; k < rows.Length && !IsComplete; k++)
        {
            rows[k] = _rows[rows[k]];
        }

        return rows;
    }

    /// <summary>Prices all samples, in one pass over the data.</summary>
    public void Price(double[] shares)
    {
        (_shares, _floor) = (shares, double.NegativeInfinity);
        DenseProducts.WriteDots(sample.Points, shares.Length, -1, shares, _memory.AsSpan(0, _n));
        RequireFinite(Priced);
    }

    /// <summary>Prices some samples, and learns nothing of the others.</summary>
    public void Price(double[] shares, ReadOnlySpan<int> rows)
    {
        rows.CopyTo(_rows);
        (_shares, _listed, _floor) = (shares, rows.Length, double.PositiveInfinity);
        PriceListed();
    }

    /// <summary>Prices the samples that may lose at least a floor, and those that may get a tail mass whatever they lose.</summary>
    public void Price(double[] shares, LossBounds bounds, double floor, ReadOnlySpan<int> open, ReadOnlySpan<int> inTail)
    {
        Span<double> losses = _memory.AsSpan(0, _n);
        bounds.Write(shares, losses);
        foreach (int i in open)
        {
            losses[i] = floor;
        }

        foreach (int i in inTail)
        {
            losses[i] = floor;
        }

        (_shares, _listed, _floor) = (shares, Selection.AtLeast(losses, floor, [], _rows), floor);
        if (_listed > MostListed * _n || !double.IsFinite(floor))
        {
            Price(shares);
            return;
        }

        PriceListed();
    }

    private static void RequireFinite(ReadOnlySpan<double> losses)
    {
        if (!double.IsFinite(Sums.Of(losses)))
        {
            ProblemSize.RequireFinite(losses);
        }
    }

    private void PriceListed()
    {
        Span<double> losses = _memory.AsSpan(0, _n), listed = _memory.AsSpan(_n, _listed);
        ReadOnlySpan<int> rows = Listed;
        DenseProducts.WriteDots(sample.Points, rows, -1, _shares, listed);
        RequireFinite(listed);
        for (int k = 0; k < listed.Length; k++)
        {
            losses[rows[k]] = listed[k];
        }
    }
}
