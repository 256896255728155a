namespace NwDroEngine.Transport;

/// <summary>
/// Transport in several dimensions: minimise Σ xᵢⱼ·dᵢⱼᵖ over x ≥ 0 whose rows and columns sum to the two weights.
/// </summary>
/// <remarks>
/// The powers dᵖ can span any number of decades, and a solver resolves only about 14 of them. So this searches for a reach at which
/// <see cref="PartialTransport"/> leaves nothing unmoved and yet resolves the costs that matter. For ordinary data and orders the
/// first, the diameter, will do. For p = ∞ the least reach that leaves nothing unmoved is itself the answer.
/// </remarks>
internal sealed class NetworkTransport
{
    /// <summary>From this order on, the plan for order infinity is optimal to eight digits.</summary>
    private const double AsGoodAsInfinite = 1e10;

    /// <summary>The least cost, for each unit of weight in question, that leaves nine of the solver's digits.</summary>
    private const double LeastResolved = 1e-5;

    /// <summary>With less weight than this unmoved, the rounding in the weights begins to count.</summary>
    private const double LittleUnmoved = 1e-4;

    /// <summary>Lengths closer than this share are one length, computed in two ways.</summary>
    private const double SameLength = 1e-14;

    /// <summary>Each halves a range of exponents or of lengths, or moves five decades of weight, of which there are 324.</summary>
    private const int MostRounds = 2000;

    private readonly PointSet _sources, _sinks;
    private readonly bool _isReversed;
    private readonly GroundNorm _norm;
    private readonly double _order;
    private readonly PartialTransport _partial;
    private readonly IProgress<double>? _progress;
    private List<TransportMove> _moves = [];
    private double _done, _reported;
    private int _rounds;

    public NetworkTransport(
        WeightedSample first,
        WeightedSample second,
        WassersteinBall metric,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        PointSet from = new(first), to = new(second);
        if ((long)from.Count * to.Count > Wasserstein.MostPairs)
        {
            throw new ArgumentException(
                $"In several dimensions the distance takes at most {Require.Text(Wasserstein.MostPairs)} pairs of points, but " +
                $"the samples have {Require.Text(from.Count)} and {Require.Text(to.Count)} distinct ones. " +
                "Use fewer rows, or one column at a time.");
        }

        // Pricing finds several arcs for each source, so the larger sample takes that part.
        _isReversed = to.Count > from.Count;
        (_sources, _sinks) = _isReversed ? (to, from) : (from, to);
        (_norm, _order, _progress) = (metric.Norm, metric.Order, progress);
        _partial = new PartialTransport(_sources, _sinks, _norm, IsBottleneck ? double.PositiveInfinity : _order, cancellation);
    }

    private bool IsBottleneck => _order >= AsGoodAsInfinite;

    public static ArgumentException TooFarApart() => new("The samples are too far apart: a distance between two points overflows.");

    public double Distance(List<TransportMove>? moves)
    {
        // Just beyond the diameter, every move is cheaper than leaving its weight unmoved.
        double farthest = Math.Clamp(1.01 * Diameter(), double.Epsilon, double.MaxValue);
        if (IsBottleneck)
        {
            FindBottleneck(farthest);
        }
        else
        {
            FindCheapest(farthest);
        }

        IEnumerable<TransportMove> byRow = moves is null ? []
            : _isReversed ? PointSet.ByRow(_moves.ConvertAll(PointSet.Reversed), _sinks, _sources)
            : PointSet.ByRow(_moves, _sources, _sinks);
        moves?.AddRange(byRow);
        return MeanLength(_order);
    }

    /// <summary>The diagonal of the box that holds both samples.</summary>
    private double Diameter()
    {
        double[] lowest = _sources[0].ToArray(), highest = _sources[0].ToArray();
        for (int i = 0; i < _sources.Count + _sinks.Count; i++)
        {
            ReadOnlySpan<double> point = i < _sources.Count ? _sources[i] : _sinks[i - _sources.Count];
            for (int k = 0; k < point.Length; k++)
            {
                (lowest[k], highest[k]) = (Math.Min(lowest[k], point[k]), Math.Max(highest[k], point[k]));
            }
        }

        return Ground.Distance(lowest, highest, _norm);
    }

