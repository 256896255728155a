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
    private const double Tolerance = 1e-14, PriceTie = 2e-13;

    // Each cut quarters the gap or better, so this many steps are never needed; they guard against a stall in rounding.
    private const int StepLimit = 200;

    private readonly Moves _moves;
    private readonly double? _tailMass;
    private readonly double[]? _heldShares;
    private readonly CancellationToken _cancellation;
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

        // Legs that only tie with the price add no gain. But with budget to spare, one with no end decides if the bound is attained.
        do
        {
            (_within, _beyond) = (new Plan(moves), null);
        }
        while (moves.Ball.Radius > 0 && moves.Deepen(Search() * (_beyond is null ? 1 - PriceTie : 1 + PriceTie)));

        ProblemSize.RequireFinite([WorstCaseCost]);
    }

    public double NominalCost => _moves.NominalCost;

    /// <summary>The worst-case cost less the nominal one, found without that subtraction.</summary>
    public double Premium => Math.Max(0, Tightest.Bound);

    public double WorstCaseCost => _moves.NominalCost + Premium;

    /// <summary>How far the distribution that the search found falls short of <see cref="Premium"/>.</summary>
    public double Shortfall => _beyond is null ? 0 : Math.Max(0, Premium - Mixed(plan => plan.Gain));

    /// <summary>The mass that takes the first of two pieces in that distribution.</summary>
    public double FirstPieceMass => Mixed(plan => plan.Total(move => 1 - (move & 1)));

    /// <summary>The derivative of the worst-case cost in the radius.</summary>
    public double PriceOfRobustness =>
        _moves.Ball.Radius == 0 ? InitialPrice()
        : double.IsFinite(_moves.Order) ? _moves.Order * Tightest.Price / _moves.Ball.Radius
        : _within.Total(move => _moves.At(move, _within.Distances[move]).Slope) / _moves.Ball.Radius;

    /// <summary>The multiplier of the budget, in the units of <see cref="Moves"/>; 0 where samples do not share one.</summary>
    public double BudgetPrice => Tightest.Price;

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

    private double Mixed(Func<Plan, double> quantity) =>
        _beyond is null ? quantity(_within) : quantity(_within) + MixingShare(_beyond) * (quantity(_beyond) - quantity(_within));

    private double MixingShare(Plan beyond) => Math.Clamp((1 - _within.Spent) / (beyond.Spent - _within.Spent), 0, 1);

    // Returns the price at which it ends.
    private double Search()
    {
        var responder = new Responder(_moves, _tailMass, _heldShares);
        responder.Respond(_moves.Order == 1 ? _moves.SteepestRay : 0, _within);
        if (_within.Spent <= 1 || double.IsInfinity(_moves.Order))
        {
            return BudgetPrice;
        }

        (_beyond, _within) = (_within, new Plan(_moves));
        responder.Respond(_moves.SteepestSlope / _moves.Order * (_moves.Order == 1 ? 1 : 2), _within);
        var trial = new Plan(_moves);
        for (int step = 0; step < StepLimit; step++)
        {
            _cancellation.ThrowIfCancellationRequested();
            double reached = Mixed(plan => plan.Gain);
            double price = NextPrice(_beyond, step);
            if (Tightest.Bound - reached <= Tolerance * reached || !(price > _beyond.Price && price < _within.Price))
            {
                break;
            }

            responder.Respond(price, trial, _within, _beyond);
            (_within, _beyond, trial) = trial.Spent <= 1 ? (trial, _beyond, _within) : (_within, trial, _beyond);
        }

        return BudgetPrice;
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

    // At order 1 the first sliver of budget can carry a sliver of mass anywhere. Above it, only local slopes count.
    private double InitialPrice()
    {
        if (_moves.Order == 1)
        {
            return _moves.BestAverageSlope();
        }

        // A route that starts on faces may have no leg of any length yet.
        _moves.TraceTo(double.MaxValue);
        var slopes = new double[_moves.Weights.Length];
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
