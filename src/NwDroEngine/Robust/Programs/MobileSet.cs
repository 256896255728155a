namespace NwDroEngine.Robust;

/// <summary>
/// The moves that get multipliers of their own in the linear program of order 1. The others are held: their samples stay where they
/// are, or go to one of a few listed stops. That is a relaxation, so it is exact once the true worst case of its decision costs no
/// more than its optimum. Moves are numbered as in <see cref="Moves"/>.
/// </summary>
/// <remarks>
/// A small radius moves little mass, and multipliers for a few samples in a hundred then do for all. A large one moves most samples.
/// A stop costs each of them one scenario row, where multipliers cost a block of rows and columns, so under ℓ∞ stops come first.
/// </remarks>
internal sealed class MobileSet(int sampleCount, GroundNorm norm)
{
    // Up to this many samples, the whole program is quicker than a second round.
    private const int AlwaysMobile = 100;

    // Moves are ranked at a price a little under the true one, so that ties at that price are told apart by their room to move.
    private const double Discount = 0.95;

    // Just over the true price, a sample that is indifferent stops short. The stops at the two prices bracket the worst case.
    private const double Premium = 1 + 1e-9;

    // The distance, in radii, at which a leg with no end is compared with the others.
    private const double FarAway = 100;

    // Points this close, in standard units, are one stop.
    private const double SameStop = 1e-9;

    private readonly HashSet<int> _mobile = [], _held = [];
    private readonly Dictionary<int, List<double[]>> _stops = [];
    private bool _allowsAll = sampleCount <= AlwaysMobile;

    // After this many rounds, stops have cost about as much as the whole program and are given up. Under ℓ1 they never pay: each
    // shifts few outcomes, so a decision spread over many takes a round for each, and the multipliers are cheaper there.
    private int _roundsOfStops = norm == GroundNorm.LInfinity ? 7 : 0;

    /// <summary>Whether the last program left out any multipliers.</summary>
    public bool HoldsAny => _held.Count > 0;

    /// <summary>Answers for a move that needs multipliers, and remembers a refusal.</summary>
    public bool Allows(int move)
    {
        bool allows = _allowsAll || _mobile.Contains(move);
        if (!allows)
        {
            _held.Add(move);
        }

        return allows;
    }

    /// <summary>The points, in the outcomes of its maximum, to which a move that was just refused may still go.</summary>
    public IReadOnlyList<double[]> StopsOf(int move) =>
        _stops.TryGetValue(move, out List<double[]>? stops) && _held.Contains(move) ? stops : Array.Empty<double[]>();

    public void AllowAll()
    {
        _allowsAll = true;
        _held.Clear();
    }

    /// <summary>
    /// Adds stops, or frees the held moves that gain most at a price: enough to spend the budget twice over. The set grows at least
    /// fourfold, so all those rounds cost little more than the last.
    /// </summary>
    public void Grow(Moves moves, double price)
    {
        (int Move, double Score, double Spending)[] ranked =
            [.. _held.Order().Select(move => Appraise(moves, move, Discount * price)).OrderByDescending(move => move.Score)];
        int few = Math.Max(AlwaysMobile / 2, sampleCount / 40), needed = 0;
        for (double spent = 0; needed < ranked.Length && spent < 2 && ranked[needed].Score > 0; needed++)
        {
            spent += ranked[needed].Spending;
        }

        if (needed <= few || _roundsOfStops-- <= 0 || AddStops(moves, Premium * price) + AddStops(moves, Discount * price) == 0)
        {
            int quota = Math.Max(3 * _mobile.Count, Math.Max(few, needed));
            _mobile.UnionWith(ranked.Take(quota).Select(move => move.Move));
            _allowsAll = 2 * quota > _held.Count;
        }

        _held.Clear();
    }

    private static (int Move, double Score, double Spending) Appraise(Moves moves, int move, double price)
    {
        double distance = moves.Best(move, price).Distance;
        distance += moves.At(move, distance).Slope > price ? FarAway : 0;
        double score = distance > 0 ? moves.At(move, distance).Gain - price * distance : double.NegativeInfinity;
        return (move, score, moves.Weights[moves.MoverOf(move)] * distance);
    }

    // Lists where each mover would most like to go at a price, and counts the stops that are new.
    private int AddStops(Moves moves, double price)
    {
        int added = 0;
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            (int move, double distance) = Favourite(moves, mover, price);
            if (distance > 0 && _held.Contains(move))
            {
                double[] stop = moves.Destination(move, distance);
                List<double[]> stops = _stops[move] = _stops.GetValueOrDefault(move) ?? [];
                if (!stops.Exists(known => known.Zip(stop).All(pair => Math.Abs(pair.First - pair.Second) <= SameStop)))
                {
                    stops.Add(stop);
                    added++;
                }
            }
        }

        return added;
    }

    private static (int Move, double Distance) Favourite(Moves moves, int mover, double price)
    {
        (int Move, double Distance, double Score) best = (-1, 0, 0);
        for (int move = moves.FirstMove(mover); move < moves.FirstMove(mover + 1); move++)
        {
            (double distance, double gain) = moves.Best(move, price);
            best = gain - price * distance > best.Score ? (move, distance, gain - price * distance) : best;
        }

        return (best.Move, best.Distance);
    }
}
