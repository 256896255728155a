using NwDroEngine.Lp;
using NwDroEngine.Problems;
using NwDroEngine.Problems.Portfolios;
using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>
/// How to divide wealth among assets, the columns of the sample, before their returns y are known. The shares z sum to
/// <see cref="Net"/> and minimise CVaR(−yᵀz) − meanWeight·E[yᵀz], plus any trading cost. On a free support the ball may have any
/// order; on a bounded one, order 1, 2 or infinity.
/// </summary>
public sealed partial class Portfolio : RobustProblem
{
    // The tail's slope is 1/η times the rest, and a steeper one would leave the rest no digits.
    private const double LeastTail = 1e-6;

    private IReadOnlyList<double>? _holdings;
    private Interval _support = Interval.All;
    private double _turnoverLimit = double.PositiveInfinity, _tradingCost;

    /// <summary>Describes the attitude to risk.</summary>
    /// <param name="tail">The share η of worst outcomes whose mean loss is the CVaR: from a millionth to 1.</param>
    /// <param name="meanWeight">The weight γ of the expected return against the CVaR.</param>
    public Portfolio(double tail = 0.05, double meanWeight = 1)
    {
        Tail = tail is >= LeastTail and <= 1 ? tail : throw Require.OutOfRange(nameof(tail), tail, "from 1e-6 to 1");
        MeanWeight = Require.NonNegative(meanWeight);
    }

    /// <summary>The share η of worst outcomes whose mean loss is the CVaR.</summary>
    public double Tail { get; }

    /// <summary>The weight γ of the expected return against the CVaR.</summary>
    public double MeanWeight { get; }

    /// <summary>What messages call the assets; by default "asset 1", "asset 2" and so on.</summary>
    public IReadOnlyList<string>? AssetNames { get; init => field = value is null ? null : Given.Copy(value, nameof(AssetNames)); }

    /// <summary>The values that each return can take, such as −100 and above in percent; any by default.</summary>
    public Interval Support { get => _support; init => _support = value; }

    /// <summary>The shares allowed for every asset; zero and above by default. A negative lower end allows shorting.</summary>
    public Interval Bounds { get; init; } = Interval.NonNegative;

    /// <summary>The shares allowed for each asset in turn, in place of <see cref="Bounds"/>.</summary>
    public IReadOnlyList<Interval>? AssetBounds
    {
        get;
        init => field = value is null ? null : Given.Copy(value, nameof(AssetBounds));
    }

    /// <summary>What the shares sum to; 1 by default. At 0 the portfolio is market-neutral.</summary>
    public double Net { get; init => field = Require.Finite(value, "net exposure"); } = 1;

    /// <summary>The most that Σ |share| may be, such as 1.6 for a 130/30 fund; no limit by default.</summary>
    public double Gross { get; init => field = Given.Limit(value, "gross exposure"); } = double.PositiveInfinity;

    /// <summary>Limits on the total shares of groups of assets.</summary>
    public IReadOnlyList<AssetGroup> Groups { get; init => field = Given.Copy(value, nameof(Groups)); } = [];

    /// <summary>The least expected return under the weighted sample, before trading costs; none by default.</summary>
    public double? MinimumReturn
    {
        get;
        init => field = value is { } least && !(least <= -Interval.NoLimit) ? Require.Finite(least, "minimum return") : null;
    }

    /// <summary>The current share of each asset, from which trades are counted. All zeros means starting from cash.</summary>
    public IReadOnlyList<double>? Holdings
    {
        get => _holdings;
        init => _holdings = value is null ? null : Given.Numbers(value, nameof(Holdings));
    }

    /// <summary>The most that Σ |allocation − holdings| may be; no limit by default. It needs <see cref="Holdings"/>.</summary>
    public double TurnoverLimit { get => _turnoverLimit; init => _turnoverLimit = Given.Limit(value, "turnover limit"); }

    /// <summary>The cost of each unit of turnover, in the returns' units; 0 by default. It needs <see cref="Holdings"/>.</summary>
    public double TradingCost { get => _tradingCost; init => _tradingCost = Require.NonNegative(value, "trading cost"); }

    /// <summary>Whether the holdings affect the allocation.</summary>
    internal bool DependsOnHoldings => TradingCost > 0 || double.IsFinite(TurnoverLimit);

    internal override int? OutcomeCount => AssetNames?.Count ?? AssetBounds?.Count ?? Holdings?.Count;

    /// <summary>How much a unit of loss costs in the tail: γ + 1/η.</summary>
    internal double TailSlope => MeanWeight + 1 / Tail;

