namespace NwDroEngine.Robust;

/// <summary>
/// Routes of a concave piece in a polyhedron, by the parametric simplex method: maximise gain − λ·distance while λ falls from
/// infinity to zero. Staying put is feasible, so there is no first phase, and each pivot that moves the point is one leg.
/// </summary>
/// <remarks>
/// The variables, all nonnegative, are the moves up and down of each outcome, the rise and fall of the piece's minimum, and
/// under ℓ∞ the distance. Samples differ only in the right-hand side, and most meet the faces in one of a few orders. So the
/// bases are kept in a tree, and a pivot that was made before costs one column.
/// </remarks>
internal sealed class PolyhedralRoute : Route
{
    // The tree stops growing at this many entries, about the size of a second-level cache. Rarer orders pivot in a spare basis.
    private const int TreeLimit = 1 << 17;

    private readonly FixedPiece _piece;
    private readonly Affine[] _faces;
    private readonly int _dimension, _rows, _columns;
    private readonly double _gainUnit;
    private readonly double[] _faceUnits, _values;
    private readonly RouteBasis _root;
    private RouteBasis? _spare;
    private int _treeSize;

    public PolyhedralRoute(FixedPiece piece, Support support, GroundNorm norm)
    {
        _piece = piece;
        _dimension = piece.Slope.Length;
        _faces = [.. support.Faces.Select(face => face.Excess), .. Enumerable.Range(0, _dimension).SelectMany(support.SidesOf)];
        _faceUnits = Array.ConvertAll(_faces, face => LargestCoefficient([face]));
        _gainUnit = LargestCoefficient([Affine.Dot(piece.Slope), .. piece.Minimum]);
        _rows = _faces.Length + piece.Minimum.Length + (norm == GroundNorm.L1 ? 0 : _dimension);
        _columns = 2 * _dimension + 3;
        _values = new double[_rows];
        _root = new RouteBasis(_rows, _columns);
        WriteConstraints();
        WriteDistance(norm);
        _root.ChooseEntering();
    }

    public override bool Trace(ReadOnlySpan<double> origin, int depth, List<Leg> legs) =>
        Walk(origin, double.PositiveInfinity, depth, legs).Step < 0;

    public override void Move(Span<double> point, double distance)
    {
        (RouteBasis basis, double step) = Walk(point, distance, int.MaxValue, null);
        for (int r = 0; r < _rows; r++)
        {
            Displace(point, basis.Basic[r], _values[r] - (basis.Entering < 0 ? 0 : step * basis.Rates[r]));
        }

        if (basis.Entering >= 0)
        {
            Displace(point, basis.Nonbasic[basis.Entering], step);
        }
    }

    private static double LargestCoefficient(Affine[] functions) =>
        functions.SelectMany(function => function.Terms).Select(term => Math.Abs(term.Coefficient)).DefaultIfEmpty(1).Max();

    private void Displace(Span<double> point, int variable, double amount)
    {
        if (variable < 2 * _dimension)
        {
            point[variable / 2] += variable % 2 == 0 ? amount : -amount;
        }
    }

    private void WriteConstraints()
    {
        static void Write(Span<double> row, int j, double value) => (row[2 * j], row[2 * j + 1]) = (value, -value);

        for (int r = 0; r < _faces.Length + _piece.Minimum.Length; r++)
        {
            bool isFace = r < _faces.Length;
            foreach ((int j, double coefficient) in (isFace ? _faces[r] : _piece.Minimum[r - _faces.Length]).Terms)
            {
                Write(_root.Row(r), j, isFace ? coefficient / _faceUnits[r] : -coefficient / _gainUnit);
            }

            Write(_root.Row(r), _dimension, isFace ? 0 : 1);
        }

        for (int j = 0; j < _dimension; j++)
        {
            Write(_root.Gain, j, _piece.Slope[j] / _gainUnit);
        }

        Write(_root.Gain, _dimension, _piece.Minimum.Length > 0 ? 1 : 0);
    }

    private void WriteDistance(GroundNorm norm)
    {
        if (norm == GroundNorm.L1)
        {
            _root.Distance[..(2 * _dimension)].Fill(1);
            return;
        }

        _root.Distance[^1] = 1;
        for (int j = 0; j < _dimension; j++)
        {
            Span<double> row = _root.Row(_rows - _dimension + j);
            (row[2 * j], row[2 * j + 1], row[^1]) = (1, 1, -1);
        }
    }

    private void Reset(ReadOnlySpan<double> origin)
    {
        Array.Clear(_values);
        double least = _piece.MinimumAt(origin);
        for (int r = 0; r < _faces.Length + _piece.Minimum.Length; r++)
        {
            _values[r] = r < _faces.Length
                ? Math.Max(0, -_faces[r].At(origin)) / _faceUnits[r]
                : (_piece.Minimum[r - _faces.Length].At(origin) - least) / _gainUnit;
        }
    }

    /// <summary>
    /// Pivots until the gain stops, the distance is used or the legs are as many as the depth. It returns the last basis and how
    /// far its entering variable has risen, or −1 if the depth cut the route short.
    /// </summary>
    private (RouteBasis Basis, double Step) Walk(ReadOnlySpan<double> origin, double distance, int depth, List<Leg>? legs)
    {
        Reset(origin);
        RouteBasis basis = _root;

        // Bland's rule on ties cannot cycle in exact arithmetic; the limit turns a cycle through rounding into an error.
        for (long pivots = 1000L * (_rows + _columns); pivots > 0; pivots--)
        {
            if (basis.Entering < 0 || legs?.Count == depth)
            {
                return (basis, basis.Entering < 0 ? 0 : -1);
            }

            (int row, double step) = Leaving(basis);
            double rate = basis.Distance[basis.Entering];
            if (rate > 0 && step > 0)
            {
                legs?.Add(new Leg(rate * step, basis.Gain[basis.Entering] / rate * _gainUnit));
                if (rate * step >= distance)
                {
                    return (basis, distance / rate);
                }

                distance -= rate * step;
            }
            else if (row < 0)
            {
                break;
            }

            basis = Pivot(basis, row);
        }

        throw new ArgumentException("The faces of the support, or the terms of a minOf, are too nearly parallel to tell apart.");
    }

    private (int Row, double Step) Leaving(RouteBasis basis)
    {
        int best = -1;
        double least = double.PositiveInfinity;
        double[] rates = basis.Rates;
        for (int r = 0; r < rates.Length; r++)
        {
            if (rates[r] > 0)
            {
                double step = _values[r] > 0 ? _values[r] / rates[r] : 0;
                if (step < least || (step == least && best >= 0 && basis.Basic[r] < basis.Basic[best]))
                {
                    (best, least) = (r, step);
                }
            }
        }

        return (best, least);
    }

    private RouteBasis Pivot(RouteBasis basis, int row)
    {
        double[] rates = basis.Rates, values = _values;
        double entered = values[row] / rates[row];
        for (int r = 0; r < rates.Length; r++)
        {
            values[r] = RouteBasis.Subtract(values[r], rates[r] * entered);
        }

        values[row] = entered;
        if (basis.Successors[row] is { } known)
        {
            return known;
        }

        bool isKept = basis != _spare && _treeSize < TreeLimit;
        RouteBasis next = isKept ? basis.Successors[row] = new(_rows, _columns) : _spare ??= new(_rows, _columns);
        _treeSize += isKept ? next.Size : 0;
        next.Follow(basis, row);
        return next;
    }
}
