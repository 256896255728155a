namespace NwDroEngine.Robust;

/// <summary>
/// Finds the worst case of a fixed decision, at any order, from the dual: the minimum over λ ≥ 0 of
/// λεᵖ + Σ wᵢ sup_y [c(y) − λ‖y − yᵢ‖ᵖ]. At each price every sample takes its best move. The search brackets the price between a
/// plan that keeps the budget and one that breaks it; their mixture is a distribution in the ball that closes the gap.
/// </summary>
/// <remarks>
/// A cost of two pieces with a free threshold, such as an order quantity or a value at risk, is minimised over that threshold in
/// the same search: the minimum just fixes the mass that takes the first piece, so each response is a weighted selection.
/// </remarks>
internal sealed class Adversary
{
    private const double Tolerance = 1e-14;

    // Each cut quarters the gap or better, so this many steps are never needed; they guard against a stall in rounding.
    private const int StepLimit = 200;

    private readonly Moves _moves;
    private readonly double? _tailMass;
    private readonly double[]? _heldShares;
    private readonly CancellationToken _cancellation;
    private readonly double[] _gains, _scores, _leads;
    private Plan _within;
    private Plan? _beyond;

    /// <param name="moves">The decision's moves.</param>
    /// <param name="tailMass">The mass that takes the first of two pieces, or null for each sample to take its best.</param>
    /// <param name="cancellation">Checked between responses.</param>
    public Adversary(Moves moves, double? tailMass, CancellationToken cancellation)
        : this(moves, tailMass, null, cancellation)
    {
    }

    // Given the share that takes each move, the search is over the distances alone.
    private Adversary(Moves moves, double? tailMass, double[]? heldShares, CancellationToken cancellation)
    {
        (_moves, _tailMass, _heldShares, _cancellation) = (moves, tailMass, heldShares, cancellation);
        (_gains, _scores, _leads) = (new double[moves.Count], new double[moves.Count], new double[moves.Weights.Length]);
        _within = new Plan(moves);
        if (moves.Ball.Radius > 0)
        {
            Search();
        }

        ProblemSize.RequireFinite([WorstCaseCost]);
    }

    public double NominalCost => _moves.NominalCost;

    public double WorstCaseCost => _moves.NominalCost + Math.Max(0, Tightest.Bound);

    /// <summary>The derivative of the worst-case cost in the radius.</summary>
    public double PriceOfRobustness =>
        _moves.Ball.Radius == 0 ? InitialPrice()
        : double.IsFinite(_moves.Order) ? _moves.Order * Tightest.Price / _moves.Ball.Radius
        : _within.Total(move => _moves.At(move, _within.Distances[move]).Slope) / _moves.Ball.Radius;

    /// <summary>Under a fixed tail mass, how far the first piece must be lowered against the second to minimise the cost.</summary>
    public double Threshold => Tightest.Threshold;

    private Plan Tightest => _beyond?.Bound < _within.Bound ? _beyond : _within;

    /// <summary>Turns the search's plans into the distribution. It uses them up, so it is the last call.</summary>
    public WorstCaseDistribution Distribution()
    {
        bool isAttained = true;
        if (_moves.Ball.Radius == 0)
        {
            for (int mover = 0; mover < _moves.Weights.Length; mover++)
            {
                _within.Shares[_moves.FirstMove(mover)] = 1;
            }
        }
        else if (_beyond is not null)
        {
            _within.Mix(_beyond, MixingShare(_beyond));
            if (_heldShares is null && WithOneSplit(_within.JoinSplits(_tailMass is not null)) is { } simpler)
            {
                return simpler.Distribution();
            }
        }
        else if (_within.Price > 0 && _within.Spent < 1)
        {
            isAttained = _within.SpendOnRays();
        }

        return _moves.Carry(_within, isAttained);
    }

    // Joining one of two splits changes the spending. That costs nothing if other mass is indifferent to how far it goes.
    private Adversary? WithOneSplit(double[][] candidates) => candidates
        .Select(shares => new Adversary(_moves, _tailMass, shares, _cancellation))
        .FirstOrDefault(held => held.Tightest.Bound >= Tightest.Bound * (1 - 100 * Tolerance));

    private double MixingShare(Plan beyond) => Math.Clamp((1 - _within.Spent) / (beyond.Spent - _within.Spent), 0, 1);

