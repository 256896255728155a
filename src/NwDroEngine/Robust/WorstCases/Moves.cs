using System.Runtime.InteropServices;

namespace NwDroEngine.Robust;

/// <summary>
/// All that can be done to the sample at a fixed decision. A mover is one sample of positive weight in one maximum of the cost,
/// and it has a move for each piece: to follow that piece's route. Distances are in radii, so the transport budget is
/// Σ weight·distanceᵖ ≤ 1, and gains count from the mover's nominal cost, so a tiny radius loses nothing to cancellation.
/// </summary>
/// <remarks>Few moves get far along their routes, so only the first legs are traced until <see cref="Deepen"/> asks for more.</remarks>
internal sealed class Moves
{
    // Above order 1 no move spends more than this. It keeps powers finite, and only a mass under 1e-30 could afford more.
    private const double SpendingCap = 1e30;

    // Beyond this order, distanceᵖ cannot be told from the limit at infinity.
    private const double InfiniteOrder = 1e12;

    private readonly WeightedSample _sample;
    private readonly (Maximum Maximum, Support Support, FixedPiece[] Pieces, Route[] Routes)[] _parts;
    private readonly int[] _rows, _firstMove, _firstStage;
    private readonly double[] _deficits;
    private readonly List<Stage> _stages;
    private readonly double _unit, _farthest;
    private readonly CancellationToken _cancellation;

    // The legs traced of each route, and the price below which some move would go beyond them.
    private int _depth = 2;
    private double _cutoff;

    public Moves(CostModel model, double[] decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation)
    {
        (_sample, _cancellation) = (sample, cancellation);
        (Decision, Ball) = (decision, ball);
        Order = ball.Order > InfiniteOrder ? double.PositiveInfinity : ball.Order;
        _unit = ball.Radius > 0 ? ball.Radius : 1;
        _farthest = Order == 1 ? double.PositiveInfinity : Math.Pow(SpendingCap, 1 / Order);
        _parts = Array.ConvertAll(model.SeparateMaxima(ball), maximum =>
        {
            Support support = model.Support.Within(maximum.Outcomes);
            FixedPiece[] pieces = Array.ConvertAll(maximum.Pieces, piece => piece.At(decision));
            return (maximum, support, pieces, Array.ConvertAll(pieces, piece => Route.For(piece, support, ball)));
        });
        _rows = [.. Enumerable.Range(0, sample.Count).Where(i => sample.Weights[i] > 0)];
        _deficits = new double[ProblemSize.Checked((long)_rows.Length * _parts.Sum(part => part.Pieces.Length))];
        _firstStage = new int[_deficits.Length + 1];
        Weights = new double[_rows.Length * _parts.Length];
        _firstMove = new int[Weights.Length + 1];
        _stages = new List<Stage>(Count * Math.Min(_depth, _parts.Max(part => part.Maximum.Outcomes.Length)));
        Trace();
    }

    public double[] Decision { get; }

    public WassersteinBall Ball { get; }

    public double Order { get; }

    /// <summary>The maxima of the cost. Each sample's movers follow each other in this order.</summary>
    public IReadOnlyList<Maximum> Maxima => Array.ConvertAll(_parts, part => part.Maximum);

    /// <summary>The weight of each mover.</summary>
    public double[] Weights { get; }

    public int Count => _deficits.Length;

    public double NominalCost { get; private set; }

    /// <summary>The largest slope of any leg: at this price, divided by the order, the budget is certainly kept.</summary>
    public double SteepestSlope { get; private set; }

    /// <summary>The largest slope of a leg with no end. At order 1 a lower price would invite an infinite move.</summary>
    public double SteepestRay { get; private set; }

    /// <summary>Traces more legs if some move would go beyond those it has at a price. False if none would.</summary>
    public bool Deepen(double price)
    {
        if (_cutoff <= price)
        {
            return false;
        }

        _depth = (int)Math.Min(4L * _depth, int.MaxValue);
        Trace();
        return true;
    }

    /// <summary>Traces all the legs that any move takes at a price.</summary>
    public void TraceTo(double price)
    {
        while (Deepen(price))
        {
        }
    }

    /// <summary>The moves of a mover are those from its own first up to the next mover's.</summary>
    public int FirstMove(int mover) => _firstMove[mover];

    public double Spending(double distance) => Order == 1 ? distance : Order == 2 ? distance * distance : Math.Pow(distance, Order);

