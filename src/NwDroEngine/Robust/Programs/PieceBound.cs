namespace NwDroEngine.Robust;

/// <summary>
/// The dual bound on what one piece can cost when a sample moves: a part that is affine in the sample, with coefficients that all
/// samples share, plus a part in multipliers of the sample's own. As much as possible is shared.
/// </summary>
/// <remarks>
/// At order 1 under ℓ1, an outcome that is limited only by its own bounds has the best multipliers (a − λ)₊ and (−a − λ)₊, whatever
/// the sample. Above order 1, a sample that cannot reach any face is as good as free.
/// </remarks>
internal sealed class PieceBound
{
    private readonly AffineProgram _program;
    private readonly Piece _piece;
    private readonly WassersteinBall _ball;
    private readonly int _price;
    private readonly (Affine Excess, double Reach)[] _faces = [];
    private readonly int[] _coupled = [];

    // The sides of the box whose multipliers all samples share. Their rows are added when the piece is first used.
    private readonly List<Affine> _sharedSides = [];
    private readonly List<(SlopeRow Row, Affine Side)> _sideRows = [];

    // The rows that limit a slope along which no sample meets a face.
    private readonly List<SlopeRow> _freeRows = [];

    /// <summary>Adds the rows that hold even if no sample takes the piece.</summary>
    /// <param name="program">The program.</param>
    /// <param name="piece">The piece.</param>
    /// <param name="support">The support of its outcomes.</param>
    /// <param name="ball">The ball.</param>
    /// <param name="price">At a finite order, the variable that prices the budget.</param>
    /// <param name="reach">The farthest that a sample goes. Faces beyond it are left out.</param>
    public PieceBound(AffineProgram program, Piece piece, Support support, WassersteinBall ball, int price, double reach)
    {
        (_program, _piece, _ball, _price) = (program, piece, ball, price);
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
        _faces = [.. cuts.Concat(_coupled.SelectMany(SidesOf))
            .Select(face => (face, reach * ball.DualNorm(Array.ConvertAll(face.Terms, term => term.Coefficient))))];
        foreach (int j in sharesSides ? all.Except(tied) : [])
        {
            _sharedSides.AddRange(SidesOf(j));
            foreach (int sign in (ReadOnlySpan<int>)[1, -1])
            {
                if (double.IsInfinity(sign > 0 ? support.Box[j].Upper : support.Box[j].Lower) &&
                    program.CanExceedZero(piece.Slopes[j], sign))
                {
                    _freeRows.Add(new SlopeRow(program.AddAtMostZero("norm", sign * piece.Slopes[j] - Affine.Of(price)), j, sign));
                }
            }
        }

        // At order 1 a sliver of any sample can take a free piece, so its slope limits λ even if no such move is listed.
        if (ball.Order == 1 && _faces.Length + piece.Minimum.Length == 0)
        {
            _ = FreePart;
        }
    }

    /// <summary>The shared coefficient of each outcome, then the shared intercept.</summary>
    public Affine[] Shared => field ??= WithSharedSides();

    /// <summary>The private part of a sample that needs no multipliers, but for its minimum if the radius is 0.</summary>
    public Affine FreePart => field ??= _ball.Radius == 0 ? Affine.Zero : ChargeFor(_coupled.Select(j => _piece.Slopes[j]), _freeRows);

    private Affine[] CoupledSlopes => field ??= Array.ConvertAll(_coupled, j => _program.Share(_piece.Slopes[j]));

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

