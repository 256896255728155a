using NwDroEngine.Lp;
using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>
/// A choice to make before the outcome is known. Solving it minimises the worst expected cost over all distributions in a
/// ball around a weighted sample. Problems are immutable and may be used from several threads at once.
/// </summary>
public abstract partial class RobustProblem
{
    private protected RobustProblem()
    {
    }

    /// <summary>The number of columns that a sample must have, or null if any number will do.</summary>
    internal abstract int? OutcomeCount { get; }

    /// <summary>Finds the decision with the least worst-case cost.</summary>
    /// <param name="sample">The centre of the ball. Every row must lie in the support.</param>
    /// <param name="ball">The distributions to guard against.</param>
    /// <param name="options">Limits for the solver, where one is needed.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The sample does not fit the problem, or it cannot be optimised at that order.</exception>
    public RobustSolution Solve(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options = null, CancellationToken cancellation = default) =>
        SolveNear(null, sample, ball, options, cancellation).WithoutWarmStart();

    /// <summary>
    /// Solves with a warm start from <paramref name="neighbour"/>, a solution of this problem on a similar sample or radius. It
    /// changes only the time taken and, where optima tie, which of them is returned.
    /// </summary>
    internal virtual RobustSolution SolveNear(
        RobustSolution? neighbour, WeightedSample sample, WassersteinBall ball, SolverOptions? options,
            CancellationToken cancellation) =>
        SolveProgram(sample, ball, options, cancellation);

    /// <summary>
    /// Finds the exact worst-case cost of a given decision, at any order. The decision need not meet the constraints.
    /// </summary>
    /// <param name="decision">The value of each decision.</param>
    /// <param name="sample">The centre of the ball. Every row must lie in the support.</param>
    /// <param name="ball">The distributions to guard against.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public RobustSolution Evaluate(
        IReadOnlyList<double> decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation = default) =>
        Price(Checked(decision, sample, ball), sample, ball, cancellation) with
        {
            Reason = "The decision was given, and its worst case is exact.",
        };

    /// <summary>Finds a distribution in the ball under which a given decision has its worst-case cost.</summary>
    /// <inheritdoc cref="Evaluate"/>
    public WorstCaseDistribution WorstCase(
        IReadOnlyList<double> decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation = default) =>
        Oppose(Checked(decision, sample, ball), sample, ball, cancellation).Distribution();

    /// <summary>Solves the problem at each of several radii.</summary>
    /// <param name="sample">The centre of the balls.</param>
    /// <param name="ball">Gives the order and the norm; its radius is not used.</param>
    /// <param name="radii">The radii, in the order of the results.</param>
    /// <param name="options">Limits for each solve.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public IReadOnlyList<RobustSolution> CostCurve(
        WeightedSample sample,
        WassersteinBall ball,
        IEnumerable<double> radii,
        SolverOptions? options = null,
        CancellationToken cancellation = default)
    {
        Check(sample, ball);
        ArgumentNullException.ThrowIfNull(radii);
        WassersteinBall[] balls = [.. radii.Select(radius => ball with { Radius = radius })];
        RobustSolution? last = null;
        return Array.AsReadOnly(
            Array.ConvertAll(balls, each => (last = SolveNear(last, sample, each, options, cancellation)).WithoutWarmStart()));
    }

    /// <summary>
    /// The problem as a linear program in the caller's units, to export or inspect, with cones under ℓ2 or at order 2.
    /// Its first variables are the decisions, and its
    /// optimum is the worst-case cost.
    /// </summary>
    /// <param name="sample">The centre of the ball. Every row must lie in the support.</param>
    /// <param name="ball">The distributions to guard against.</param>
    /// <exception cref="ArgumentException">The sample does not fit the problem, or it cannot be optimised at that order.</exception>
    public LinearProgram ToLinearProgram(WeightedSample sample, WassersteinBall ball)
    {
        Check(sample, ball);
        return new Reformulation(ModelFor(sample), sample, LinearEquivalent(ball), isNamed: true).Build();
    }

    /// <summary>What a solution costs once the outcome is known.</summary>
    /// <param name="solution">A solution of this problem that holds a decision.</param>
    /// <param name="outcome">One value for each column of the sample.</param>
    public double RealizedCost(RobustSolution solution, ReadOnlySpan<double> outcome)
    {
        ArgumentNullException.ThrowIfNull(solution);
        Require.Length(outcome.Length, OutcomeCount ?? outcome.Length, "outcomes", nameof(outcome));
        Require.Length(solution.Decision.Count, DecisionCount(outcome.Length), "decisions", nameof(solution));
        Require.AllFinite(outcome);
        return CostAt(solution, outcome);
    }

    /// <summary>Brings a shifted sample back into the support, given the origin, inside it, that it was shifted from.</summary>
    internal abstract void ClipToSupport(Span<double> point, ReadOnlySpan<double> origin);

    /// <summary>The exact costs of a decision.</summary>
    private protected virtual RobustSolution Price(
        double[] decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation) =>
        Priced(new RobustSolution(sample, ball), decision, Oppose(decision, sample, ball, cancellation));

    private protected static T Priced<T>(T solution, double[] decision, Adversary adversary)
        where T : RobustSolution => (T)((RobustSolution)solution with
        {
            Decision = decision,
            WorstCaseCost = adversary.WorstCaseCost,
            NominalCost = adversary.NominalCost,
            PriceOfRobustness = adversary.PriceOfRobustness,
        });

    private protected abstract int DecisionCount(int outcomeCount);

    private protected abstract void RequireFits(WeightedSample sample);

    private protected abstract CostModel ModelFor(WeightedSample sample);

    internal abstract double CostAt(RobustSolution solution, ReadOnlySpan<double> outcome);

    /// <summary>A ball that gives the same decision and cost, and the simplest program.</summary>
    private protected virtual WassersteinBall LinearEquivalent(WassersteinBall ball) => ball;

    private protected RobustSolution SolveProgram(
        WeightedSample sample, WassersteinBall ball, SolverOptions? options, CancellationToken cancellation)
    {
        Check(sample, ball);
        var blank = new RobustSolution(sample, ball);
        var solver = new ModelSolver(ModelFor(sample), blank, options ?? SolverOptions.Default, cancellation)
        {
            // At radius 0 the solver ignores the norm and the order, on which the price of robustness still depends.
            Price = (decision, worstCase) =>
                Priced(blank, decision, ball.Radius > 0 ? worstCase : Oppose(decision, sample, ball, cancellation)),
        };
        return solver.Solve(sample, ball);
    }

    private protected virtual Adversary Oppose(
        double[] decision, WeightedSample sample, WassersteinBall ball, CancellationToken cancellation) =>
        new(new Moves(ModelFor(sample), decision, sample, ball, cancellation), null, cancellation);

    internal void Check(WeightedSample sample, WassersteinBall ball)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(ball);
        Require.Length(sample.Dimension, OutcomeCount ?? sample.Dimension, "columns in the sample", nameof(sample));
        RequireFits(sample);
    }

    private protected double[] Checked(IReadOnlyList<double> decision, WeightedSample sample, WassersteinBall ball)
    {
        ArgumentNullException.ThrowIfNull(decision);
        Check(sample, ball);
        double[] values = [.. decision];
        Require.Length(values.Length, DecisionCount(sample.Dimension), "decisions", nameof(decision));
        Require.AllFinite(values, nameof(decision));
        return values;
    }
}
