namespace NwDroEngine.Robust;

/// <summary>
/// Routes of an affine piece in a box, in closed form. Under ℓ1 the steepest outcome moves until it meets its bound, then the
/// next. Under ℓ∞ all move at once and stop one by one. Under ℓ2 they do too, each at a speed in proportion to its slope.
/// </summary>
internal sealed class BoxRoute(double[] slope, Interval[] box, WassersteinBall ball) : Route
{
    private readonly int[] _moving =
        [.. Enumerable.Range(0, slope.Length).Where(j => slope[j] != 0).OrderByDescending(j => Math.Abs(slope[j]))];
    private readonly double _steepness = ball.DualNorm(slope);
    private readonly double[] _rooms = new double[slope.Length], _slopes = new double[slope.Length];

    public override bool Trace(ReadOnlySpan<double> origin, int depth, List<Leg> legs)
    {
        depth = Math.Min(depth, _moving.Length);
        if (ball.Norm == GroundNorm.L1)
        {
            TraceInTurn(origin, depth, legs);
        }
        else if (ball.Norm == GroundNorm.LInfinity)
        {
            TraceTogether(origin, depth, legs);
        }
        else
        {
            _ = FollowGradient(origin, depth, double.PositiveInfinity, legs);
        }

        return depth < _moving.Length && double.IsFinite(legs[^1].Length);
    }

    public override void Move(Span<double> point, double distance)
    {
        double time = ball.Norm == GroundNorm.L2 ? FollowGradient(point, _moving.Length, distance, null) : 0;
        foreach (int j in _moving)
        {
            double step = Math.Min(Room(point, j), ball.Norm == GroundNorm.L2 ? time * (Math.Abs(slope[j]) / _steepness) : distance);
            point[j] += Math.CopySign(step, slope[j]);
            distance -= ball.Norm == GroundNorm.L1 ? step : 0;
        }
    }

    private double Room(ReadOnlySpan<double> point, int j) => slope[j] > 0 ? box[j].Upper - point[j] : point[j] - box[j].Lower;

    private void TraceInTurn(ReadOnlySpan<double> origin, int depth, List<Leg> legs)
    {
        foreach (int j in _moving.AsSpan(0, depth))
        {
            double room = Room(origin, j);
            legs.Add(new Leg(room, Math.Abs(slope[j])));
            if (double.IsInfinity(room))
            {
                return;
            }
        }
    }

    private void TraceTogether(ReadOnlySpan<double> origin, int depth, List<Leg> legs)
    {
        int count = _moving.Length;
        for (int k = 0; k < count; k++)
        {
            (_rooms[k], _slopes[k]) = (Room(origin, _moving[k]), Math.Abs(slope[_moving[k]]));
        }

        SortRooms(depth);
        for (int k = count - 2; k >= 0; k--)
        {
            _slopes[k] += _slopes[k + 1];
        }

        double travelled = 0;
        for (int k = 0; k < depth && double.IsFinite(travelled); k++)
        {
            legs.Add(new Leg(_rooms[k] - travelled, _slopes[k]));
            travelled = _rooms[k];
        }
    }

    // After a time s, outcome j has moved min(s·|aⱼ|/‖a‖, its room). This lists the legs, or finds the time at which a distance is
    // reached.
    private double FollowGradient(ReadOnlySpan<double> origin, int depth, double distance, List<Leg>? legs)
    {
        int count = _moving.Length;
        for (int k = 0; k < count; k++)
        {
            double speed = Math.Abs(slope[_moving[k]]) / _steepness;
            (_rooms[k], _slopes[k]) = (Room(origin, _moving[k]) / speed, speed * speed);
        }

        SortRooms(depth);
        for (int k = count - 2; k >= 0; k--)
        {
            _slopes[k] += _slopes[k + 1];
        }

        (double time, double reached) = (0, 0);
        for (int k = 0; k < depth && double.IsFinite(time) && _slopes[k] > 0; time = _rooms[k++])
        {
            double speed = Math.Sqrt(_slopes[k]);
            var stretch = new Stretch(reached, 0, speed * _steepness, reached > 0 ? Math.Min(1, time * speed / reached) : 1);
            reached = double.Hypot(reached, speed * Math.Sqrt(_rooms[k] - time) * Math.Sqrt(_rooms[k] + time));
            if (legs is not null)
            {
                AddLegs(stretch, reached, legs);
            }
            else if (reached >= distance)
            {
                return time + stretch.Advance(distance) / speed;
            }
        }

        return time;
    }

    // Puts the least rooms first, in order. For a few, a scan for each is quicker than sorting all.
    private void SortRooms(int depth)
    {
        if (depth > 8)
        {
            Array.Sort(_rooms, _slopes, 0, _moving.Length);
            return;
        }

        for (int k = 0; k < depth; k++)
        {
            int least = k;
            for (int other = k + 1; other < _moving.Length; other++)
            {
                least = _rooms[other] < _rooms[least] ? other : least;
            }

            (_rooms[k], _rooms[least], _slopes[k], _slopes[least]) = (_rooms[least], _rooms[k], _slopes[least], _slopes[k]);
        }
    }
}
