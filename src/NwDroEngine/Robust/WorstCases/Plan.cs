namespace NwDroEngine.Robust;

/// <summary>A transport plan: for each move, the share of its mover that takes it and how far that share goes.</summary>
internal sealed class Plan(Moves moves)
{
    public double[] Shares { get; } = new double[moves.Count];

    public double[] Distances { get; } = new double[moves.Count];

    /// <summary>The price of budget to which this plan is the best response.</summary>
    public double Price { get; set; }

    public double Gain { get; set; }

    /// <summary>The share of the budget used.</summary>
    public double Spent { get; set; }

    /// <summary>Under a fixed tail mass, the lead of the first piece over the second at the edge of the tail.</summary>
    public double Threshold { get; set; }

    /// <summary>The dual function at <see cref="Price"/>: no plan within the budget gains more.</summary>
    public double Bound => Price == 0 ? Gain : Gain + Price * (1 - Spent);

    public IEnumerable<int> MovesOf(int mover) =>
        Enumerable.Range(moves.FirstMove(mover), moves.FirstMove(mover + 1) - moves.FirstMove(mover)).Where(move => Shares[move] > 0);

    /// <summary>
    /// Mixes in a share of another plan. Mass that takes one move in both joins up, which by concavity loses no gain.
    /// </summary>
    public void Mix(Plan other, double share)
    {
        for (int move = 0; move < Shares.Length; move++)
        {
            double own = (1 - share) * Shares[move], added = share * other.Shares[move];
            if (added > 0)
            {
                double spending =
                    (own * moves.Spending(Distances[move]) + added * moves.Spending(other.Distances[move])) / (own + added);
                double mean = Math.Pow(spending, 1 / moves.Order);

                // The mean lies between the two distances, unless their powers round or underflow.
                (double mine, double theirs) = (Distances[move], other.Distances[move]);
                Distances[move] = own == 0 ? theirs : Math.Clamp(mean, Math.Min(mine, theirs), Math.Max(mine, theirs));
            }

            Shares[move] = own + added;
        }
    }

    /// <summary>
    /// Trades mass between split movers, keeping the spending and never lowering the gain, until one is left: Carathéodory's
    /// argument for n + 1 atoms. A fixed tail mass is a second equation to keep, and can leave two.
    /// </summary>
    /// <returns>If two are left, the shares at both ends of the trade between them that keeps only the tail mass.</returns>
    public double[][] JoinSplits(bool keepsTailMass)
    {
        List<Split> splits = [];
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            if (MovesOf(mover).ToArray() is [int from, int to])
            {
                double spending = moves.Spending(Distances[to]) - moves.Spending(Distances[from]);
                double gain = moves.At(to, Distances[to]).Gain - moves.At(from, Distances[from]).Gain;
                splits.Add(new Split(moves.Weights[mover], from, to, spending, gain));
                while (NeutralTrade(splits, keepsTailMass) is { } trade)
                {
                    bool loses = splits.Select((split, k) => split.Gain * trade[k]).Sum() < 0;
                    Apply(splits, loses ? Array.ConvertAll(trade, mass => -mass) : trade, Shares);
                    splits.RemoveAll(split => Shares[split.From] == 0 || Shares[split.To] == 0);
                }
            }
        }