    /// <summary>Adds the multipliers of one sample, if it needs any, and returns their part of its bound and their rows.</summary>
    public (Affine Part, List<SlopeRow>? Rows) AddPrivatePart(double[] point)
    {
        if (!NeedsMultipliers(point))
        {
            return (_piece.Minimum.Length == 0 ? FreePart : PartAt(point, null), null);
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

        List<SlopeRow> rows = [];
        Affine charge = ChargeFor(slopes.Zip(CoupledSlopes, (terms, slope) => new Affine(slope.Constant, [.. terms])), rows);
        return (new Affine(0, [.. value]) + charge, rows);
    }

    /// <summary>The private part of a sample that goes to one given atom, or stays.</summary>
    public Affine PartAt(double[] point, double[]? atom)
    {
        if (atom is null && _piece.Minimum.Length == 0)
        {
            return Affine.Zero;
        }

        double[] trip = NewTrip();
        AddTrip(point, atom, 1, trip);
        return PartOf(trip);
    }

    /// <summary>Room for a trip: the shift of each coupled outcome, then the distance, then the minimum at its end.</summary>
    public double[] NewTrip() => new double[_coupled.Length + 2];

    /// <summary>Adds a multiple of the trip from a point to an atom, or of staying. The private part is linear in it.</summary>
    public void AddTrip(double[] point, double[]? atom, double weight, double[] trip)
    {
        double distance = 0;
        for (int k = 0; atom is not null && k < _coupled.Length; k++)
        {
            double shift = atom[_coupled[k]] - point[_coupled[k]];
            distance = _ball.Norm == GroundNorm.L1 ? distance + Math.Abs(shift) : double.MaxNative(distance, Math.Abs(shift));
            trip[k] += weight * shift;
        }

        trip[^2] += weight * distance;
        trip[^1] += weight * Affine.Least(_piece.Minimum, atom ?? point);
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

    /// <summary>Adds the displacement of some mass that goes from a point to an atom.</summary>
    public void AddShift(double[] point, double[]? atom, double mass, ref double[]? displacement)
    {
        for (int k = 0; atom is not null && mass > 0 && k < _coupled.Length; k++)
        {
            (displacement ??= new double[_piece.Slopes.Length])[_coupled[k]] += mass * (atom[_coupled[k]] - point[_coupled[k]]);
        }
    }

    /// <summary>The displacement that the duals of some rows stand for: the Lagrangian's derivative in each slope.</summary>
    public double[] Displacement(IEnumerable<SlopeRow> rows, IReadOnlyList<double> duals)
    {
        var displacement = new double[_piece.Slopes.Length];
        foreach (SlopeRow row in rows)
        {
            displacement[row.Outcome] -= row.Coefficient * duals[row.Row];
        }

        return displacement;
    }

    /// <summary>The total displacement of the samples that meet no face, or null if they have none.</summary>
    public double[]? FreeDisplacement(IReadOnlyList<double> duals) => _freeRows.Count > 0 ? Displacement(_freeRows, duals) : null;

    /// <summary>For each shared side of the box: its excess, and how far all samples together go towards it.</summary>
    public (Affine Side, double Travel)[] SideTravels(IReadOnlyList<double> duals) =>
        [.. _sideRows.Select(each => (each.Side, Math.Max(0, -duals[each.Row.Row])))];

    // What is left of the slope has a dual norm t. At order 1 the price caps it, and at order infinity it is paid for over the whole
    // radius. At order 2 the price is π = λε and the charge is ε·t²/4π, so that the three members of its cone have the same size.
    private Affine ChargeFor(IEnumerable<Affine> slopes, List<SlopeRow> rows)
    {
        Affine limit = Affine.Of(_ball.Order == 1 ? _price : _program.AddVariable("nu", 0));
        IEnumerable<SlopeRow> added = _ball.Order == 2
            ? _program.BoundSquaredDualNorm([.. slopes], _ball.Norm, 2 * Affine.Of(_price), limit)
            : _program.BoundDualNorm([.. slopes], _ball.Norm, limit);
        rows.AddRange(added.Select(row => row with { Outcome = _coupled[row.Outcome] }));
        return _ball.Order == 1 ? Affine.Zero : _ball.Radius * limit;
    }

    private Affine[] WithSharedSides()
    {
        Affine[] shared = [.. _piece.Slopes, _piece.Intercept];
        foreach (Affine side in _sharedSides)
        {
            (int outcome, double sign) = side.Terms[0];
            Affine multiplier = Affine.Of(_program.AddVariable("gamma", 0));
            int row = _program.AddAtMostZero("norm", sign * _piece.Slopes[outcome] - Affine.Of(_price) - multiplier);
            _sideRows.Add((new SlopeRow(row, outcome, sign), side));
            shared[outcome] -= sign * multiplier;
            shared[^1] -= side.Constant * multiplier;
        }

        return shared;
    }
}