    /// <summary>The distance that maximises gain − price·distanceᵖ, and the gain there. A tie goes to the shorter distance.</summary>
    public (double Distance, double Gain) Best(int move, double price)
    {
        ReadOnlySpan<Stage> stages = StagesOf(move);
        int done = 0;
        for (int end = stages.Length; done < end;)
        {
            int middle = (done + end) / 2;
            (done, end) = stages[middle].ExitPrice > price ? (middle + 1, end) : (done, middle);
        }

        Stretch stretch = StretchOf(move, done);
        double distance =
            done < stages.Length ? stretch.DistanceAt(price, Order, Math.Min(stages[done].End, _farthest)) : stretch.Start;
        return (distance, stretch.GainAt(distance));
    }

    /// <summary>What each move gains at its best distance, net of a price.</summary>
    public double[] Scores(double price)
    {
        var scores = new double[Count];
        for (int move = 0; move < scores.Length; move++)
        {
            (double distance, double gain) = Ball.Radius > 0 ? Best(move, price) : (0, -_deficits[move]);
            scores[move] = gain - (price > 0 ? price * Spending(distance) : 0);
        }

        return scores;
    }

    /// <summary>The gain at a distance, and the slope just beyond it.</summary>
    public (double Gain, double Slope) At(int move, double distance)
    {
        ReadOnlySpan<Stage> stages = StagesOf(move);
        int done = 0;
        while (done < stages.Length && stages[done].End <= distance)
        {
            done++;
        }

        Stretch stretch = StretchOf(move, done);
        return (stretch.GainAt(distance), stretch.SlopeAt(distance));
    }

    /// <summary>Whether the move ends in a leg that has no end and is as steep as any such leg.</summary>
    public bool EndsInSteepestRay(int move) =>
        StagesOf(move) is [.., { End: double.PositiveInfinity } last] && last.Slope >= SteepestRay * (1 - 1e-13);

    /// <summary>
    /// The most gain per unit of distance that any move offers: the price of the first sliver of budget at order 1.
    /// </summary>
    public double BestAverageSlope()
    {
        double best = SteepestRay;
        for (int move = 0; move < Count; move++)
        {
            ReadOnlySpan<Stage> stages = StagesOf(move);
            for (int k = 0; k < stages.Length && double.IsFinite(stages[k].End); k++)
            {
                best = Math.Max(best, StretchOf(move, k).BestAverageSlope(stages[k].End));
            }
        }

        return Deepen(best) ? BestAverageSlope() : best;
    }

    /// <summary>Where a move of some distance ends, in the outcomes of its maximum.</summary>
    public double[] Destination(int mover, int move, double distance)
    {
        (Maximum maximum, Support support, _, Route[] routes) = _parts[mover % _parts.Length];
        var own = new double[maximum.Outcomes.Length];
        maximum.Gather(_sample.Point(_rows[mover / _parts.Length]), own);
        routes[move - _firstMove[mover]].Move(own, distance * _unit);
        support.ClipToBox(own);
        return own;
    }

    /// <summary>The distribution that a plan produces. At most one mover of any sample may be split.</summary>
    public WorstCaseDistribution Carry(Plan plan, bool isAttained)
    {
        List<double> points = [], weights = [];
        List<int> origins = [];
        for (int r = 0; r < _rows.Length; r++)
        {
            int[] movers = [.. Enumerable.Range(r * _parts.Length, _parts.Length)];
            int split = movers.FirstOrDefault(mover => plan.MovesOf(mover).Count() > 1, movers[0]);
            foreach (int move in plan.MovesOf(split))
            {
                double[] point = _sample.Point(_rows[r]).ToArray();
                foreach (int mover in movers)
                {
                    int taken = mover == split ? move : plan.MovesOf(mover).First();
                    Follow(mover, taken, plan.Distances[taken], point);
                }

                // The two parts of a sample are one atom if they both stay, or both stop at the same corner.
                if (origins.Count == 0 || origins[^1] != _rows[r] || !CollectionsMarshal.AsSpan(points).EndsWith(point))
                {
                    points.AddRange(point);
                    weights.Add(0);
                    origins.Add(_rows[r]);
                }

                weights[^1] += Weights[split] * plan.Shares[move];
            }
        }

        ProblemSize.RequireFinite(CollectionsMarshal.AsSpan(points));
        return new WorstCaseDistribution(
            WeightedSample.Wrap([.. points], 0, _sample.Dimension, [.. weights]), [.. origins], isAttained);
    }

