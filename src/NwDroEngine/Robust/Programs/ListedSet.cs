using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// The moves that the linear program knows of, numbered as in <see cref="Moves"/>. Near a good guess most samples plainly take one
/// piece of the cost, and only that move is listed. Such a sample adds a linear term to the objective, and needs no row.
/// </summary>
internal sealed class ListedSet
{
    // With T samples off the commonest piece, a pilot has T/8, and its m free decisions are wrong by about √(8m/T) spreads.
    // Some 2·√8·√(m·T) samples lie that near a kink. This is 2·√8 with a margin, since too few cost a whole round.
    private const double Doubt = 10;

    // Rows cost so little beside a round that this many are always worth adding.
    private const int Few = 20;

    // For this many rounds only what was seen to be missing is added. Then the set doubles, which bounds the rounds.
    private const int PatientRounds = 4;

    private readonly bool[] _isListed;
    private double[] _guessed = [];

    // The rivals are the moves listed for their nearness to a mover's best.
    private int _rivals, _rounds;

    /// <summary>A set of all moves.</summary>
    public ListedSet(int moveCount)
    {
        _isListed = new bool[moveCount];
        ListAll();
    }

    public bool IsWhole => !_isListed.Contains(false);

    public bool Contains(int move) => _isListed[move];

    /// <summary>Whether this many more moves would hardly slow the program.</summary>
    public bool HasRoomFor(int moves) => 16 * moves <= _rivals;

    /// <summary>The one listed move among some that follow each other, or −1 if there are more.</summary>
    public int OnlyMove(int first, int count)
    {
        ReadOnlySpan<bool> moves = _isListed.AsSpan(first, count);
        return moves.IndexOf(true) is var place && place == moves.LastIndexOf(true) ? first + place : -1;
    }

    public void Add(int move) => _isListed[move] = true;

    public void ListAll() => Array.Fill(_isListed, true);

    /// <summary>Keeps each mover's best move at a guess and, in each maximum of the cost, the rivals that come nearest.</summary>
    public void Narrow(Moves moves, double[] scores, int freeDecisions)
    {
        Array.Clear(_isListed);
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            int best = moves.FirstMove(mover);
            for (int move = best + 1; move < moves.FirstMove(mover + 1); move++)
            {
                best = scores[move] > scores[best] ? move : best;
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
            AddLeast(Few + (int)(Doubt * Math.Sqrt((double)variables * (rows - takers.Max()))), own, _guessed);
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
    /// Lists the moves that are the first to overtake on the way from the guess to a new point, and beyond it. That order still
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
        int[] unlisted = [.. (among ?? Enumerable.Range(0, _isListed.Length)).Where(move => !_isListed[move])];
        double edge = count < unlisted.Length
            ? Selection.Smallest(Array.ConvertAll(unlisted, move => keys[move]), count)
            : double.PositiveInfinity;
        foreach (int move in unlisted.Where(move => keys[move] < edge).Concat(unlisted.Where(move => keys[move] == edge)).Take(count))
        {
            Add(move);
            _rivals++;
        }
    }
}
