using NwDroEngine.Certification;
using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>
/// The one reformulation: a robust problem as a conic program whose first variables and rows are the decisions and their constraints.
/// With tᵢₖ = ‖aₖ − Cᵀγᵢₖ‖* and bᵢₖ = pieceₖ(yᵢ) + γᵢₖᵀ(g − Cyᵢ):
/// <code>
/// order 1:  min λε + Σ wᵢsᵢ    sᵢ ≥ bᵢₖ,   tᵢₖ ≤ λ
/// order 2:  min λε² + Σ wᵢsᵢ   sᵢ ≥ bᵢₖ + tᵢₖ²/4λ
/// order ∞:  min Σ wᵢsᵢ         sᵢ ≥ bᵢₖ + εtᵢₖ
/// </code>
/// A minimum in a piece becomes a mixture of its terms, with weights θᵢₖ on the simplex. The norm ℓ2 needs second-order cones, and
/// order 2 rotated ones; otherwise the program is linear.
/// </summary>
internal sealed class Reformulation
{
    private readonly CostModel _model;
    private readonly AffineProgram _program;
    private readonly WeightedSample _sample;
    private readonly MaximumBlock[] _blocks;
    private readonly int _moves;
    private readonly bool _isOrderOne;

    /// <summary>Starts the program with all that the samples share.</summary>
    /// <param name="model">The model.</param>
    /// <param name="sample">The centre of the ball.</param>
    /// <param name="ball">The ball.</param>
    /// <param name="isNamed">Whether to name rows and variables, for export.</param>
    /// <param name="radii">At order 2, a guess at the most radii that a sample goes.</param>
    public Reformulation(
        CostModel model, WeightedSample sample, WassersteinBall ball, bool isNamed, double radii = double.PositiveInfinity)
    {
        RequireConic(ball);
        ball = ball.Radius > 0 ? ball : new WassersteinBall(0);
        (_model, _sample, _isOrderOne) = (model, sample, ball.Order == 1);
        _program = AffineProgram.Over(model.Decisions, model.Constraints, isNamed);
        int price = -1;
        if (ball.Radius > 0 && double.IsFinite(ball.Order))
        {
            price = _program.AddVariable("lambda", 0);
            _program.AddCost(Affine.Of(price), ball.Radius);
        }

        double reach = ball.Radius * (ball.Order == 1 ? double.PositiveInfinity : ball.Order == 2 ? radii : 1);
        Maximum[] maxima = model.SeparateMaxima(ball);
        int stride = maxima.Sum(maximum => maximum.Pieces.Length), first = 0;
        _moves = ProblemSize.Checked((long)sample.Weights.ToArray().Count(weight => Moments.Counted(weight) > 0) * stride);
        _blocks = Array.ConvertAll(maxima, maximum =>
        {
            int d = maximum.Outcomes.Length;
            ProblemSize.Checked((long)sample.Count * Math.Max(1, maximum.Pieces.Length - 1) * (d + 2));
            Support support = model.Support.Within(maximum.Outcomes);
            WassersteinBall own = d == 0 ? new WassersteinBall(0) : d == 1 ? ball with { Norm = GroundNorm.L1 } : ball;
            PieceBound[] bounds =
                Array.ConvertAll(maximum.Pieces, piece => new PieceBound(_program, piece, support, own, price, reach));
            return new MaximumBlock(_program, maximum, bounds, sample, (first += bounds.Length) - bounds.Length, stride);
        });
    }

    /// <summary>Refuses an order that second-order cones cannot express.</summary>
    public static void RequireConic(WassersteinBall ball)
    {
        if (ball.Radius > 0 && ball.Order is not (1 or 2 or double.PositiveInfinity))
        {
            throw new ArgumentException(
                $"At order {Require.Text(ball.Order)} this problem cannot be optimised. Use order 1, 2 or infinity, or evaluate " +
                "a fixed decision. Any order can be solved for a single newsvendor item, and for a portfolio on a free support.",
                nameof(ball));
        }
    }

    /// <summary>
    /// For each move, numbered as in <see cref="Moves"/>: whether its bound needs multipliers of its own, and how far its piece lies
    /// below its sample's cost where all decisions are 0.
    /// </summary>
    public (bool[] NeedsMultipliers, double[] Deficits) Survey()
    {
        (bool[] needs, double[] deficits) = (new bool[_moves], new double[_moves]);
        Array.ForEach(_blocks, block => block.Survey(needs, deficits, _model.Decisions.Length));
        return (needs, deficits);
    }

    /// <summary>Completes the whole program, whose optimum is the worst-case cost.</summary>
    public LinearProgram Build()
    {
        AddRows(new ConstraintGeneration(new double[_moves]), new ColumnGeneration(new bool[_moves], _sample), CancellationToken.None);
        _program.BringInRange();
        return _program.Build();
    }

    /// <summary>
    /// Completes the program with only some rows and columns, and with no constant in its objective to blur its gap. Null if its
    /// units are so far out that the solver could not read it.
    /// </summary>
    public LinearProgram? Build(ConstraintGeneration rows, ColumnGeneration columns, CancellationToken cancellation)
    {
        AddRows(rows, columns, cancellation);
        _program.Builder.ObjectiveConstant = 0;
        return _program.IsInRange ? _program.Build() : null;
    }

    /// <summary>
    /// The duals of the program that was built from the same sets, as a transport plan and the constraints' multipliers.
    /// </summary>
    public Multipliers Read(IReadOnlyList<double> duals, ConstraintGeneration rows, ColumnGeneration columns)
    {
        var plan =
            new Multipliers(new double[_moves], new double[]?[_moves], [.. duals.Take(_model.Constraints.Length).Select(y => -y)]);
        Array.ForEach(_blocks, block => block.ReadPlan(duals, rows, columns, plan, _isOrderOne));
        return plan;
    }

    private void AddRows(ConstraintGeneration rows, ColumnGeneration columns, CancellationToken cancellation) =>
        Array.ForEach(_blocks, block => block.AddRows(rows, columns, cancellation));
}