    /// <summary>The same problem from other holdings, as in the next period.</summary>
    public Portfolio WithHoldings(IEnumerable<double> holdings)
    {
        var copy = (Portfolio)MemberwiseClone();
        copy._holdings = Given.Numbers(holdings, nameof(holdings));
        return copy;
    }

    /// <inheritdoc cref="RobustProblem.Solve"/>
    public new PortfolioSolution Solve(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options = null, CancellationToken cancellation = default) =>
        Solve(sample, ball, options, start: null, leavesWarmStart: false, cancellation);

    internal override RobustSolution SolveNear(
        RobustSolution? neighbour, WeightedSample sample, WassersteinBall ball, SolverOptions? options, CancellationToken cancellation)
    {
        WarmStart? start = neighbour is PortfolioSolution near && near.Decision.Count == sample.Dimension
            ? near.Next ?? new WarmStart([.. near.Allocation], near.Threshold)
            : null;
        return Solve(sample, ball, options, start, leavesWarmStart: true, cancellation);
    }

    private PortfolioSolution Solve(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options, WarmStart? start, bool leavesWarmStart,
        CancellationToken cancellation)
    {
        Check(sample, ball);
        if (Support != Interval.All && IsOutOfReach(sample, ball))
        {
            var free = (Portfolio)MemberwiseClone();
            free._support = Interval.All;
            return free.Solve(sample, ball, options, start, leavesWarmStart, cancellation);
        }

        using SampleLoan loan = sample.Borrow();
        sample = loan.Sample;
        var budget = new Budget(options ?? SolverOptions.Default, cancellation);
        PortfolioResult? found = Support == Interval.All
            ? new PortfolioSolver(new PortfolioProgram(this, sample, ball, start), budget) { LeavesWarmStart = leavesWarmStart }
                .Solve(start)
            : null;
        PortfolioSolution? own = found is { Verdict.Violation: null }
            ? found.Verdict.ApplyTo(Price(found.Allocation, found.Risk, sample, ball, cancellation))
            : null;
        if (own?.Status == SolveStatus.Optimal)
        {
            return found!.Next is null ? own : own with { Next = found.Next };
        }

        // If the general reformulation meets a limit too, the allocation that the pivots reached is better than none.
        PortfolioSolution general = SolveInGeneral(sample, ball, screens: true, budget.Remaining, cancellation);
        return own is not null && general.Status is SolveStatus.IterationLimit or SolveStatus.TimeLimit && general.Decision.Count == 0
            ? own with { Status = general.Status, Reason = general.Reason }
            : general;
    }

    /// <summary>
    /// Whether the support changes no allocation's cost. On a free support one worst case moves the whole tail by ε/η at order 1. Above
    /// it, samples move by ε·(slope / mean slope)^(q−1), and those of the tail farthest. Without shorting, returns only fall.
    /// </summary>
    private bool IsOutOfReach(WeightedSample sample, WassersteinBall ball)
    {
        double move = ball.Radius * (ball.Order == 1 ? 1 / Tail : Math.Pow(TailSlope / MeanSlope(ball), ball.ConjugateOrder - 1));
        bool mayShort = AssetBounds?.Any(bounds => bounds.Lower < 0) ?? Bounds.Lower < 0;
        (double lowest, double highest) = ColumnSummary.RangeOf(sample.Points);
        return ball.Radius == 0 || (lowest - move > Support.Lower && (!mayShort || highest + move < Support.Upper));
    }

    /// <inheritdoc cref="RobustProblem.Evaluate"/>
    public new PortfolioSolution Evaluate(
        IReadOnlyList<double> decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation = default) =>
        (PortfolioSolution)base.Evaluate(decision, sample, ball, cancellation);

    /// <summary>Solves through the general reformulation; without screening, it has a row for every sample.</summary>
    internal PortfolioSolution SolveInGeneral(
        WeightedSample sample, WassersteinBall ball, bool screens, SolverOptions? options, CancellationToken cancellation)
    {
        int d = sample.Dimension;
        var solver =
            new ModelSolver(ModelFor(sample), new PortfolioSolution(sample, ball), options ?? SolverOptions.Default, cancellation)
            {
                Screens = screens,
                Clean = (decision, snaps) =>
                    PortfolioModel.Decisions(this, PortfolioModel.CleanAllocation(this, decision[..d], snaps), decision[d]),
                Price = (decision, _) => Price(decision[..d], sample, ball, cancellation),
            };
        return (PortfolioSolution)solver.Solve(sample, LinearEquivalent(ball));
    }

    /// <summary>The same problem with no holdings, turnover limit or trading cost, as for a first purchase.</summary>
    internal Portfolio WithoutTrading()
    {
        var copy = (Portfolio)MemberwiseClone();
        (copy._holdings, copy._turnoverLimit, copy._tradingCost) = (null, double.PositiveInfinity, 0);
        return copy;
    }

