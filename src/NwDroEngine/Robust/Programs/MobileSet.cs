namespace NwDroEngine.Robust;

/// <summary>
/// The moves that get multipliers of their own in the linear program, numbered as in <see cref="Moves"/>. The others that would need
/// them are held: their samples stay where they are, or go to one of a few stops.
/// </summary>
/// <remarks>
/// A small radius moves little mass, and multipliers for a few samples in a hundred then do for all. A large one moves most samples.
/// A tour then notes where each would go at one decision and price. It costs a <see cref="Pool"/> one row, where multipliers
/// would cost each of its samples a block of rows and columns.
/// </remarks>
/// <param name="isHeld">For each move, whether it needs multipliers. The set clears the moves that it frees.</param>
/// <param name="sample">The sample whose moves they are.</param>
internal sealed class MobileSet(bool[] isHeld, WeightedSample sample)
{
    // Moves are ranked at a price a little under the true one, so that ties at that price are told apart by their room to move.
    private const double Discount = 0.95;

    // Around the true price, a sample that is indifferent stops short or goes on. Those two tours bracket the worst case.
    private const double Bracket = 1e-9;

    // The distance, in radii, at which a leg with no end is compared with the others.
    private const double FarAway = 100;

    // Points this close, in standard units, are one stop.
    private const double SameStop = 1e-9;

    // Multipliers for this many moves cost less than a round.
    private const int Few = 30;

    // Multipliers take some six entries of the program for each outcome of a move, and such an entry is about three times as slow as
    // one in a tour's rows. Tours are given up once their rounds have cost that much, which at worst doubles the time.
    private const int EntriesPerOutcome = 18;

    private readonly List<double[]?[]> _tours = [];
    private long _allowance = (long)EntriesPerOutcome * sample.Dimension * isHeld.Count(true);
    private int _freed;

    public bool HoldsAny => isHeld.Contains(true);

    public int TourCount => _tours.Count;

    /// <summary>The decision and the price of each tour.</summary>
    public List<(double[] Decision, double Price)> Occasions { get; } = [];

    public bool Holds(int move) => isHeld[move];

    /// <summary>Where a held move goes on one tour, in the outcomes of its maximum, or null if it stays.</summary>
    public double[]? StopOf(int move, int tour) => _tours[tour][move];

    public IEnumerable<double[]> StopsOf(int move) => _tours.Select(tour => tour[move]).OfType<double[]>().Distinct();

    /// <summary>Counts a round's program, and its pass over the sample, against the tours.</summary>
    public void Charge(int entries) => _allowance -= entries + sample.Points.Length;

    public void FreeAll() => Array.Clear(isHeld);

    /// <summary>
    /// Adds tours, or frees and lists the held moves that gain most at a price: enough to spend the budget twice over. The set
    /// grows at least fourfold, so all those rounds cost little more than the last. False if no held move would go anywhere.
    /// </summary>
    public bool Grow(Moves moves, double price, ListedSet listed)
    {
        (int[] ranked, int needed) = double.IsInfinity(moves.Order) ? Listed(listed) : Rank(moves, Discount * price);
        if (needed > Math.Max(Few, sample.Count / 40) && _allowance > 0 && AddTours(moves, price, listed))
        {
            return true;
        }

        int quota = Math.Max(3 * _freed, Math.Max(Few, 2 * needed));
        foreach (int move in ranked.Take(quota))
        {
            isHeld[move] = false;
            listed.Add(move);
            _freed++;
        }

        // With a quarter of the moves free, one more round would cost about as much as the whole program.
        if (4 * _freed > isHeld.Length)
        {
            FreeAll();
            listed.ListAll();
        }

        return ranked.Length > 0;
    }

    /// <summary>Adds the tours on both sides of a price. False if neither is new.</summary>
    public bool AddTours(Moves moves, double price, ListedSet listed) =>
        AddTour(moves, (1 + Bracket) * price, listed) | (price > 0 && AddTour(moves, (1 - Bracket) * price, listed));

    /// <summary>Notes where each held move that is listed ends at a price. False if an earlier tour has the same stops.</summary>
    public bool AddTour(Moves moves, double price, ListedSet listed)
    {
        moves.TraceTo(price);
        var stops = new double[]?[moves.Count];
        for (int mover = 0, move = 0; mover < moves.Weights.Length; mover++)
        {
            for (; move < moves.FirstMove(mover + 1); move++)
            {
                if (isHeld[move] && listed.Contains(move) && moves.Best(move, price).Distance is > 0 and var distance)
                {
                    stops[move] = Known(move, moves.Destination(mover, move, distance));
                }
            }
        }

        if (Array.TrueForAll(stops, stop => stop is null) || _tours.Exists(tour => tour.SequenceEqual(stops)))
        {
            return false;
        }

        _tours.Add(stops);
        Occasions.Add((moves.Decision, price));
        return true;
    }

    // At order infinity every sample has a budget of its own, and uses it.
    private (int[] Moves, int Needed) Listed(ListedSet listed)
    {
        int[] held = [.. Enumerable.Range(0, isHeld.Length).Where(move => isHeld[move] && listed.Contains(move))];
        return (held, held.Length);
    }

    private (int[] Moves, int Needed) Rank(Moves moves, double price)
    {
        List<int> candidates = [];
        List<double> losses = [];
        var spending = new double[moves.Count];
        for (int mover = 0, move = 0; mover < moves.Weights.Length; mover++)
        {
            for (; move < moves.FirstMove(mover + 1); move++)
            {
                double distance = isHeld[move] ? moves.Best(move, price).Distance : 0;
                distance += isHeld[move] && moves.At(move, distance).Slope > price ? FarAway : 0;
                if (distance > 0)
                {
                    candidates.Add(move);
                    losses.Add(price * distance - moves.At(move, distance).Gain);
                    spending[move] = moves.Weights[mover] * distance;
                }
            }
        }

        int[] ranked = [.. candidates];
        double[] sorted = [.. losses];
        Array.Sort(sorted, ranked);
        int needed = 0;
        for (double spent = 0; needed < ranked.Length && spent < 2 && sorted[needed] < 0; needed++)
        {
            spent += spending[ranked[needed]];
        }

        return (ranked, needed);
    }

    // The same stop is always the same array.
    private double[] Known(int move, double[] stop)
    {
        foreach (double[]?[] tour in _tours)
        {
            int j = 0;
            while (tour[move] is { } known && j < stop.Length && Math.Abs(known[j] - stop[j]) <= SameStop)
            {
                j++;
            }

            if (j == stop.Length)
            {
                return tour[move]!;
            }
        }

        return stop;
    }
}
