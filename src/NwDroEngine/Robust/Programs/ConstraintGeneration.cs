using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// Constraint generation over the pieces of the cost: the moves, numbered as in <see cref="Moves"/>, that have a row in the program.
/// Near a good guess most samples plainly take one piece, and only that move is listed. Such a sample adds a linear term to the
/// objective, and needs no row.
/// </summary>
/// <remarks>
/// A move whose piece lies far below its sample's cost at the centre is excluded: its huge numbers would spoil the program, so it is
/// listed only once it has been seen to bind.
/// </remarks>
internal sealed class ConstraintGeneration
{
    // In standard units, a piece this far below the cost is excluded.
    private const double Far = 1e6;

    // With T samples off the commonest piece, a pilot has T/8, and its m free decisions are wrong by about √(8m/T) spreads.
    // Some 2·√8·√(m·T) samples lie that near a kink. This is 2·√8 with a margin, since too few cost a whole round.
    private const double BandWidth = 10;

    // Rows cost so little beside a round that this many are always worth adding.
    private const int Few = 20;

    // For this many rounds only what was seen to be violated is added. Then the set doubles, which bounds the rounds.
    private const int PatientRounds = 4;

    private readonly bool[] _isListed;

    // How far below the cost each move lies; and the same for the excluded ones, with 0 for the others.
    private readonly double[] _deficits, _exclusions;
    private double[] _guessed = [];

    // The rivals are the moves listed for their nearness to a mover's best.
    private int _rivals, _rounds;

    /// <summary>Lists all moves that are not far, given how far each lies below its sample's cost.</summary>
    public ConstraintGeneration(double[] deficits)
    {
        (_isListed, _exclusions) = (new bool[deficits.Length], Array.ConvertAll(deficits, deficit => deficit > Far ? deficit : 0));
        _deficits = deficits;
        ListAll();
    }

    /// <summary>Whether every move is listed or excluded.</summary>
    public bool IsWhole => !Unlisted(null).Any();

    public bool ExcludesAny => Array.Exists(_exclusions, deficit => deficit > 0);

    public bool Contains(int move) => _isListed[move];

    public bool Excludes(int move) => _exclusions[move] > 0;

    /// <summary>Whether a move is near enough to the cost that other rows can be written as differences from it.</summary>
    public bool CanBeBase(int move) => _deficits[move] <= Far / 1e3;

    /// <summary>Whether this many more moves would hardly slow the program.</summary>
    public bool HasRoomFor(int moves) => 16 * moves <= _rivals;

    /// <summary>The one listed move among some that follow each other, or −1 if there are more.</summary>
    public int OnlyMove(int first, int count)
    {
        ReadOnlySpan<bool> moves = _isListed.AsSpan(first, count);
        return moves.IndexOf(true) is var place && place == moves.LastIndexOf(true) ? first + place : -1;
    }

    public void Add(int move) => _isListed[move] = !Excludes(move);

    public void ListAll()
    {
        for (int move = 0; move < _isListed.Length; move++)
        {
            Add(move);
        }
    }

    /// <summary>Lists the excluded moves that beat every listed one of their mover at some scores. False if there are none.</summary>
    public bool AdmitViolated(Moves moves, double[] scores)
    {
        double[] regrets = ExcludesAny ? Regrets(moves, scores) : [];
        return regrets.Length > 0 && Admit(move => regrets[move] < 0);
    }

    /// <summary>Lists the excluded moves that are least far, within a factor of a thousand. False if there are none.</summary>
    public bool AdmitNearest()
    {
        double edge = 1e3 * _exclusions.Where(deficit => deficit > 0).DefaultIfEmpty().Min();
        return Admit(move => _exclusions[move] <= edge);
    }

    /// <summary>Keeps each mover's best move at a guess and, in each maximum of the cost, the rivals that come nearest.</summary>
    public void Narrow(Moves moves, double[] scores, int freeDecisions)
    {
        _ = AdmitViolated(moves, scores);
        Array.Clear(_isListed);
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            int best = -1;
            for (int move = moves.FirstMove(mover); move < moves.FirstMove(mover + 1); move++)
            {
                best = !Excludes(move) && (best < 0 || scores[move] > scores[best]) ? move : best;
            }

            Add(best);
        }

