using System.Numerics.Tensors;

namespace NwDroEngine.Robust;

/// <summary>
/// Routes of a concave piece in a polyhedron, by the parametric simplex method: maximise gain − λ·distance while λ falls from
/// infinity to zero. Staying put is feasible, so there is no first phase, and each pivot that moves the point is one leg.
/// </summary>
/// <remarks>
/// The variables, all nonnegative, are the moves up and down of each outcome, the rise and fall of the piece's minimum, and
/// under ℓ∞ the distance. The dictionary reads basicᵣ = rhsᵣ − Σ tableau[r, c]·nonbasic_c, with the rhs in the last column.
/// Its last two rows hold the negated gain and distance in the same form, so their entries are the rates of a column.
/// </remarks>
internal sealed class PolyhedralRoute : Route
{
    // A difference this small, relative to what was subtracted, is rounding.
    private const double Negligible = 1e-12;

    private readonly FixedPiece _piece;
    private readonly Affine[] _faces;
    private readonly int _dimension, _rows, _columns;
    private readonly double _gainUnit;
    private readonly double[] _start, _tableau, _faceUnits;
    private readonly int[] _basic, _nonbasic;

    public PolyhedralRoute(FixedPiece piece, Support support, GroundNorm norm)
    {
        _piece = piece;
        _dimension = piece.Slope.Length;
        _faces = [.. support.Faces.Select(face => face.Excess), .. Enumerable.Range(0, _dimension).SelectMany(support.SidesOf)];
        _faceUnits = Array.ConvertAll(_faces, face => LargestCoefficient([face]));
        _gainUnit = LargestCoefficient([Affine.Dot(piece.Slope), .. piece.Minimum]);
        _rows = _faces.Length + piece.Minimum.Length + (norm == GroundNorm.L1 ? 0 : _dimension);
        _columns = 2 * _dimension + 3;
        _tableau = new double[(_rows + 2) * (_columns + 1)];
        (_basic, _nonbasic) = (new int[_rows], new int[_columns]);
        WriteConstraints();
        WriteDistance(norm);
        _start = [.. _tableau];
    }

    private Span<double> Gain => Row(_rows);

    private Span<double> Distance => Row(_rows + 1);

    public override void Trace(ReadOnlySpan<double> origin, List<Leg> legs) => Walk(origin, double.PositiveInfinity, legs);

    public override void Move(Span<double> point, double distance)
    {
        (int column, double step) = Walk(point, distance, null);
        for (int r = 0; r < _rows; r++)
        {
            Displace(point, _basic[r], Row(r)[^1] - (column < 0 ? 0 : step * Row(r)[column]));
        }

        if (column >= 0)
        {
            Displace(point, _nonbasic[column], step);
        }
    }

    private static double LargestCoefficient(Affine[] functions) =>
        functions.SelectMany(function => function.Terms).Select(term => Math.Abs(term.Coefficient)).DefaultIfEmpty(1).Max();

    private Span<double> Row(int r) => _tableau.AsSpan(r * (_columns + 1), _columns + 1);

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
                Write(Row(r), j, isFace ? coefficient / _faceUnits[r] : -coefficient / _gainUnit);
            }

            Write(Row(r), _dimension, isFace ? 0 : 1);
        }

        for (int j = 0; j < _dimension; j++)
        {
            Write(Gain, j, _piece.Slope[j] / _gainUnit);
        }

        Write(Gain, _dimension, _piece.Minimum.Length > 0 ? 1 : 0);
    }

    private void WriteDistance(GroundNorm norm)
    {
        if (norm == GroundNorm.L1)
        {
            Distance[..(2 * _dimension)].Fill(1);
            return;
        }

        Distance[_columns - 1] = 1;
        for (int j = 0; j < _dimension; j++)
        {
            Span<double> row = Row(_rows - _dimension + j);
            (row[2 * j], row[2 * j + 1], row[_columns - 1]) = (1, 1, -1);
        }
    }

    private void Reset(ReadOnlySpan<double> origin)
    {
        _start.CopyTo(_tableau, 0);
        double least = _piece.MinimumAt(origin);
        for (int r = 0; r < _faces.Length + _piece.Minimum.Length; r++)
        {
            Row(r)[^1] = r < _faces.Length
                ? Math.Max(0, -_faces[r].At(origin)) / _faceUnits[r]
                : (_piece.Minimum[r - _faces.Length].At(origin) - least) / _gainUnit;
        }

        for (int variable = 0; variable < _columns + _rows; variable++)
        {
            (variable < _columns ? ref _nonbasic[variable] : ref _basic[variable - _columns]) = variable;
        }
    }

    /// <summary>Pivots until the gain stops or the distance is used; returns the edge it stopped on, or −1 at a vertex.</summary>
    private (int Column, double Step) Walk(ReadOnlySpan<double> origin, double distance, List<Leg>? legs)
    {
        Reset(origin);

        // Bland's rule on ties cannot cycle in exact arithmetic; the limit turns a cycle through rounding into an error.
        for (long pivots = 1000L * (_rows + _columns); pivots > 0; pivots--)
        {
            int column = Entering();
            if (column < 0)
            {
                return (-1, 0);
            }

            (int row, double step) = Leaving(column);
            double rate = Distance[column];
            if (rate > 0)
            {
                legs?.Add(new Leg(rate * step, Gain[column] / rate * _gainUnit));
                if (rate * step >= distance)
                {
                    return (column, distance / rate);
                }

                distance -= rate * step;
            }
            else if (row < 0)
            {
                break;
            }

            Pivot(row, column);
        }

        throw new ArgumentException("The faces of the support, or the terms of a minOf, are too nearly parallel to tell apart.");
    }

    // The column with the most gain for its distance; one that gains with no distance comes first.
    private int Entering()
    {
        int best = -1;
        double bestRatio = 0;
        for (int c = 0; c < _columns; c++)
        {
            if (Gain[c] > 0)
            {
                double ratio = Distance[c] > 0 ? Gain[c] / Distance[c] : double.MaxValue;
                if (ratio * (1 - Negligible) > bestRatio || (ratio >= bestRatio * (1 - Negligible) && _nonbasic[c] < _nonbasic[best]))
                {
                    (best, bestRatio) = (c, ratio);
                }
            }
        }

        return best;
    }

    private (int Row, double Step) Leaving(int column)
    {
        int best = -1;
        double least = double.PositiveInfinity;
        for (int r = 0; r < _rows; r++)
        {
            if (Row(r)[column] > 0)
            {
                double step = Math.Max(0, Row(r)[^1]) / Row(r)[column];
                if (step < least || (step == least && best >= 0 && _basic[r] < _basic[best]))
                {
                    (best, least) = (r, step);
                }
            }
        }

        return (best, least);
    }

    private void Pivot(int row, int column)
    {
        Span<double> pivotRow = Row(row);
        double pivot = pivotRow[column];
        pivotRow[column] = 1;
        TensorPrimitives.Divide(pivotRow, pivot, pivotRow);
        for (int r = 0; r < _rows + 2; r++)
        {
            Span<double> other = Row(r);
            double factor = other[column];
            if (r == row || factor == 0)
            {
                continue;
            }

            other[column] = 0;
            for (int c = 0; c < other.Length; c++)
            {
                // What cancels to rounding becomes an exact zero, so that the sign tests need no tolerance of their own.
                double difference = other[c] - factor * pivotRow[c];
                other[c] = Math.Abs(difference) <= Negligible * Math.Abs(other[c]) ? 0 : difference;
            }
        }

        (_basic[row], _nonbasic[column]) = (_nonbasic[column], _basic[row]);
    }
}
