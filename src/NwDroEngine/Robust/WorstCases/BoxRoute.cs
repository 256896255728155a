namespace NwDroEngine.Robust;

/// <summary>
/// Routes of an affine piece in a box, in closed form. Under ℓ1 the steepest outcome moves until it meets its bound, then the
/// next. Under ℓ∞ all move at once and stop one by one. Under ℓ2, which needs a box with no bounds, the route is the gradient.
/// </summary>
internal sealed class BoxRoute(double[] slope, Interval[] box, WassersteinBall ball) : Route
{
    private readonly int[] _moving =
        [.. Enumerable.Range(0, slope.Length).Where(j => slope[j] != 0).OrderByDescending(j => Math.Abs(slope[j]))];
    private readonly double _steepness = ball.DualNorm(slope);
    private readonly double[] _rooms = new double[slope.Length], _slopes = new double[slope.Length];

    public override void Trace(ReadOnlySpan<double> origin, List<Leg> legs)
    {
        if (ball.Norm == GroundNorm.L1)
        {
            TraceInTurn(origin, legs);
        }
        else if (ball.Norm == GroundNorm.LInfinity)
        {
            TraceTogether(origin, legs);
        }
        else if (_steepness > 0)
        {
            legs.Add(new Leg(double.PositiveInfinity, _steepness));
        }
    }

    public override void Move(Span<double> point, double distance)
    {
        foreach (int j in _moving)
        {
            double step =
                Math.Min(Room(point, j), ball.Norm == GroundNorm.L2 ? distance * (Math.Abs(slope[j]) / _steepness) : distance);
            point[j] += Math.CopySign(step, slope[j]);
            distance -= ball.Norm == GroundNorm.L1 ? step : 0;
        }
    }

    private double Room(ReadOnlySpan<double> point, int j) => slope[j] > 0 ? box[j].Upper - point[j] : point[j] - box[j].Lower;

    private void TraceInTurn(ReadOnlySpan<double> origin, List<Leg> legs)
    {
        foreach (int j in _moving)
        {
            double room = Room(origin, j);
            legs.Add(new Leg(room, Math.Abs(slope[j])));
            if (double.IsInfinity(room))
            {
                return;
            }
        }
    }

    private void TraceTogether(ReadOnlySpan<double> origin, List<Leg> legs)
    {
        int count = _moving.Length;
        for (int k = 0; k < count; k++)
        {
            (_rooms[k], _slopes[k]) = (Room(origin, _moving[k]), Math.Abs(slope[_moving[k]]));
        }

        Array.Sort(_rooms, _slopes, 0, count);
        for (int k = count - 2; k >= 0; k--)
        {
            _slopes[k] += _slopes[k + 1];
        }

        double travelled = 0;
        for (int k = 0; k < count && double.IsFinite(travelled); k++)
        {
            legs.Add(new Leg(_rooms[k] - travelled, _slopes[k]));
            travelled = _rooms[k];
        }
    }
}
