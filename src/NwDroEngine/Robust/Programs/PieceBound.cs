namespace NwDroEngine.Robust;

/// <summary>
/// The dual bound on what one piece can cost when a sample moves: a part that is affine in the sample, with coefficients that all
/// samples share, plus a part in multipliers of the sample's own. As much as possible is shared.
/// </summary>
/// <remarks>
/// At order 1 under ℓ1, an outcome that is limited only by its own bounds has the best multipliers (a − λ)₊ and (−a − λ)₊, whatever
/// the sample. At order infinity, a sample that cannot reach any face is as good as free.
/// </remarks>
internal sealed class PieceBound
{
    private readonly AffineProgram _program;
    private readonly Piece _piece;
    private readonly WassersteinBall _ball;
    private readonly int _price;
    private readonly (Affine Excess, double Reach)[] _faces = [];
    private readonly int[] _coupled = [];

    /// <summary>Adds the shared multipliers. At order 1, <paramref name="price"/> is the variable λ.</summary>
    public PieceBound(AffineProgram program, Piece piece, Support support, WassersteinBall ball, int price)
    {
        (_program, _piece, _ball, _price) = (program, piece, ball, price);
        Shared = [.. piece.Slopes, piece.Intercept];
        if (ball.Radius == 0)
        {
            return;
        }

        int[] all = [.. Enumerable.Range(0, piece.Slopes.Length)];
        Affine[] cuts = Array.ConvertAll(support.Faces, face => face.Excess);
        HashSet<int> tied = [.. cuts.Concat(piece.Minimum).SelectMany(function => function.Terms).Select(term => term.Index)];

        // An outcome that nothing ties to another only ever moves with its slope, so a bound on the other side plays no part.
        IEnumerable<Affine> SidesOf(int j) =>
            support.SidesOf(j)
                .Where(side => tied.Contains(j) || program.CanExceedZero(piece.Slopes[j], Math.Sign(side.Terms[0].Coefficient)));

        bool sharesSides = ball is { Order: 1, Norm: GroundNorm.L1 };
        _coupled = sharesSides ? [.. tied.Order()] : all;
        _faces = [.. cuts.Concat(_coupled.SelectMany(SidesOf)).Select(face => (face, Reach(face)))];
        if (sharesSides)
        {
            foreach (int j in all.Except(tied))
            {
                ShareSides(j, [.. SidesOf(j)]);
            }
        }

        // At order 1 a sliver of any sample can take a free piece, so its slope limits λ even if no such move is listed.
        if (ball.Order == 1 && _faces.Length + piece.Minimum.Length == 0)
        {
            _ = FreePart;
        }
    }

    /// <summary>The shared coefficient of each outcome, then the shared intercept.</summary>
    public Affine[] Shared { get; }

    private Affine[] CoupledSlopes => field ??= Array.ConvertAll(_coupled, j => _program.Share(_piece.Slopes[j]));

    /// <summary>The private part of a sample that needs no multipliers, but for its minimum if the radius is 0.</summary>
    public Affine FreePart => field ??= _ball.Radius == 0 ? Affine.Zero : ChargeFor(_coupled.Select(j => _piece.Slopes[j]));

    public bool NeedsMultipliers(double[] point)
    {
        foreach ((Affine excess, double reach) in _faces)
        {
            if (-excess.At(point) < reach)
            {
                return true;
            }
        }

        return _ball.Radius > 0 && _piece.Minimum.Length > 0;
    }

