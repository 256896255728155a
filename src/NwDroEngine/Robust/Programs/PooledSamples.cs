using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// The samples that can take only one piece, and have no multipliers. Their bounds add up to the bound of one sample at their mean,
/// which stays there or makes their mean trip in one of the cuts.
/// </summary>
internal sealed class PooledSamples(PieceBound bound, int dimension, ColumnGeneration columns)
{
    // Weighted sums: of the points, each with a trailing 1, and of the trips in each cut, then of staying.
    private readonly double[] _points = new double[dimension + 1];
    private readonly double[][] _trips = [.. Enumerable.Range(0, columns.CutCount + 1).Select(_ => bound.NewTrip())];
    private readonly List<int> _cutRows = [];
    private double _restrictedWeight, _freeWeight;

    public void Add(double[] point, double weight, int move)
    {
        Sums.AddMultiple(weight, point, _points);
        if (!columns.Restricts(move))
        {
            _freeWeight += weight;
            bound.AddTrip(point, null, weight, _trips[^1]);
            return;
        }

        _restrictedWeight += weight;
        for (int cut = 0; cut < _trips.Length; cut++)
        {
            bound.AddTrip(point, cut < columns.CutCount ? columns.AtomOf(move, cut) : null, weight, _trips[cut]);
        }
    }

    public void WriteTo(AffineProgram program)
    {
        for (int j = 0; j <= dimension; j++)
        {
            program.AddCost(bound.Shared[j], _points[j]);
        }

        Affine staying = bound.PartOf(_trips[^1]);
        program.AddCost(staying, 1);
        program.AddCost(_freeWeight > 0 ? bound.FreePart : Affine.Zero, _freeWeight);
        if (_restrictedWeight > 0 && columns.CutCount > 0)
        {
            Affine excess = Affine.Of(program.AddVariable("excess", 0));
            program.AddCost(excess, _restrictedWeight);
            foreach (double[] trip in _trips[..^1])
            {
                _cutRows.Add(program.AddAtMostZero("cut", 1 / _restrictedWeight * (bound.PartOf(trip) - staying) - excess));
            }
        }
    }

    /// <summary>Adds the displacement of a restricted sample: the cuts' duals say what share of each goes to which atom.</summary>
    public void ReadDisplacement(IReadOnlyList<double> duals, double[] point, double weight, int move, ref double[]? displacement)
    {
        for (int cut = 0; cut < _cutRows.Count; cut++)
        {
            bound.AddShift(point, columns.AtomOf(move, cut), -duals[_cutRows[cut]] * weight / _restrictedWeight, ref displacement);
        }
    }
}