        return splits.Count < 2 ? [] : [Apply(splits, [1, -1], [.. Shares]), Apply(splits, [-1, 1], [.. Shares])];
    }

    /// <summary>
    /// At order 1, spends what is left of the budget along the steepest endless legs. If no mass wants to be on one, a sliver is
    /// sent there at a small loss, and the result is false.
    /// </summary>
    public bool SpendOnRays()
    {
        const double Loss = 1e-10;
        (int mover, int move, double mass, double loss) = BestSliver(Loss * Bound);
        double onRays = Total(taken => moves.EndsInSteepestRay(taken) ? 1 : 0);
        bool isAttained = onRays > 0 && onRays >= Math.Min(mass, Loss);
        if (!isAttained)
        {
            double share = mass / moves.Weights[mover];
            Shares[MovesOf(mover).First()] -= share;
            Shares[move] += share;
            onRays = Total(taken => moves.EndsInSteepestRay(taken) ? 1 : 0);
            isAttained = loss <= 1e-4 * Loss * Bound;
        }

        double extra = Math.Max(0, 1 - Total(taken => Distances[taken])) / onRays;
        for (int taken = 0; taken < Shares.Length; taken++)
        {
            Distances[taken] += moves.EndsInSteepestRay(taken) ? extra : 0;
        }

        return isAttained;
    }

    /// <summary>The sum over moves of mass × a quantity.</summary>
    public double Total(Func<int, double> quantity)
    {
        double total = 0;
        for (int mover = 0, move = 0; mover < moves.Weights.Length; mover++)
        {
            for (; move < moves.FirstMove(mover + 1); move++)
            {
                total += Shares[move] > 0 ? moves.Weights[mover] * Shares[move] * quantity(move) : 0;
            }
        }

        return total;
    }

    // Masses to shift at each split that change neither the spending nor, if it is fixed, the tail mass.
    private static double[]? NeutralTrade(List<Split> splits, bool keepsTailMass) => splits switch
    {
        [var a, var b] when Math.Abs(a.Spending - b.Spending) <= 1e-11 * Math.Abs(a.Spending) => [1, -1],
        [var a, var b] when !keepsTailMass => [b.Spending, -a.Spending],
        [var a, var b, var c] => [b.Spending - c.Spending, c.Spending - a.Spending, a.Spending - b.Spending],
        _ => null,
    };

    // Trades until one split is gone.
    private static double[] Apply(List<Split> splits, double[] trade, double[] shares)
    {
        double scale = trade.Max(Math.Abs);
        trade = Array.ConvertAll(trade, mass => mass / scale);
        (int Giver, int Taker) Ends(int k) => trade[k] > 0 ? (splits[k].From, splits[k].To) : (splits[k].To, splits[k].From);
        double Room(int k) => trade[k] == 0 ? double.PositiveInfinity : splits[k].Weight * shares[Ends(k).Giver] / Math.Abs(trade[k]);

        int emptied = Enumerable.Range(0, splits.Count).MinBy(Room);
        double step = Room(emptied);
        for (int k = 0; k < splits.Count; k++)
        {
            (int giver, int taker) = Ends(k);
            double share = k == emptied ? shares[giver] : Math.Min(shares[giver], step * Math.Abs(trade[k]) / splits[k].Weight);
            shares[giver] -= share;
            shares[taker] += share;
        }

        return shares;
    }

    // The largest mass that can be put on a steepest ray within the budget and the allowed loss.
    private (int Mover, int Move, double Mass, double Loss) BestSliver(double allowedLoss)
    {
        double Score(int move) => moves.At(move, Distances[move]).Gain - Price * Distances[move];

        (int Mover, int Move, double Mass, double Loss) best = (-1, -1, -1, 0);
        for (int mover = 0; mover < moves.Weights.Length; mover++)
        {
            for (int move = moves.FirstMove(mover); move < moves.FirstMove(mover + 1); move++)
            {
                if (moves.EndsInSteepestRay(move))
                {
                    double regret = Math.Max(0, Score(MovesOf(mover).First()) - Score(move));
                    double affordable = Math.Min(moves.Weights[mover], (1 - Spent) / Distances[move]);
                    double mass = regret * affordable > allowedLoss ? allowedLoss / regret : affordable;
                    best = mass > best.Mass ? (mover, move, mass, mass * regret) : best;
                }
            }
        }

        return best;
    }

    /// <summary>A mover divided between two moves, with what a unit of mass adds by going from the one to the other.</summary>
    private readonly record struct Split(double Weight, int From, int To, double Spending, double Gain);
}