    private void Search()
    {
        Respond(_moves.Order == 1 ? _moves.SteepestRay : 0, _within);
        if (_within.Spent <= 1 || double.IsInfinity(_moves.Order))
        {
            return;
        }

        (_beyond, _within) = (_within, new Plan(_moves));
        Respond(_moves.SteepestSlope / _moves.Order * (_moves.Order == 1 ? 1 : 2), _within);
        var trial = new Plan(_moves);
        for (int step = 0; step < StepLimit; step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            double reached = _within.Gain + MixingShare(_beyond) * (_beyond.Gain - _within.Gain);
            double price = NextPrice(_beyond, step);
            if (Tightest.Bound - reached <= Tolerance * reached || !(price > _beyond.Price && price < _within.Price))
            {
                return;
            }

            Respond(price, trial);
            (_within, _beyond, trial) = trial.Spent <= 1 ? (trial, _beyond, _within) : (_within, trial, _beyond);
        }
    }

    private double NextPrice(Plan beyond, int step)
    {
        // Where the tangents of the dual function at the two plans cross. It is exact at a kink.
        double cut = (beyond.Gain - _within.Gain) / (beyond.Spent - _within.Spent);
        if (_moves.Order == 1 || step % 2 == 1)
        {
            return cut;
        }

        // Between kinks spending is close to a power of the price, so a secant in logarithms converges much faster.
        double secant = beyond.Price == 0
            ? _within.Price * Math.Max(Math.Pow(_within.Spent, 1 / _moves.Ball.ConjugateOrder), 1e-3) / 2
            : _within.Price * Math.Pow(
                beyond.Price / _within.Price, Math.Log(_within.Spent) / Math.Log(_within.Spent / beyond.Spent));
        return secant > beyond.Price && secant < _within.Price ? secant : Math.Sqrt(beyond.Price) * Math.Sqrt(_within.Price);
    }

    private void Respond(double price, Plan plan)
    {
        for (int move = 0; move < _gains.Length; move++)
        {
            (plan.Distances[move], _gains[move]) = _moves.Best(move, price);
            _scores[move] = _gains[move] - (price > 0 ? price * _moves.Spending(plan.Distances[move]) : 0);
        }

        if (_heldShares is not null)
        {
            _heldShares.CopyTo(plan.Shares, 0);
        }
        else if (_tailMass is { } tailMass)
        {
            ChooseTail(plan, tailMass);
        }
        else
        {
            ChooseBest(plan);
        }

        plan.Price = price;
        plan.Gain = plan.Total(move => _gains[move]);
        plan.Spent = plan.Total(move => _moves.Spending(plan.Distances[move]));
    }

    private void ChooseBest(Plan plan)
    {
        Array.Clear(plan.Shares);
        for (int mover = 0, move = 0; mover < _leads.Length; mover++)
        {
            int best = move;
            for (; move < _moves.FirstMove(mover + 1); move++)
            {
                best = _scores[move] > _scores[best] ? move : best;
            }

            plan.Shares[best] = 1;
        }
    }

    private void ChooseTail(Plan plan, double tailMass)
    {
        double[] weights = _moves.Weights;
        for (int mover = 0; mover < _leads.Length; mover++)
        {
            _leads[mover] = _scores[2 * mover] - _scores[2 * mover + 1];
        }

        double threshold = plan.Threshold = WeightedQuantile.BelowTail(_leads, weights, tailMass), unfilled = tailMass;
        for (int mover = 0; mover < _leads.Length; mover++)
        {
            unfilled -= _leads[mover] > threshold ? weights[mover] : 0;
        }

        double rounding = WeightedQuantile.Tie * tailMass;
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

    // At order 1 the first sliver of budget can carry a sliver of mass anywhere. Above it, only local slopes count.
    private double InitialPrice()
    {
        if (_moves.Order == 1)
        {
            return _moves.BestAverageSlope();
        }

        var slopes = new double[_leads.Length];
        for (int mover = 0, move = 0; mover < slopes.Length; mover++)
        {
            for (; move < _moves.FirstMove(mover + 1); move++)
            {
                (double gain, double slope) = _moves.At(move, 0);
                slopes[mover] = gain == 0 ? Math.Max(slopes[mover], slope) : slopes[mover];
            }
        }

        return _moves.Ball.MeanSlope(slopes, _moves.Weights);
    }
}