    private void Follow(int mover, int move, double distance, double[] point)
    {
        double[] own = distance == 0 ? [] : Destination(mover, move, distance);
        for (int j = 0; j < own.Length; j++)
        {
            point[_parts[mover % _parts.Length].Maximum.Outcomes[j]] = own[j];
        }
    }

    private ReadOnlySpan<Stage> StagesOf(int move) => CollectionsMarshal.AsSpan(_stages)[_firstStage[move].._firstStage[move + 1]];

    // Past the last stage the gain is level.
    private Stretch StretchOf(int move, int stage)
    {
        ReadOnlySpan<Stage> stages = StagesOf(move);
        (double start, double gain) = stage == 0 ? (0, -_deficits[move]) : (stages[stage - 1].End, stages[stage - 1].Gain);
        return stage < stages.Length ? new(start, gain, stages[stage].Slope, stages[stage].Cosine) : new(start, gain, 0);
    }

    private void Trace()
    {
        _stages.Clear();
        (NominalCost, _cutoff) = (0, 0);
        var origin = new double[_sample.Dimension];
        List<Leg> legs = [];
        for (int mover = 0; mover < Weights.Length; mover++)
        {
            _cancellation.ThrowIfCancellationRequested();
            AddMover(mover, origin, legs);
        }
    }

    private void AddMover(int mover, Span<double> origin, List<Leg> legs)
    {
        (Maximum maximum, _, FixedPiece[] pieces, Route[] routes) = _parts[mover % _parts.Length];
        int row = _rows[mover / _parts.Length], first = _firstMove[mover];
        origin = origin[..maximum.Outcomes.Length];
        maximum.Gather(_sample.Point(row), origin);
        double cost = FixedPiece.Deficits(pieces, origin, _deficits.AsSpan(first, pieces.Length));
        for (int k = 0; k < pieces.Length; k++)
        {
            legs.Clear();
            bool isCutShort = routes[k].Trace(origin, _depth, legs);
            double end = AddStages(first + k, legs);
            if (isCutShort)
            {
                // A leg that bends is at its flattest at its end, so the slope at its start is a safe bound on those that follow.
                _cutoff = Math.Max(_cutoff, ExitPrice(new Stretch(end, 0, legs[^1].Slope / legs[^1].Cosine * _unit), end));
            }
        }

        Weights[mover] = _sample.Weights[row];
        NominalCost += Weights[mover] * cost;
        _firstMove[mover + 1] = first + pieces.Length;
    }

    // Returns the distance that the stages cover.
    private double AddStages(int move, List<Leg> legs)
    {
        double end = 0, gain = -_deficits[move];
        foreach (Leg leg in legs)
        {
            if (leg.Length > 0 && end <= _farthest && double.IsFinite(end))
            {
                var stretch = new Stretch(end, gain, leg.Slope * _unit, leg.Cosine);
                end += leg.Length / _unit;
                gain = leg.Cosine == 1 ? gain + leg.Length * leg.Slope : stretch.GainAt(end);
                _stages.Add(new Stage(end, gain, stretch.Slope, leg.Cosine, ExitPrice(stretch, end)));
                SteepestSlope = Math.Max(SteepestSlope, stretch.Slope / leg.Cosine);
                SteepestRay = double.IsInfinity(end) ? Math.Max(SteepestRay, stretch.Slope) : SteepestRay;
            }
        }

        ProblemSize.RequireFinite([_deficits[move], SteepestSlope]);
        _firstStage[move + 1] = ProblemSize.Checked(_stages.Count);
        return end;
    }

    private double ExitPrice(Stretch stretch, double end)
    {
        double price = end > _farthest || double.IsInfinity(end) ? 0
            : double.IsInfinity(Order) ? double.PositiveInfinity
            : Order == 1 ? stretch.SlopeAt(end) : stretch.SlopeAt(end) * end / (Order * Spending(end));
        return double.IsNaN(price) ? double.PositiveInfinity : price;
    }

    /// <summary>A leg in place: the distance and gain at its end, and the price below which all of it is worth travelling.</summary>
    private readonly record struct Stage(double End, double Gain, double Slope, double Cosine, double ExitPrice);
}
