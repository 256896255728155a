using NwDroEngine.Certification;
using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// The rows of one maximum of the cost in the <see cref="Reformulation"/>, and the transport plan that their duals stand for. A
/// sample's cost sᵢ is written as the bound of a base piece plus uᵢ ≥ 0, which saves a row, and its other rows see the decisions only
/// through differences of slopes and intercepts. The solver's work grows with the square of the number of those shared columns.
/// </summary>
internal sealed class MaximumBlock
{
    // The base is the last piece, unless that is far below the cost or, in standard units, has a coefficient above this and another has
    // less.
    private const double Steep = 1e4;

    private readonly AffineProgram _program;
    private readonly Maximum _maximum;
    private readonly WeightedSample _sample;
    private readonly PieceBound[] _bounds;
    private readonly PooledSamples?[] _pools;
    private readonly int _firstMove, _stride;
    private readonly Dictionary<(int Piece, int Base), Affine[]> _differences = [];

    // In the order of the samples that have rows: their bases, their rows, and the rows of their own multipliers.
    private readonly List<(int FirstMove, int Base)> _bases = [];
    private readonly List<(int Move, int Row, double[]? Atom)> _pieceRows = [];
    private readonly List<(int Move, List<SlopeRow> Rows)> _slopeRows = [];

    /// <summary>
    /// Its moves start at <paramref name="firstMove"/> for the first sample, and a <paramref name="stride"/> later for each next.
    /// </summary>
    public MaximumBlock(AffineProgram program, Maximum maximum, PieceBound[] bounds, WeightedSample sample, int firstMove, int stride)
    {
        (_program, _maximum, _bounds, _sample, _firstMove, _stride) = (program, maximum, bounds, sample, firstMove, stride);
        _pools = new PooledSamples?[bounds.Length];
    }

    private delegate void Visit(double[] point, double weight, int firstMove);

    private int Dimension => _maximum.Outcomes.Length;

    /// <summary>
    /// Writes, for each move, whether it needs multipliers and how far its piece is below the cost where all decisions are 0.
    /// </summary>
    public void Survey(bool[] needsMultipliers, double[] deficits, int decisions)
    {
        FixedPiece[] pieces = Array.ConvertAll(_maximum.Pieces, piece => piece.At(new double[decisions]));
        VisitSamples((point, _, firstMove) =>
        {
            _ = FixedPiece.Deficits(pieces, point, deficits.AsSpan(firstMove, pieces.Length));
            for (int k = 0; k < pieces.Length; k++)
            {
                needsMultipliers[firstMove + k] = _bounds[k].NeedsMultipliers(point);
            }
        });
    }

    public void AddRows(ConstraintGeneration rows, ColumnGeneration columns, CancellationToken cancellation)
    {
        int[] bases = [.. Enumerable.Range(0, _bounds.Length).Reverse().OrderBy(k => Math.Max(Steep, Steepness(_maximum.Pieces[k])))];
        var means = new double[]?[_bounds.Length];
        VisitSamples((point, weight, firstMove) =>
        {
            cancellation.ThrowIfCancellationRequested();
            int k = rows.OnlyMove(firstMove, _bounds.Length) - firstMove;
            if (k >= 0 && (columns.Restricts(firstMove + k) || !_bounds[k].NeedsMultipliers(point)))
            {
                (_pools[k] ??= new PooledSamples(_bounds[k], Dimension, columns)).Add(point, weight, firstMove + k);
                return;
            }

            for (k = 0; !rows.CanBeBase(firstMove + bases[k]);)
            {
                k++;
            }

            AddSample(bases[k], point, weight, firstMove, rows, columns);
            Sums.AddMultiple(weight, point, means[bases[k]] ??= new double[point.Length]);
        });

        for (int k = 0; k < _bounds.Length; k++)
        {
            for (int j = 0; j < means[k]?.Length; j++)
            {
                _program.AddCost(_bounds[k].Shared[j], means[k]![j]);
            }

            _pools[k]?.WriteTo(_program);
        }
    }

    /// <summary>Writes the plan. The dual of a piece's row is the mass that leaves the base for it.</summary>
    public void ReadPlan(
        IReadOnlyList<double> duals, ConstraintGeneration rows, ColumnGeneration columns, Multipliers plan, bool isOrderOne)
    {
        (int sample, int next) = (0, 0);
        VisitSamples((point, weight, firstMove) =>
        {
            if (sample == _bases.Count || _bases[sample].FirstMove != firstMove)
            {
                int move = rows.OnlyMove(firstMove, _bounds.Length);
                plan.Masses[move] = weight;
                _pools[move - firstMove]!.ReadDisplacement(
                    duals, point, columns.Restricts(move) ? weight : 0, move, ref plan.Displacements[move]);
                return;
            }

            int baseMove = firstMove + _bases[sample++].Base;
            plan.Masses[baseMove] = weight;
            for (; next < _pieceRows.Count && _pieceRows[next].Move < firstMove + _bounds.Length; next++)
            {
                (int move, int row, double[]? atom) = _pieceRows[next];
                double mass = Math.Max(0, -duals[row]);
                plan.Masses[move] += move == baseMove ? 0 : mass;
                plan.Masses[baseMove] -= move == baseMove ? 0 : mass;
                _bounds[move - firstMove].AddShift(point, atom, mass, ref plan.Displacements[move]);
            }
        });

        foreach ((int move, List<SlopeRow> own) in _slopeRows)
        {
            plan.Displacements[move] = _bounds[(move - _firstMove) % _stride].Displacement(own, duals);
        }

        for (int k = 0; k < _bounds.Length && Dimension > 0; k++)
        {
            ShareOutFree(k, duals, plan, isOrderOne);
            ShareOutSides(k, duals, plan);
        }

        // A maximum with no outcomes has one sample's rows, whose shares stand for all.
        for (int move = _firstMove + _stride; Dimension == 0 && move < plan.Masses.Length; move += _stride)
        {
            Array.Copy(plan.Masses, _firstMove, plan.Masses, move, _bounds.Length);
        }
    }