    /// <summary>Adds the multipliers of one sample, if it needs any, and returns their part of its bound.</summary>
    public Affine AddPrivatePart(double[] point)
    {
        if (!NeedsMultipliers(point))
        {
            return _piece.Minimum.Length == 0 ? FreePart : PartAt(point, null);
        }

        Affine[] faces = [.. _faces.Where(face => -face.Excess.At(point) < face.Reach).Select(face => face.Excess)];

        // The Lagrangian adds θ·plane for each term of the minimum, and −γ·excess for each face.
        Term[] mixture = [.. _piece.Minimum.Select(_ => new Term(_program.AddVariable("theta", 0), 1))];
        Term[] multipliers = [.. mixture, .. faces.Select(_ => new Term(_program.AddVariable("gamma", 0), -1))];
        if (mixture.Length > 0)
        {
            _program.AddZero("simplex", new Affine(-1, mixture));
        }

        List<Term>[] slopes = Array.ConvertAll(CoupledSlopes, slope => slope.Terms.ToList());
        List<Term> value = [];
        foreach ((Affine function, (int variable, double sign)) in _piece.Minimum.Concat(faces).Zip(multipliers))
        {
            // A sample on a face misses it by rounding, and so tiny a coefficient would only mislead the solver's scaling.
            double level = sign < 0 ? Math.Min(0, function.At(point)) : function.At(point);
            value.Add(new Term(variable, Math.Abs(level) > 1e-13 * function.MagnitudeAt(point) ? sign * level : 0));
            foreach ((int j, double coefficient) in function.Terms)
            {
                slopes[Array.BinarySearch(_coupled, j)].Add(new Term(variable, sign * coefficient));
            }
        }

        return new Affine(0, [.. value]) +
            ChargeFor(slopes.Zip(CoupledSlopes, (terms, slope) => new Affine(slope.Constant, [.. terms])));
    }

    /// <summary>The private part of a sample that goes to one given stop, or stays.</summary>
    public Affine PartAt(double[] point, double[]? stop)
    {
        if (stop is null && _piece.Minimum.Length == 0)
        {
            return Affine.Zero;
        }

        double[] trip = NewTrip();
        AddTrip(point, stop, 1, trip);
        return PartOf(trip);
    }

    /// <summary>Room for a trip: the shift of each coupled outcome, then the distance, then the minimum at its end.</summary>
    public double[] NewTrip() => new double[_coupled.Length + 2];

    /// <summary>Adds a multiple of the trip from a point to a stop, or of staying. The private part is linear in it.</summary>
    public void AddTrip(double[] point, double[]? stop, double weight, double[] trip)
    {
        double distance = 0;
        for (int k = 0; stop is not null && k < _coupled.Length; k++)
        {
            double shift = stop[_coupled[k]] - point[_coupled[k]];
            distance = _ball.Norm == GroundNorm.L1 ? distance + Math.Abs(shift) : double.MaxNative(distance, Math.Abs(shift));
            trip[k] += weight * shift;
        }

        trip[^2] += weight * distance;
        trip[^1] += weight * Affine.Least(_piece.Minimum, stop ?? point);
    }

    /// <summary>The gain of a trip, less λ × its distance at order 1.</summary>
    public Affine PartOf(double[] trip)
    {
        double constant = trip[^1];
        List<Term> terms = _ball.Order == 1 && trip[^2] > 0 ? [new Term(_price, -trip[^2])] : [];
        for (int k = 0; k < _coupled.Length && trip[^2] > 0; k++)
        {
            constant += trip[k] * CoupledSlopes[k].Constant;
            if (CoupledSlopes[k].Terms is [var term])
            {
                terms.Add(term with { Coefficient = trip[k] * term.Coefficient });
            }
        }

        return new Affine(constant, [.. terms]);
    }

    // How much of a face's slack one sample can use up.
    private double Reach(Affine face) =>
        _ball.Order == 1
            ? double.PositiveInfinity
            : _ball.Radius * _ball.DualNorm(Array.ConvertAll(face.Terms, term => term.Coefficient));

    // What is left of the slope is capped by λ at order 1, and is paid for over the whole radius at order infinity.
    private Affine ChargeFor(IEnumerable<Affine> slopes)
    {
        int limit = _ball.Order == 1 ? _price : _program.AddVariable("nu", 0);
        _program.BoundDualNorm(slopes, _ball.Norm, limit);
        return _ball.Order == 1 ? Affine.Zero : Affine.Of(limit, _ball.Radius);
    }

    private void ShareSides(int outcome, Affine[] sides)
    {
        Affine slope = _piece.Slopes[outcome];
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            if (!_program.CanExceedZero(slope, sign))
            {
                continue;
            }

            Affine excess = sign * slope - Affine.Of(_price);
            if (Array.Find(sides, each => each.Terms[0].Coefficient == sign) is { } side)
            {
                Affine multiplier = Affine.Of(_program.AddVariable("gamma", 0));
                excess -= multiplier;
                Shared[outcome] -= sign * multiplier;
                Shared[^1] -= side.Constant * multiplier;
            }

            _program.AddAtMostZero("norm", excess);
        }
    }
}
