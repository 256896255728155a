using System.Numerics.Tensors;

namespace NwDroEngine.Robust;

/// <summary>
/// The samples that can take only one piece, and have no multipliers. Their bounds add up to the bound of one sample at their mean,
/// which stays there or makes their mean trip on one of the tours.
/// </summary>
internal sealed class Pool(PieceBound bound, int dimension, MobileSet mobile)
{
    // Weighted sums: of the points, each with a trailing 1, and of the trips on each tour, then of staying.
    private readonly double[] _points = new double[dimension + 1];
    private readonly double[][] _trips = [.. Enumerable.Range(0, mobile.TourCount + 1).Select(_ => bound.NewTrip())];
    private double _heldWeight, _freeWeight;

    public void Add(double[] point, double weight, int move)
    {
        TensorPrimitives.MultiplyAdd(point, weight, _points, _points);
        if (!mobile.Holds(move))
        {
            _freeWeight += weight;
            bound.AddTrip(point, null, weight, _trips[^1]);
            return;
        }

        _heldWeight += weight;
        for (int tour = 0; tour < _trips.Length; tour++)
        {
            bound.AddTrip(point, tour < mobile.TourCount ? mobile.StopOf(move, tour) : null, weight, _trips[tour]);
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
        if (_heldWeight > 0 && mobile.TourCount > 0)
        {
            Affine excess = Affine.Of(program.AddVariable("excess", 0));
            program.AddCost(excess, _heldWeight);
            foreach (double[] trip in _trips[..^1])
            {
                program.AddAtMostZero("tour", 1 / _heldWeight * (bound.PartOf(trip) - staying) - excess);
            }
        }
    }
}