    internal Interval BoundsOf(int asset) => AssetBounds?[asset] ?? Bounds;

    /// <summary>
    /// On a free support the worst case is the nominal cost plus ε‖z‖* times this: [η(γ + 1/η)^q + (1 − η)γ^q]^(1/q).
    /// </summary>
    internal double MeanSlope(WassersteinBall ball) => ball.MeanSlope([TailSlope, MeanWeight], [Tail, 1 - Tail]);

    internal override void ClipToSupport(Span<double> point, ReadOnlySpan<double> origin)
    {
        foreach (ref double value in point)
        {
            value = Support.Clamp(value);
        }
    }

    private protected override int DecisionCount(int outcomeCount) => outcomeCount;

    private protected override void RequireFits(WeightedSample sample)
    {
        int d = sample.Dimension;
        Require.Length(AssetBounds?.Count ?? d, d, "asset bounds", nameof(AssetBounds));
        Require.Length(Holdings?.Count ?? d, d, "holdings", nameof(Holdings));
        if (DependsOnHoldings && Holdings is null)
        {
            throw new ArgumentException("A turnover limit or a trading cost needs the current holdings.");
        }

        for (int g = 0; g < Groups.Count; g++)
        {
            Groups[g].RequireWithin(d);
        }

        Robust.Support.RequireWithin(sample, Support);
    }

    private protected override CostModel ModelFor(WeightedSample sample) => PortfolioModel.Build(this, sample);

    private protected override WassersteinBall LinearEquivalent(WassersteinBall ball) =>
        Support == Interval.All ? new WassersteinBall(ball.Radius * (MeanSlope(ball) / TailSlope), 1, ball.Norm) : ball;

    internal override double CostAt(RobustSolution solution, ReadOnlySpan<double> outcome)
    {
        var own = solution as PortfolioSolution ??
            throw new ArgumentException("The solution is not a portfolio's.", nameof(solution));
        double loss = -Sums.OfProducts([.. own.Allocation], outcome);
        return own.Threshold + Math.Max(0, loss - own.Threshold) / Tail + MeanWeight * loss + TradingCost * own.Turnover;
    }

    private protected override Adversary Oppose(
        double[] decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation) =>
        Oppose(decision, Nominal(decision, sample).ValueAtRisk, sample, ball, cancellation);

    private Adversary Oppose(
        double[] allocation, double threshold, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation)
    {
        double[] decisions = PortfolioModel.Decisions(this, allocation, threshold);
        return new Adversary(new Moves(ModelFor(sample), decisions, sample, ball, cancellation), Tail, cancellation);
    }

    private MeanCvar Nominal(double[] allocation, WeightedSample sample) =>
        MeanCvar.Of(allocation, sample, Tail, MeanWeight, new double[sample.Count]);

    private protected override RobustSolution Price(
        double[] decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation) =>
        Price(decision, Nominal(decision, sample), sample, ball, cancellation);

    private PortfolioSolution Price(
        double[] allocation, MeanCvar plain, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation)
    {
        (double valueAtRisk, double nominal) = plain;
        double turnover = 0;
        for (int j = 0; j < (Holdings?.Count ?? 0); j++)
        {
            turnover += Math.Abs(allocation[j] - Holdings![j]);
        }

        var solution = new PortfolioSolution(sample, ball) { Turnover = turnover };
        if (Support != Interval.All)
        {
            // A unit added to the threshold lowers the tail's piece against the other by 1/η.
            Adversary adversary = Oppose(allocation, valueAtRisk, sample, ball, cancellation);
            return Priced(solution, allocation, adversary) with { Threshold = valueAtRisk + Tail * adversary.Threshold };
        }

        // A piece of slope s moves its samples ε(s/mean)^(q−1), and keeps 1/q of the gain after paying for the move.
        double norm = ball.DualNorm(allocation), mean = MeanSlope(ball), q = ball.ConjugateOrder;
        double Surplus(double slope) => ball.Order == 1 ? 0 : ball.Radius * norm * slope * Math.Pow(slope / mean, q - 1) / q;

        nominal += TradingCost * turnover;
        ProblemSize.RequireFinite([nominal + ball.Radius * norm * mean]);
        return solution with
        {
            Decision = allocation,
            NominalCost = nominal,
            WorstCaseCost = nominal + ball.Radius * norm * mean,
            PriceOfRobustness = norm * mean,
            Threshold = valueAtRisk + Tail * (Surplus(TailSlope) - Surplus(MeanWeight)),
        };
    }
}
