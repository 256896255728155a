namespace NwDroEngine.Robust;

/// <summary>The best plan at a price of the transport budget, for one search of an <see cref="Adversary"/>.</summary>
/// <param name="moves">The decision's moves.</param>
/// <param name="tailMass">The mass that takes the first of two pieces, or null for each sample to take its best.</param>
/// <param name="heldShares">The share that takes each move, if only the distances are to be chosen.</param>
internal sealed class Responder(Moves moves, double? tailMass, double[]? heldShares)
{
    private readonly double[] _gains = new double[moves.Count], _spending = new double[moves.Count];
    private readonly double[] _leads = new double[tailMass is null ? 0 : moves.Weights.Length];

    // The movers whose response can still change come first. The others have their totals here.
    private readonly int[] _movers = [.. Enumerable.Range(0, moves.Weights.Length)];
    private int _unsettled = moves.Weights.Length;
    private double _settledGain, _settledSpending;

    private ReadOnlySpan<int> Unsettled => _movers.AsSpan(0, _unsettled);

    /// <summary>Writes the response into a plan. The plans that bracket the price, once there are any, save most of the work.</summary>
    public void Respond(double price, Plan plan, Plan? within = null, Plan? beyond = null)
    {
        if (within is not null && beyond is not null && tailMass is null && heldShares is null)
        {
            Settle(plan, within, beyond);
        }

        plan.Price = price;
        double[] distances = plan.Distances;
        foreach (int mover in Unsettled)
        {
            for (int move = moves.FirstMove(mover), end = moves.FirstMove(mover + 1); move < end; move++)
            {
                // Distances fall as the price rises, so one that is the same at both ends of the bracket is known.
                if (within?.Distances[move] is { } known && known == beyond?.Distances[move])
                {
                    distances[move] = known;
                    continue;
                }

                (distances[move], _gains[move]) = moves.Best(move, price);
                _spending[move] = moves.Spending(distances[move]);
            }
        }

        if (heldShares is not null)
        {
            heldShares.CopyTo(plan.Shares, 0);
        }
        else if (tailMass is { } mass)
        {
            ChooseTail(plan, mass);
        }
        else
        {
            ChooseBest(plan);
        }

        AddUp(plan);
    }

    private double Score(int move, double price) => price > 0 ? _gains[move] - price * _spending[move] : _gains[move];

    // A mover's value is convex in the price, so a choice that is best at both ends of the bracket is best all through it.
    private void Settle(Plan spare, Plan within, Plan beyond)
    {
        int kept = 0;
        foreach (int mover in Unsettled)
        {
            int first = moves.FirstMove(mover), taken = first;
            while (within.Shares[taken] == 0)
            {
                taken++;
            }

            if (beyond.Shares[taken] == 0 || within.Distances[taken] != beyond.Distances[taken])
            {
                _movers[kept++] = mover;
                continue;
            }

            spare.Shares.AsSpan(first..moves.FirstMove(mover + 1)).Clear();
            (spare.Shares[taken], spare.Distances[taken]) = (1, within.Distances[taken]);
            _settledGain += moves.Weights[mover] * _gains[taken];
            _settledSpending += moves.Weights[mover] * _spending[taken];
        }

        _unsettled = kept;
    }

    private void ChooseBest(Plan plan)
    {
        double[] shares = plan.Shares;
        foreach (int mover in Unsettled)
        {
            int best = moves.FirstMove(mover);
            for (int move = best, end = moves.FirstMove(mover + 1); move < end; move++)
            {
                shares[move] = 0;
                best = Score(move, plan.Price) > Score(best, plan.Price) ? move : best;
            }

            shares[best] = 1;
        }
    }

    private void ChooseTail(Plan plan, double mass)
    {
        double[] weights = moves.Weights;
        for (int mover = 0; mover < _leads.Length; mover++)
        {
            _leads[mover] = Score(2 * mover, plan.Price) - Score(2 * mover + 1, plan.Price);
        }

        double threshold = plan.Threshold = WeightedQuantile.BelowTail(_leads, weights, mass), unfilled = mass;
        for (int mover = 0; mover < _leads.Length; mover++)
        {
            unfilled -= _leads[mover] > threshold ? weights[mover] : 0;
        }

        double rounding = WeightedQuantile.Tie * mass;
        for (int mover = 0; mover < _leads.Length; mover++)
        {
            double share = _leads[mover] > threshold ? 1 : 0;
            if (_leads[mover] == threshold && unfilled > rounding)
            {
                share = unfilled + rounding >= weights[mover] ? 1 : unfilled / weights[mover];
                unfilled -= share * weights[mover];
            }

            (plan.Shares[2 * mover], plan.Shares[2 * mover + 1]) = (share, 1 - share);
        }
    }

    private void AddUp(Plan plan)
    {
        (double gain, double spent) = (0, 0);
        double[] shares = plan.Shares, weights = moves.Weights;
        foreach (int mover in Unsettled)
        {
            for (int move = moves.FirstMove(mover), end = moves.FirstMove(mover + 1); move < end; move++)
            {
                if (shares[move] > 0)
                {
                    gain += weights[mover] * shares[move] * _gains[move];
                    spent += weights[mover] * shares[move] * _spending[move];
                }
            }
        }

        (plan.Gain, plan.Spent) = (_settledGain + gain, _settledSpending + spent);
    }
}