        _guessed = Regrets(moves, scores);
        int stride = moves.FirstMove(moves.Maxima.Count), rows = moves.Count / stride;
        foreach ((int part, Maximum maximum) in moves.Maxima.Index())
        {
            int first = moves.FirstMove(part), pieces = maximum.Pieces.Length;
            var takers = new int[pieces];
            var own = new int[rows * pieces];
            for (int k = 0; k < own.Length; k++)
            {
                own[k] = k / pieces * stride + first + k % pieces;
                takers[k % pieces] += _isListed[own[k]] ? 1 : 0;
            }

            // A maximum with no outcomes is one sample to the program, however many movers it has.
            Array.ForEach(maximum.Outcomes.Length == 0 ? own : [], Add);
            int variables = Math.Min(freeDecisions, maximum.Outcomes.Length) + 1;
            AddLeast(Few + (int)(BandWidth * Math.Sqrt((double)variables * (rows - takers.Max()))), own, _guessed);
        }
    }

    /// <summary>How much of the expected cost, at some scores, is lost to moves that are not listed; and how many those are.</summary>
    public (double Cost, int Movers) Missed(Moves moves, double[] scores)
    {
        double[] regrets = Regrets(moves, scores);
        (double cost, int count) = (0, 0);
        for (int mover = 0, move = 0; mover < moves.Weights.Length; mover++)
        {
            double least = 0;
            for (; move < moves.FirstMove(mover + 1); move++)
            {
                least = Math.Min(least, regrets[move]);
            }

            (cost, count) = (cost - moves.Weights[mover] * least, count + (least < 0 ? 1 : 0));
        }

        return (cost, count);
    }

    /// <summary>
    /// Lists the moves that are the first to overtake on the line from the guess to a new point, and beyond it. That order still
    /// finds the useful ones when too small a set has let the point run far off.
    /// </summary>
    public void Grow(Moves moves, double[] scores, int missed)
    {
        double[] ratios = Regrets(moves, scores);
        for (int move = 0; move < ratios.Length; move++)
        {
            ratios[move] = ratios[move] <= 0 && _guessed[move] == 0 ? double.MinValue : ratios[move] / _guessed[move];
        }

        AddLeast(Few + (++_rounds > PatientRounds ? _rivals : Math.Min(_rivals, 3 * missed)), null, ratios);
    }

    /// <summary>Lists four times as many rivals around the guess, for a program that was too loose to have an optimum.</summary>
    public void Widen() => AddLeast(Few + 3 * _rivals, null, _guessed);

    private bool Admit(Func<int, bool> isWanted)
    {
        int[] admitted = [.. Enumerable.Range(0, _isListed.Length).Where(move => Excludes(move) && isWanted(move))];
        Array.ForEach(admitted, move => (_exclusions[move], _isListed[move]) = (0, true));
        return admitted.Length > 0;
    }

    private IEnumerable<int> Unlisted(int[]? among) =>
        (among ?? Enumerable.Range(0, _isListed.Length)).Where(move => !_isListed[move] && !Excludes(move));

    // How far each move falls short of the best listed move of its mover.
    private double[] Regrets(Moves moves, double[] scores)
    {
        var regrets = new double[scores.Length];
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            double best = double.NegativeInfinity;
            for (int move = moves.FirstMove(mover); move < moves.FirstMove(mover + 1); move++)
            {
                best = _isListed[move] && scores[move] > best ? scores[move] : best;
            }

            for (int move = moves.FirstMove(mover); move < moves.FirstMove(mover + 1); move++)
            {
                regrets[move] = best - scores[move];
            }
        }

        return regrets;
    }

    // Lists the moves with the least keys, among some moves or all. Ties can be most of the sample, so they do not add to the count.
    private void AddLeast(int count, int[]? among, double[] keys)
    {
        int[] unlisted = [.. Unlisted(among)];
        double edge = count < unlisted.Length
            ? Selection.Smallest(Array.ConvertAll(unlisted, move => keys[move]), count)
            : double.PositiveInfinity;
        foreach (int move in unlisted.Where(move => keys[move] < edge)
            .Concat(unlisted.Where(move => !(keys[move] < edge || keys[move] > edge))).Take(count))
        {
            Add(move);
            _rivals++;
        }
    }
}