    /// <summary>
    /// The solver errs by a fixed share of reachᵖ on each unit of weight that it moves. A resolved solve settles all but its unmoved
    /// weight, so only that is in question at a longer reach. A reach that resolves too little is bisected towards the last that did.
    /// </summary>
    private void FindCheapest(double farthest)
    {
        double resolved = 0, tooLong = farthest, inQuestion = 1, step = Math.Pow(LeastResolved, -1 / _order);
        for (double reach = farthest; ;)
        {
            double unmoved = Solve(reach), length = MeanLength(_order);

            // Weight that stays in place is not at stake. The cost never falls as the reach grows, so
            // one step beyond a resolved reach is resolved too.
            double atStake = Math.Min(inQuestion, unmoved + _moves.Where(move => Length(move) > 0).Sum(move => move.Mass));
            bool isResolved = reach <= resolved * step || Math.Pow(length / reach, _order) + unmoved >= LeastResolved * atStake;
            if (unmoved == 0 && isResolved)
            {
                return;
            }

            (resolved, tooLong, inQuestion) =
                isResolved ? (reach, reach < tooLong ? tooLong : farthest, unmoved) : (resolved, reach, inQuestion);
            double suited = Math.Max(length, reach * Math.Pow(unmoved, 1 / _order)) * Math.Sqrt(step);
            reach = resolved == 0 ? Math.Max(Math.Min(suited, reach / 2), double.Epsilon)
                : tooLong <= resolved * step ? tooLong
                : Math.Min(tooLong, Math.Max(resolved * step, Math.Sqrt(resolved) * Math.Sqrt(tooLong)));
        }
    }

    /// <summary>
    /// Order infinity: bisects between a reach that is too short and the longest move of the best whole plan. After each whole plan
    /// near the end, it tries just under that move, which stops the search as soon as the plan is the best.
    /// </summary>
    private void FindBottleneck(double farthest)
    {
        Solve(farthest);
        (List<TransportMove> best, double longest, double tooShort) = (_moves, MeanLength(double.PositiveInfinity), 0);
        for (bool improved = false; tooShort < longest * (1 - SameLength) && longest > double.Epsilon;)
        {
            double under = Math.Min(longest * (1 - SameLength), Math.BitDecrement(longest));
            double middle = tooShort == 0 ? longest / (2 + _rounds * _rounds / 16) : Math.Sqrt(tooShort) * Math.Sqrt(longest);
            bool isClose = tooShort > 0.99 * longest;
            double reach = (isClose && improved) || middle <= tooShort || middle > under || _rounds % 8 == 7 ? under : middle;
            improved = Solve(reach) == 0 && MeanLength(double.PositiveInfinity) < longest;
            (best, longest, tooShort) = improved ? (_moves, MeanLength(double.PositiveInfinity), tooShort) : (best, longest, reach);
            tooShort = !improved && reach == under ? longest : tooShort;
        }

        _moves = best;
    }

    /// <summary>Solves at one reach, keeps the moves, and returns the weight that stays unmoved.</summary>
    private double Solve(double reach)
    {
        if (++_rounds > MostRounds)
        {
            throw new ArithmeticException("The transport problem did not settle on a scale.");
        }

        // How many rounds will follow is unknown, so each takes a share of the progress that is left.
        double share = (1 - _done) * (IsBottleneck ? 0.12 : _order <= 2 ? 0.95 : 0.4);
        _partial.Solve(reach, _progress is null ? null : part => Report(_done + share * part));
        (_moves, double unmoved) = _partial.Plan();
        _done += share;
        if (unmoved is > 0 and < LittleUnmoved && !_partial.HasSlack)
        {
            _partial.AllowSlack();
            return Solve(reach);
        }

        return unmoved > 0 && reach == double.MaxValue ? throw TooFarApart() : unmoved;
    }

    private void Report(double fraction)
    {
        if (fraction > _reported)
        {
            _progress!.Report(_reported = fraction);
        }
    }

    private double Length(TransportMove move) => Ground.Distance(_sources[move.From], _sinks[move.To], _norm);

    /// <summary>(Σ mass · lengthᵖ)^(1/p) over the moves.</summary>
    private double MeanLength(double order)
    {
        var mean = new PowerMean(order);
        mean.Add([.. _moves.Select(move => move.Mass)], [.. _moves.Select(Length)]);
        return mean.Value;
    }
}
