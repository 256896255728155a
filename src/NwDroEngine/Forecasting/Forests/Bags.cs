using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>
/// The half of the rows that each tree learns from. It follows from a row's position alone, so it holds for rows that come later too.
/// Trees come in pairs with opposite halves, so that every row is out of the bag for half of the trees.
/// </summary>
internal sealed class Bags
{
    /// <summary>One random word holds a row's place in this many trees.</summary>
    public const int MostTrees = 128;

    private readonly ulong[] _words;

    public Bags(History history, int seed)
    {
        _words = new ulong[history.Count];
        for (int row = 0; row < _words.Length; row++)
        {
            _words[row] = SeededRandom.Hash(seed, history.PositionOf(row));
        }
    }

    /// <summary>1 if the tree learns from the row, and otherwise 0.</summary>
    public int Holds(int tree, int row) => ((int)(_words[row] >> (tree >> 1)) ^ tree) & 1;
}
