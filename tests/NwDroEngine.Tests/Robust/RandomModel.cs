using NwDroEngine.Lp;

namespace NwDroEngine.Tests.Robust;

/// <summary>Ways to put a huge number in a model without changing its answer.</summary>
public enum Huge
{
    None,
    IdlePiece,
    IdlePenalty,
    BindingPenalty,
    FarBounds,
    FarSupport,
    FreeGain,
}

/// <summary>
/// A random model kept as plain arrays, so that its cost and its textbook linear program owe nothing to the library.
/// </summary>
internal sealed class RandomModel
{
    private const double Reach = 3;

    private readonly int _decisions, _dimension;
    private readonly Interval[] _box;
    private readonly (double[] Normal, double Limit)[] _cuts;
    private readonly Piece[][] _maxima;

    public RandomModel(Random random, int? dimension = null, bool isFree = false, bool isBounded = false, int? count = null)
    {
        int d = _dimension = dimension ?? random.Next(1, 4), n = count ?? random.Next(1, 7);
        _decisions = random.Next(1, 4);
        Sample = Draw.Sample(random.Coarse(n * d, -2, 2), random.Masses(n));
        isFree |= random.Next(4) == 0 && !isBounded;
        double far = isBounded ? Reach : Draw.Infinity;
        _box = [.. Enumerable.Range(0, d).Select(_ => isFree ? Interval.All : new Interval(
            -random.OneOf(2, Reach, far), random.OneOf(2, Reach, far)))];
        _cuts = [.. Enumerable.Range(0, isFree ? 0 : random.OneOf(0, 0, 1, 2)).Select(_ => Sparse(random, d)).Select(normal =>
            (normal, Enumerable.Range(0, n).Max(i => Dot(normal, Sample.Point(i).ToArray())) + random.OneOf(0, 0.7)))];

        // Half the models are sums of two maxima, over outcomes that may or may not overlap.
        _maxima = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => Sparse(random, d)).Select(used =>
            Enumerable.Range(0, random.Next(1, 4)).Select(_ => new Piece(
                [.. used.Append(1).Select(isUsed => isUsed == 0 ? new double[_decisions + 1] : Sparse(random, _decisions + 1))],
                [.. Enumerable.Range(0, random.OneOf(0, 0, 0, 2, 3)).Select(_ =>
                    used.Append(1).Select(isUsed => isUsed == 0 ? 0 : random.Coarse(-2, 2)).ToArray())])).ToArray())];
        Decision = random.Coarse(_decisions, -1, 1);
        Model = Build(1, 1, 1);
    }

    public WeightedSample Sample { get; }

    public double[] Decision { get; }

    public RobustModel Model { get; }

    private IEnumerable<(double[] Normal, double Limit)> Faces => _cuts.Concat(Enumerable.Range(0, _dimension)
        .SelectMany(j => new[] { (Unit(j, 1), _box[j].Upper), (Unit(j, -1), -_box[j].Lower) })
            .Where(face => double.IsFinite(face.Item2)));

    /// <summary>
    /// The same model with outcomes, decisions and costs multiplied by the given factors, and perhaps with a huge number that
    /// changes no answer.
    /// </summary>
    public RobustModel Build(double outcomeUnit, double decisionUnit, double costUnit, Huge huge = Huge.None, double size = 0)
    {
        var model = new ModelBuilder();
        double Side(double end) => outcomeUnit * (huge == Huge.FarSupport ? Math.Clamp(end, -size, size) : end);
        (double lower, double upper) = huge == Huge.FarBounds ? (-size, size) : (-1, 2);
        Formula[] z = [.. Enumerable.Range(0, _decisions)
            .Select(j => model.AddDecision($"z{j}", lower * decisionUnit, upper * decisionUnit) / decisionUnit), 1];
        Formula[] y = [.. _box.Select((side, j) => model.AddOutcome($"y{j}", Side(side.Lower), Side(side.Upper)) / outcomeUnit), 1];
        static Formula Combine(double[] coefficients, Formula[] terms) => Formula.Sum(coefficients.Zip(terms, (c, term) => c * term));

        Array.ForEach(huge == Huge.FarBounds ? z[..^1] : [], each => model.AddConstraint(each, -1, 2));
        Formula excess = Formula.Sum(z[..^1]) - 1.5;
        if (huge == Huge.BindingPenalty)
        {
            model.AddMaxOf(0, costUnit * size * excess);
        }
        else
        {
            model.AddConstraint(excess, upper: 0);
        }

        Array.ForEach(_cuts, cut => model.AddSupport(Combine(cut.Normal, y), upper: cut.Limit));
        Formula[][] maxima = Array.ConvertAll(_maxima, pieces => Array.ConvertAll(pieces, piece =>
            Formula.Sum(piece.Bilinear.Zip(y, (row, outcome) => Combine(row, z) * outcome)) +
            (piece.Planes.Length == 0 ? 0 : Formula.MinOf(piece.Planes.Select(plane => Combine(plane, y))))));
        Formula first = maxima[0][0];
        Formula[] idle = huge switch
        {
            Huge.IdlePiece => [first - size],
            Huge.IdlePenalty => [.. maxima[0].Select(piece => piece + size * (z[0] - 2.5))],
            Huge.FreeGain => [first - model.AddOutcome("gain", 0) / outcomeUnit],
            _ => [],
        };
        maxima[0] = [.. maxima[0], .. idle];
        Array.ForEach(maxima, pieces => model.AddMaxOf(pieces.Select(piece => costUnit * piece)));
        return model.Build();
    }

    /// <summary>The sample that goes with such a model.</summary>
    public WeightedSample SampleFor(Huge huge, double size) => huge != Huge.FreeGain ? Sample : Draw.Sample(
        [.. Enumerable.Range(0, Sample.Count).SelectMany(i => Sample.Point(i).ToArray().Append(i == 0 ? size : i % 3))],
        Sample.Weights.ToArray());

    public double Cost(IReadOnlyList<double> z, double[] y) => _maxima.Sum(pieces => pieces.Max(piece =>
        Dot([.. piece.Bilinear.Select(row => Dot(row, [.. z, 1]))], [.. y, 1]) + piece.Planes.Select(plane => Dot(plane, [.. y, 1]))
            .DefaultIfEmpty().Min()));

    public bool Holds(double[] y) => Faces.All(face => Dot(face.Normal, y) <= face.Limit + 1e-9 * (1 + y.Max(Math.Abs)));

    /// <summary>The optimum of the dual program with every multiplier private and every sum multiplied out.</summary>
    public double PlainOptimum(WassersteinBall ball, double[] decision = null)
    {
        var lp = new LpModel();
        int names = 0;
        Variable New(double lower = 0, double upper = Draw.Infinity) => lp.AddVariable($"v{names++}", lower, upper);
        void Add(LinearRelation relation) => lp.AddConstraint($"r{names++}", relation);

        LinearExpression[] z = [.. Enumerable.Range(0, _decisions).Select(j => New(decision?[j] ?? -1, decision?[j] ?? 2)), 1];
        Add(LinearExpression.Sum(z[..^1]) <= (decision is null ? 1.5 : 100));
        Variable lambda = New();
        LinearExpression objective = ball.Radius * lambda;
        foreach (int i in Enumerable.Range(0, Sample.Count).Where(i => Sample.Weights[i] > 1e-100))
        {
            double[] y = [.. Sample.Point(i), 1];
            Variable s = New(-Draw.Infinity);
            objective += Sample.Weights[i] * s;
            foreach (Piece[] choice in _maxima[0].SelectMany(
                first => _maxima.Length == 1 ? [[first]] : _maxima[1].Select(second => new[] { first, second })))
            {
                // The coefficients of the outcomes and of 1 in the Lagrangian.
                LinearExpression[] a = [.. y.Select(
                    (_, j) => LinearExpression.Sum(choice.SelectMany(piece => piece.Bilinear[j].Zip(z, (c, x) => c * x))))];
                void Weigh(LinearExpression multiplier, double[] function) =>
                    a = [.. a.Zip(function, (sum, c) => sum + c * multiplier)];
                foreach (Piece piece in choice.Where(piece => piece.Planes.Length > 0))
                {
                    Variable[] theta = [.. piece.Planes.Select(_ => New())];
                    Add(LinearExpression.Sum(theta).EqualTo(1));
                    theta.Zip(piece.Planes).ToList().ForEach(pair => Weigh(pair.First, pair.Second));
                }

                Faces.ToList().ForEach(face => Weigh(-New(), [.. face.Normal, -face.Limit]));
                Variable limit = ball.Order == 1 ? lambda : New();
                Variable[] sizes = [.. _box.Select(_ => ball.Norm == GroundNorm.L1 ? limit : New())];
                sizes.Zip(a).ToList().ForEach(pair => Array.ForEach([pair.Second <= pair.First, -pair.Second <= pair.First], Add));
                Add(LinearExpression.Sum(ball.Norm == GroundNorm.L1 ? [] : sizes) <= limit);
                Add(LinearExpression.Sum(a.Zip(y, (slope, value) => slope * value)) +
                    (ball.Order == 1 ? 0 : ball.Radius) * limit <= s);
            }
        }

        lp.Minimize(objective);
        return lp.Build().Optimum();
    }

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();

    private static double[] Sparse(Random random, int count) =>
        [.. random.Coarse(count, -2, 2).Select(value => random.Next(3) == 0 ? 0 : value)];

    private double[] Unit(int j, double sign) => [.. Enumerable.Range(0, _dimension).Select(k => k == j ? sign : 0)];

    /// <summary>[y, 1]ᵀ·Bilinear·[z, 1] plus the least of the planes at [y, 1].</summary>
    private sealed record Piece(double[][] Bilinear, double[][] Planes);
}
