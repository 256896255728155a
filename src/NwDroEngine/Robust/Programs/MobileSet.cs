namespace NwDroEngine.Robust;

/// <summary>
/// The moves that get multipliers of their own in the linear program of order 1; the other samples stay where they are. That is a
/// relaxation, so it is exact once the true worst case of its decision costs no more than its optimum. A small radius moves little
/// mass, and a few samples in a hundred then do for all. Moves are numbered as in <see cref="Moves"/>.
/// </summary>
internal sealed class MobileSet(int sampleCount)
{
    // Up to this many samples, the whole program is quicker than a second round.
    private const int AlwaysMobile = 100;

    // Moves are ranked at a price a little under the true one, so that ties at that price are told apart by their room to move.
    private const double Discount = 0.95;

    // The distance, in radii, at which a leg with no end is compared with the others.
    private const double FarAway = 100;

    private readonly HashSet<int> _mobile = [];
    private readonly List<int> _held = [];
    private bool _allowsAll = sampleCount <= AlwaysMobile;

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

    public void AllowAll()
    {
        _allowsAll = true;
        _held.Clear();
    }

    /// <summary>
    /// Frees the held moves that gain most at a price. The set grows fourfold, so all the rounds cost little more than the last.
    /// </summary>
    public void Grow(Moves moves, double price)
    {
        price *= Discount;
        double Score(int move)
        {
            (double distance, double gain) = moves.Best(move, price);
            bool goesOn = moves.At(move, distance).Slope > price;
            return goesOn ? moves.At(move, distance + FarAway).Gain - price * (distance + FarAway)
                : distance > 0 ? gain - price * distance
                : double.NegativeInfinity;
        }

        int quota = Math.Max(3 * _mobile.Count, Math.Max(AlwaysMobile / 2, sampleCount / 40));
        _mobile.UnionWith(_held.OrderByDescending(Score).Take(quota));
        _allowsAll = 2 * quota > _held.Count;
        _held.Clear();
    }
}
