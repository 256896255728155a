using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// Routes of a concave piece, the least of planes with slopes aⱼ, under ℓ2 in a polyhedron. The move δ(s) that maximises
/// piece(y + δ) − ‖δ‖²/2s is the best of its length, and it is piecewise linear in s: a parametric quadratic program.
/// </summary>
/// <remarks>
/// The move is δ = Σ μⱼaⱼ with μ ≥ 0 and Σ μⱼ = s, over active planes that are all least at y + δ. While they stay the same, δ heads
/// along the shortest vector in the affine hull of their slopes. A leg ends when another plane comes down to the least, or a
/// multiplier falls to zero. A plane that repeats or depends on the active ones keeps its gap, so it never becomes active. An
/// active face with the normal n adds −γn to the move, with γ ≥ 0, and so acts as a difference of slopes does. Planes are numbered
/// first.
/// </remarks>
internal sealed class EuclideanRoute : Route
{
    // A difference this small, relative to what was subtracted, is rounding.
    private const double Negligible = 1e-12;

    private readonly Affine[] _planes, _faces;
    private readonly double _unit;
    private readonly double[][] _slopes, _basis, _triangle;
    private readonly double[] _lengths, _faceUnits, _heading, _difference;

    // For an active plane or face its multiplier, and for any other its gap above the least or its slack; then their derivatives in s.
    private readonly double[] _margins, _rates;
    private readonly List<int> _active = [];

    public EuclideanRoute(FixedPiece piece, Support support)
    {
        int d = piece.Slope.Length;
        _planes = piece.Minimum.Length > 0 ? piece.Minimum : [Affine.Zero];
        _faces = [.. support.Faces.Select(face => face.Excess), .. Enumerable.Range(0, d).SelectMany(support.SidesOf)];
        int planes = _planes.Length + _faces.Length, rank = Math.Min(d, planes - 1);
        _slopes = [.. _planes.Select(plane => Plus([.. piece.Slope], plane)), .. _faces.Select(face => Plus(new double[d], -1 * face))];
        _unit = _slopes.Take(_planes.Length).Max(slope => slope.Max(Math.Abs)) is > 0 and var largest ? largest : 1;
        _faceUnits = [.. _slopes.Skip(_planes.Length).Select(normal => normal.Max(Math.Abs))];
        for (int j = 0; j < planes; j++)
        {
            Sums.Divide(_slopes[j], IsPlane(j) ? _unit : _faceUnits[j - _planes.Length]);
        }

        _lengths = Array.ConvertAll(_slopes, Length);
        _basis = [.. Enumerable.Range(0, rank).Select(_ => new double[d])];
        _triangle = [.. Enumerable.Range(0, rank + 1).Select(_ => new double[rank])];
        (_heading, _difference, _margins, _rates) = (new double[d], new double[d], new double[planes], new double[planes]);
    }

    public override bool Trace(ReadOnlySpan<double> origin, int depth, List<Leg> legs)
    {
        Walk(origin, double.PositiveInfinity, legs, []);
        return false;
    }

    public override void Move(Span<double> point, double distance) => Walk(point, distance, null, point);

    private static double Length(double[] vector) => Math.Sqrt(Sums.OfSquares(vector));

    private static double[] Plus(double[] slope, Affine function)
    {
        Array.ForEach(function.Terms, term => slope[term.Index] += term.Coefficient);
        return slope;
    }

    private bool IsPlane(int j) => j < _planes.Length;

    /// <summary>Follows the route up to a distance. It lists the legs if given a list, and otherwise moves the point.</summary>
    private void Walk(ReadOnlySpan<double> origin, double distance, List<Leg>? legs, Span<double> point)
    {
        Reset(origin);
        double s = 0, reached = 0;
        for (int changed = -1, changes = 1000 * _margins.Length; changes > 0; changes--)
        {
            double speed = Steer();
            (changed, double step) = NextChange(changed);
            if (speed > 0 && step > 0)
            {
                var stretch = new Stretch(reached, 0, speed * _unit, reached > 0 ? Math.Min(1, s * speed / reached) : 1);
                reached = double.Hypot(reached, speed * Math.Sqrt(step) * Math.Sqrt(2 * s + step));
                if (legs is not null)
                {
                    AddLegs(stretch, reached, legs);
                }
                else
                {
                    Sums.AddMultiple(reached < distance ? step : stretch.Advance(distance) / speed, _heading, point);
                }
            }

            if (changed < 0 || reached >= distance)
            {
                return;
            }

            s += step;
            Change(changed, step);
        }

        throw new ArgumentException("The faces of the support, or the terms of a minOf, are too nearly parallel to tell apart.");
    }