    private static double Steepness(Piece piece) => piece.Slopes.Append(piece.Intercept).SelectMany(function => function.Terms)
        .Select(term => term.Coefficient).Concat(piece.Slopes.Select(slope => slope.Constant)).Select(Math.Abs).DefaultIfEmpty().Max();

    // At order 1 the free displacement needs no mass, so the first sample carries it. Otherwise all that meet no face move alike.
    private void ShareOutFree(int k, IReadOnlyList<double> duals, Multipliers plan, bool isOrderOne)
    {
        if (_bounds[k].FreeDisplacement(duals) is not { } total)
        {
            return;
        }

        if (isOrderOne)
        {
            Sums.AddMultiple(1, total, plan.Displacements[_firstMove + k] ??= new double[Dimension]);
            return;
        }

        double MassOf(double[] point, int move) => _bounds[k].NeedsMultipliers(point) ? 0 : Math.Max(0, plan.Masses[move]);
        double mass = 0;
        VisitSamples((point, _, firstMove) => mass += MassOf(point, firstMove + k));
        VisitSamples((point, _, firstMove) =>
        {
            if (MassOf(point, firstMove + k) is > 0 and var own)
            {
                Sums.AddMultiple(own / mass, total, plan.Displacements[firstMove + k] = new double[Dimension]);
            }
        });
    }

    // Towards a shared side, every atom goes the same share of its way.
    private void ShareOutSides(int k, IReadOnlyList<double> duals, Multipliers plan)
    {
        (Affine Side, double Travel)[] sides = _bounds[k].SideTravels(duals);
        var rooms = new double[sides.Length];
        void Pass(bool writes) => VisitSamples((point, _, firstMove) =>
        {
            for (int s = 0; s < sides.Length && plan.Masses[firstMove + k] > 0; s++)
            {
                double room = plan.Masses[firstMove + k] * Math.Max(0, -sides[s].Side.At(point));
                rooms[s] += writes ? 0 : room;
                if (writes && room > 0)
                {
                    (int outcome, double sign) = sides[s].Side.Terms[0];
                    (plan.Displacements[firstMove +
                        k] ??= new double[Dimension])[outcome] += sign * sides[s].Travel * (room / rooms[s]);
                }
            }
        });

        if (sides.Length > 0)
        {
            Pass(writes: false);
            Pass(writes: true);
        }
    }

    // Each point has a trailing 1 for the intercept. A maximum with no outcomes is the same for every sample, so one stands for all.
    private void VisitSamples(Visit visit)
    {
        (int d, int firstMove) = (Dimension, _firstMove);
        var point = new double[d + 1];
        point[d] = 1;
        for (int i = 0; i < (d == 0 ? 1 : _sample.Count); i++)
        {
            double weight = d == 0 ? 1 : Moments.Counted(_sample.Weights[i]);
            if (weight > 0)
            {
                _maximum.Gather(_sample.Point(i), point);
                visit(point, weight, firstMove);
                firstMove += _stride;
            }
        }
    }

    // The base is there whether it is listed or not.
    private void AddSample(
        int basePiece, double[] point, double weight, int firstMove, ConstraintGeneration rows, ColumnGeneration columns)
    {
        Affine PartOf(int k)
        {
            (Affine part, List<SlopeRow>? own) =
                columns.Restricts(firstMove + k) ? (_bounds[k].PartAt(point, null), null) : _bounds[k].AddPrivatePart(point);
            if (own is not null)
            {
                _slopeRows.Add((firstMove + k, own));
            }

            return part;
        }

        _bases.Add((firstMove, basePiece));
        Affine basePart = PartOf(basePiece);
        _program.AddCost(basePart, weight);
        int excess = -1;
        void AddRow(int k, Affine part, double[]? atom)
        {
            Affine[] difference = k == basePiece ? [] : Difference(k, basePiece);
            if (excess < 0)
            {
                excess = _program.AddVariable("excess", 0);
                _program.Builder.Costs[excess] = weight;
            }

            int row = _program.AddRow("piece", double.NegativeInfinity, 0);
            _pieceRows.Add((firstMove + k, row, atom));
            _program.Builder.Add(row, excess, -1);
            _program.AddTo(row, part, 1);
            _program.AddTo(row, basePart, -1);
            for (int j = 0; j < difference.Length; j++)
            {
                _program.AddTo(row, difference[j], point[j]);
            }
        }

        for (int k = 0; k < _bounds.Length; k++)
        {
            if (!rows.Contains(firstMove + k))
            {
                continue;
            }

            if (k != basePiece)
            {
                AddRow(k, PartOf(k), null);
            }

            foreach (double[] atom in columns.Restricts(firstMove + k) ? columns.AtomsOf(firstMove + k) : [])
            {
                AddRow(k, _bounds[k].PartAt(point, atom), atom);
            }
        }
    }

    private Affine[] Difference(int piece, int basePiece) => _differences.TryGetValue((piece, basePiece), out Affine[]? known)
        ? known
        : _differences[(piece, basePiece)] = [.. _bounds[piece].Shared.Zip(_bounds[basePiece].Shared, (a, b) => _program.Share(a - b))];
}
