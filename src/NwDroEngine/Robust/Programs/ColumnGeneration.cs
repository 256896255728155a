namespace NwDroEngine.Robust;

/// <summary>
/// Column generation over the multipliers of the support and of a minimum: the moves, numbered as in <see cref="Moves"/>, that have
/// those columns in the program. The others that would need them are restricted: their samples stay, or go to one of a few atoms.
/// </summary>
/// <remarks>
/// A small radius moves little mass, and multipliers for a few samples in a hundred then do for all. A large one moves most samples.
/// A cut, as in Kelley's method, then fixes one atom for each: where it would go at one decision and price. A cut costs
/// <see cref="PooledSamples"/> one row, where multipliers would cost each sample a block of rows and columns. Under ℓ2 or at
/// order 2 the cost curves, and cuts would never close the gap.
/// </remarks>
/// <param name="isRestricted">For each move, whether it needs multipliers. The set clears the moves that get them.</param>
/// <param name="sample">The sample whose moves they are.</param>
internal sealed class ColumnGeneration(bool[] isRestricted, WeightedSample sample)
{
    // Moves are ranked at a price a little under the true one, so that ties at that price are told apart by their room to move.
    private const double Discount = 0.95;

    // Just above and below the true price, a sample that is indifferent stops short or goes on. Those two cuts bracket the worst case.
    private const double Bracket = 1e-9;

    // The distance, in radii, at which a leg with no end is compared with the others.
    private const double FarAway = 100;

    // Points this close, in standard units, are one atom.
    private const double SameAtom = 1e-9;

    // Multipliers for this many moves cost less than a round.
    private const int Few = 30;

    // Multipliers take some six entries of the program for each outcome of a move, and such an entry is about three times as slow as
    // one in a cut. Cuts are given up once their rounds have cost that much, which at worst doubles the time.
    private const int EntriesPerOutcome = 18;

    private readonly List<double[]?[]> _cuts = [];
    private long _allowance = (long)EntriesPerOutcome * sample.Dimension * isRestricted.Count(true);
    private int _generated;

    public bool RestrictsAny => isRestricted.Contains(true);

    public int CutCount => _cuts.Count;

    /// <summary>The decision and the price at which each cut was made.</summary>
    public List<(double[] Decision, double Price)> CutPoints { get; } = [];

    public bool Restricts(int move) => isRestricted[move];

    /// <summary>Where a restricted move goes in one cut, in the outcomes of its maximum, or null if it stays.</summary>
    public double[]? AtomOf(int move, int cut) => _cuts[cut][move];

    public IEnumerable<double[]> AtomsOf(int move) => _cuts.Select(cut => cut[move]).OfType<double[]>().Distinct();

    /// <summary>Counts a round's program, and its pass over the sample, against the cuts.</summary>
    public void Charge(int entries) => _allowance -= entries + sample.Points.Length;

    public void GenerateAll() => Array.Clear(isRestricted);

    /// <summary>
    /// Adds cuts, or gives multipliers and rows to the restricted moves that gain most at a price: enough to spend the budget twice
    /// over. The set grows at least fourfold, so all those rounds cost little more than the last. False if none would go anywhere.
    /// </summary>
    public bool Grow(Moves moves, double price, ConstraintGeneration rows)
    {
        (int[] ranked, int needed) = double.IsInfinity(moves.Order) ? Listed(rows) : Rank(moves, Discount * price);
        bool isPolyhedral = moves.Order != 2 && moves.Ball.Norm != GroundNorm.L2;
        if (isPolyhedral && needed > Math.Max(Few, sample.Count / 40) && _allowance > 0 && AddCuts(moves, price, rows))
        {
            return true;
        }

        int quota = Math.Max(3 * _generated, Math.Max(Few, 2 * needed));
        foreach (int move in ranked.Take(quota))
        {
            isRestricted[move] = false;
            rows.Add(move);
            _generated++;
        }

        // With multipliers for a quarter of the moves, one more round would cost about as much as the whole program.
        if (4 * _generated > isRestricted.Length)
        {
            GenerateAll();
            rows.ListAll();
        }

        return ranked.Length > 0;
    }

    /// <summary>Adds the cuts on both sides of a price. False if neither is new.</summary>
    public bool AddCuts(Moves moves, double price, ConstraintGeneration rows) =>
        AddCut(moves, (1 + Bracket) * price, rows) | (price > 0 && AddCut(moves, (1 - Bracket) * price, rows));

    /// <summary>Notes where each restricted move that is listed ends at a price. False if an earlier cut has the same atoms.</summary>
    public bool AddCut(Moves moves, double price, ConstraintGeneration rows)
    {
        moves.TraceTo(price);
        var atoms = new double[]?[moves.Count];
        for (int mover = 0, move = 0; mover < moves.Weights.Length; mover++)
        {
            for (; move < moves.FirstMove(mover + 1); move++)
            {
                if (isRestricted[move] && rows.Contains(move) && moves.Best(move, price).Distance is > 0 and var distance)
                {
                    atoms[move] = Known(move, moves.Destination(mover, move, distance));
                }
            }
        }

        if (Array.TrueForAll(atoms, atom => atom is null) || _cuts.Exists(cut => cut.SequenceEqual(atoms)))
        {
            return false;
        }

        _cuts.Add(atoms);
        CutPoints.Add((moves.Decision, price));
        return true;
    }

    // At order infinity every sample has a budget of its own, and uses it.
    private (int[] Moves, int Needed) Listed(ConstraintGeneration rows)
    {
        int[] listed = [.. Enumerable.Range(0, isRestricted.Length).Where(move => isRestricted[move] && rows.Contains(move))];
        return (listed, listed.Length);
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
                double distance = isRestricted[move] ? moves.Best(move, price).Distance : 0;
                distance += isRestricted[move] && moves.Order == 1 && moves.At(move, distance).Slope > price ? FarAway : 0;
                if (distance > 0)
                {
                    candidates.Add(move);
                    losses.Add(price * moves.Spending(distance) - moves.At(move, distance).Gain);
                    spending[move] = moves.Weights[mover] * moves.Spending(distance);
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

    // The same atom is always the same array.
    private double[] Known(int move, double[] atom)
    {
        foreach (double[]?[] cut in _cuts)
        {
            int j = 0;
            while (cut[move] is { } known && j < atom.Length && Math.Abs(known[j] - atom[j]) <= SameAtom)
            {
                j++;
            }

            if (j == atom.Length)
            {
                return cut[move]!;
            }
        }

        return atom;
    }
}
