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
    private readonly (Maximum Maximum, PieceBound[] Bounds)[] _parts;
    private readonly int _movesPerSample;

    /// <summary>Starts the program with all that the samples share. Names are for export.</summary>
    public Reformulation(CostModel model, WeightedSample sample, WassersteinBall ball, bool isNamed)
    {
        RequireLinear(ball, sample.Dimension);
        ball = ball.Radius > 0 ? ball : new WassersteinBall(0);
        _sample = sample;
        _program = AffineProgram.Over(model.Decisions, model.Constraints, isNamed);
        int price = -1;
        if (ball is { Radius: > 0, Order: 1 })
        {
            price = _program.AddVariable("lambda", 0);
            _program.AddCost(Affine.Of(price), ball.Radius);
        }

        _parts = Array.ConvertAll(model.SeparateMaxima(ball), maximum =>
        {
            int d = maximum.Outcomes.Length;
            ProblemSize.Checked((long)sample.Count * Math.Max(1, maximum.Pieces.Length - 1) * (d + 2));
            Support support = model.Support.Within(maximum.Outcomes);
            WassersteinBall own = d > 1 ? ball : ball with { Norm = GroundNorm.L1 };
            return (maximum, Array.ConvertAll(maximum.Pieces, piece => new PieceBound(_program, piece, support, own, price)));
        });
        _movesPerSample = _parts.Sum(part => part.Bounds.Length);
    }

    private delegate void Visit(double[] point, double weight, int firstMove);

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

    /// <summary>For each move, numbered as in <see cref="Moves"/>, whether its bound needs multipliers of its own.</summary>
    public bool[] MovesWithMultipliers()
    {
        var needs = new bool[CountMoves()];
        for (int part = 0; part < _parts.Length; part++)
        {
            PieceBound[] bounds = _parts[part].Bounds;
            VisitSamples(part, (point, _, firstMove) =>
            {
                for (int k = 0; k < bounds.Length; k++)
                {
                    needs[firstMove + k] = bounds[k].NeedsMultipliers(point);
                }
            });
        }

        return needs;
    }

    /// <summary>Completes the whole program.</summary>
    public LinearProgram Build()
    {
        var noneHeld = new bool[CountMoves()];
        return Build(new ListedSet(noneHeld.Length), new MobileSet(noneHeld, _sample), CancellationToken.None);
    }

    /// <summary>Completes the program in which the adversary has only some moves, and holds some of those.</summary>
    public LinearProgram Build(ListedSet listed, MobileSet mobile, CancellationToken cancellation)
    {
        for (int part = 0; part < _parts.Length; part++)
        {
            Add(part, listed, mobile, cancellation);
        }

        return _program.Build();
    }

    private int CountMoves() =>
        ProblemSize.Checked((long)_sample.Weights.ToArray().Count(weight => Moments.Counted(weight) > 0) * _movesPerSample);

    // Each point has a trailing 1 for the intercept. A maximum with no outcomes is the same for every sample, so one stands for all.
    private void VisitSamples(int part, Visit visit)
    {
        Maximum maximum = _parts[part].Maximum;
        int d = maximum.Outcomes.Length, firstMove = _parts[..part].Sum(earlier => earlier.Bounds.Length);
        var point = new double[d + 1];
        point[d] = 1;
        for (int i = 0; i < (d == 0 ? 1 : _sample.Count); i++)
        {
            double weight = d == 0 ? 1 : Moments.Counted(_sample.Weights[i]);
            if (weight > 0)
            {
                maximum.Gather(_sample.Point(i), point);
                visit(point, weight, firstMove);
                firstMove += _movesPerSample;
            }
        }
    }

    private void Add(int part, ListedSet listed, MobileSet mobile, CancellationToken cancellation)
    {
        (Maximum maximum, PieceBound[] bounds) = _parts[part];
        int d = maximum.Outcomes.Length;
        PieceBound last = bounds[^1];
        Affine[][] differences =
            [.. bounds[..^1].Select(bound => bound.Shared.Zip(last.Shared, (a, b) => _program.Share(a - b)).ToArray())];
        var pools = new Pool?[bounds.Length];
        var mean = new double[d + 1];
        VisitSamples(part, (point, weight, firstMove) =>
        {
            cancellation.ThrowIfCancellationRequested();
            int k = listed.OnlyMove(firstMove, bounds.Length) - firstMove;
            if (k >= 0 && (mobile.Holds(firstMove + k) || !bounds[k].NeedsMultipliers(point)))
            {
                (pools[k] ??= new Pool(bounds[k], d, mobile)).Add(point, weight, firstMove + k);
            }
            else
            {
                AddSample(bounds, differences, point, weight, firstMove, listed, mobile);
                TensorPrimitives.MultiplyAdd(point, weight, mean, mean);
            }
        });

        for (int j = 0; j <= d; j++)
        {
            _program.AddCost(last.Shared[j], mean[j]);
        }

        foreach (Pool? pool in pools)
        {
            pool?.WriteTo(_program);
        }
    }

    // The last piece is the base of the others, so it is there whether it is listed or not.
    private void AddSample(
        PieceBound[] bounds, Affine[][] differences, double[] point, double weight, int firstMove, ListedSet listed, MobileSet mobile)
    {
        Affine PartOf(int k) => mobile.Holds(firstMove + k) ? bounds[k].PartAt(point, null) : bounds[k].AddPrivatePart(point);

        Affine own = PartOf(differences.Length);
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
            if (!listed.Contains(firstMove + k))
            {
                continue;
            }

            if (k < differences.Length)
            {
                AddRow(k, PartOf(k));
            }

            foreach (double[] stop in mobile.Holds(firstMove + k) ? mobile.StopsOf(firstMove + k) : [])
            {
                AddRow(k, bounds[k].PartAt(point, stop));
            }
        }
    }
}
