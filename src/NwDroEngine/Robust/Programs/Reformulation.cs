using System.Numerics.Tensors;
using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>
/// The one reformulation: a robust problem of order 1 or infinity as a linear program whose first variables are the decisions.
/// <code>
/// order 1:  min λε + Σ wᵢsᵢ   sᵢ ≥ pieceₖ(yᵢ) + γᵢₖᵀ(g − Cyᵢ),          ‖aₖ − Cᵀγᵢₖ‖* ≤ λ
/// order ∞:  min Σ wᵢsᵢ        sᵢ ≥ pieceₖ(yᵢ) + γᵢₖᵀ(g − Cyᵢ) + ενᵢₖ,   ‖aₖ − Cᵀγᵢₖ‖* ≤ νᵢₖ
/// </code>
/// A minimum in a piece becomes a mixture of its terms, with weights θᵢₖ on the simplex. Each sᵢ is written as the last piece's
/// bound plus uᵢ ≥ 0, which saves a row per sample, and the other rows see the decisions only through differences of slopes
/// and intercepts. The solver's work grows with the square of the number of those shared columns.
/// </summary>
internal sealed class Reformulation
{
    private readonly AffineProgram _program;
    private readonly WeightedSample _sample;
    private readonly WassersteinBall _ball;
    private readonly MobileSet? _mobile;
    private readonly int _price;

    private Reformulation(CostModel model, WeightedSample sample, WassersteinBall ball, MobileSet? mobile)
    {
        (_sample, _ball, _mobile) = (sample, ball, mobile);
        _program = AffineProgram.Over(model.Decisions, model.Constraints, isNamed: mobile is null);
        if (ball is { Radius: > 0, Order: 1 })
        {
            _price = _program.AddVariable("lambda", 0);
            _program.AddCost(Affine.Of(_price), ball.Radius);
        }
    }

    /// <summary>Refuses a ball under which the problem is not linear.</summary>
    public static void RequireLinear(WassersteinBall ball, int dimension)
    {
        if (ball.Radius > 0 && ball.Norm == GroundNorm.L2 && dimension > 1)
        {
            throw new ArgumentException(
                "Optimising under the norm l2 is not a linear program. Use the norm l1 or linf, or evaluate a fixed decision under l2.",
                nameof(ball));
        }

        if (ball.Radius > 0 && ball.Order > 1 && double.IsFinite(ball.Order))
        {
            throw new ArgumentException(
                $"At order {Require.Text(ball.Order)} this problem is not a linear program. Use order 1 or infinity, or evaluate a fixed " +
                "decision. Any order can be solved for a single newsvendor item, and for a portfolio on a free support.",
                nameof(ball));
        }
    }

    /// <summary>Builds the program for a set of mobile samples or, given none, the whole program with names, for export.</summary>
    public static LinearProgram Build(
        CostModel model, WeightedSample sample, WassersteinBall ball, MobileSet? mobile, CancellationToken cancellation)
    {
        RequireLinear(ball, sample.Dimension);
        ball = ball.Radius > 0 ? ball : new WassersteinBall(0);
        var reformulation = new Reformulation(model, sample, ball, mobile);
        Maximum[] maxima = model.SeparateMaxima(ball);
        int firstMove = 0, movesPerSample = maxima.Sum(maximum => maximum.Pieces.Length);
        foreach (Maximum maximum in maxima)
        {
            reformulation.Add(maximum, model.Support.Within(maximum.Outcomes), firstMove, movesPerSample, cancellation);
            firstMove += maximum.Pieces.Length;
        }

        return reformulation._program.Build();
    }

    private void Add(Maximum maximum, Support support, int firstMove, int movesPerSample, CancellationToken cancellation)
    {
        int d = maximum.Outcomes.Length;
        ProblemSize.Checked((long)_sample.Count * Math.Max(1, maximum.Pieces.Length - 1) * (d + 2));
        WassersteinBall ball = d > 1 ? _ball : _ball with { Norm = GroundNorm.L1 };
        PieceBound[] bounds = Array.ConvertAll(maximum.Pieces, piece => new PieceBound(_program, piece, support, ball, _price));
        PieceBound last = bounds[^1];
        Affine[][] differences =
            [.. bounds[..^1].Select(bound => bound.Shared.Zip(last.Shared, (a, b) => _program.Share(a - b)).ToArray())];

        // The trailing 1 multiplies the intercept. A maximum with no outcomes is the same for every sample, so one stands for all.
        double[] point = new double[d + 1], mean = new double[d + 1];
        point[d] = 1;
        for (int i = 0; i < (d == 0 ? 1 : _sample.Count); i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double weight = d == 0 ? 1 : Moments.Counted(_sample.Weights[i]);
            if (weight > 0)
            {
                maximum.Gather(_sample.Point(i), point);
                AddSample(bounds, differences, point, weight, firstMove);
                firstMove += movesPerSample;
                TensorPrimitives.MultiplyAdd(point, weight, mean, mean);
            }
        }

        for (int j = 0; j <= d; j++)
        {
            _program.AddCost(last.Shared[j], mean[j]);
        }
    }

    private void AddSample(PieceBound[] bounds, Affine[][] differences, double[] point, double weight, int firstMove)
    {
        Affine own = bounds[^1].AddPrivatePart(point, firstMove + differences.Length, _mobile);
        _program.AddCost(own, weight);
        int excess = -1;
        void AddRow(int k, Affine part)
        {
            if (excess < 0)
            {
                excess = _program.AddVariable("excess", 0);
                _program.Builder.Costs[excess] = weight;
            }

            int row = _program.AddRow("piece", double.NegativeInfinity, 0);
            _program.Builder.Add(row, excess, -1);
            _program.AddTo(row, part, 1);
            _program.AddTo(row, own, -1);
            for (int j = 0; k < differences.Length && j < point.Length; j++)
            {
                _program.AddTo(row, differences[k][j], point[j]);
            }
        }

        for (int k = 0; k < bounds.Length; k++)
        {
            if (k < differences.Length)
            {
                AddRow(k, bounds[k].AddPrivatePart(point, firstMove + k, _mobile));
            }

            foreach (double[] stop in _mobile?.StopsOf(firstMove + k) ?? [])
            {
                AddRow(k, bounds[k].PartAtStop(point, stop));
            }
        }
    }
}