    private void Reset(ReadOnlySpan<double> origin)
    {
        double least = Affine.Least(_planes, origin);
        for (int j = 0; j < _margins.Length; j++)
        {
            _margins[j] = IsPlane(j)
                ? (_planes[j].At(origin) - least) / _unit
                : Math.Max(0, -_faces[j - _planes.Length].At(origin)) / _faceUnits[j - _planes.Length];
        }

        ProblemSize.RequireFinite(_margins);
        _active.Clear();
        _active.Add(Array.IndexOf(_margins, 0));
    }

    /// <summary>
    /// Finds the heading dδ/ds and every rate, and returns the heading's length. With a₀ the first active slope and QR the
    /// differences of the others from it, the heading is a₀ − QQᵀa₀, and their multipliers change at −R⁻¹Qᵀa₀.
    /// </summary>
    private double Steer()
    {
        int first = _active[0], rank = _active.Count - 1;
        for (int k = 0; k < rank; k++)
        {
            Subtract(_active[k + 1], first, _basis[k]);
            Sums.Divide(_basis[k], _triangle[k][k] = Orthogonalise(_basis[k], k, _triangle[k]));
        }

        _slopes[first].CopyTo(_heading, 0);
        double[] shares = _triangle[rank];
        double speed = Orthogonalise(_heading, rank, shares);
        speed = speed > Negligible * _lengths[first] ? speed : 0;
        for (int j = 0; j < _rates.Length; j++)
        {
            Subtract(j, first, _difference);
            double rate = speed > 0 ? Sums.OfProducts(_difference, _heading) : 0;
            _rates[j] = Math.Abs(rate) > Negligible * speed * (_lengths[j] + _lengths[first]) ? rate : 0;
        }

        _rates[first] = 1;
        for (int k = rank - 1; k >= 0; k--)
        {
            int j = _active[k + 1];
            double share = shares[k] / _triangle[k][k];
            Sums.AddMultiple(-share, _triangle[k].AsSpan(0, k), shares);
            _rates[j] = Math.Abs(share) * _lengths[j] > Negligible * _lengths[first] ? -share : 0;
            _rates[first] += IsPlane(j) ? share : 0;
        }

        _rates[first] = Math.Abs(_rates[first]) > Negligible ? _rates[first] : 0;
        return speed;
    }

    private void Subtract(int plane, int other, double[] difference)
    {
        _slopes[plane].CopyTo(difference, 0);
        Sums.AddMultiple(IsPlane(plane) ? -1 : 0, _slopes[other], difference);
    }

    // Gram-Schmidt against the first vectors of the basis, twice, so that even a short remainder is orthogonal. Returns its length.
    private double Orthogonalise(double[] vector, int count, double[] coordinates)
    {
        Array.Clear(coordinates);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < count; k++)
            {
                double coordinate = Sums.OfProducts(_basis[k], vector);
                Sums.AddMultiple(-coordinate, _basis[k], vector);
                coordinates[k] += coordinate;
            }
        }

        return Length(vector);
    }

    // The first margin to reach zero. A tie goes to the lowest index, which cannot cycle; only rounding could undo the last change.
    private (int Plane, double Step) NextChange(int last)
    {
        (int Plane, double Step) next = (-1, double.PositiveInfinity);
        for (int j = 0; j < _margins.Length; j++)
        {
            if (j != last && _rates[j] < 0 && _margins[j] / -_rates[j] < next.Step)
            {
                next = (j, _margins[j] / -_rates[j]);
            }
        }

        return next;
    }

    private void Change(int plane, double step)
    {
        for (int j = 0; j < _margins.Length; j++)
        {
            double margin = _margins[j] + step * _rates[j];
            _margins[j] = margin > Negligible * _margins[j] ? margin : 0;
        }

        if (!_active.Remove(plane))
        {
            _active.Add(plane);
        }

        // The plane with the shortest slope goes first, since the heading inherits its rounding.
        _active.Sort((a, b) => (!IsPlane(a), _lengths[a]).CompareTo((!IsPlane(b), _lengths[b])));
    }
}
