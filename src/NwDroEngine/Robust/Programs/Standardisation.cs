using System.Numerics.Tensors;

namespace NwDroEngine.Robust;

/// <summary>
/// A problem in standard units: outcomes centred and of spread 1, with decisions and costs of size 1. The solver's tolerances
/// are relative to 1 + size, so without this, data in millionths would be solved to no digits at all.
/// </summary>
internal sealed class Standardisation
{
    private readonly CostModel _model;
    private readonly double[] _centre, _spreads, _units;

    public Standardisation(CostModel model, WeightedSample sample, WassersteinBall ball)
    {
        _centre = Moments.Mean(sample);
        _spreads = Moments.Spread(sample, _centre);

        // Beyond the support's diameter, which is largest under ℓ1, a radius adds nothing.
        double[] widths = Array.ConvertAll(model.Support.Box, side => side.Upper - side.Lower);
        double radius = Math.Min(ball.Radius, 2 * widths.Sum());
        for (int j = 0; j < widths.Length; j++)
        {
            _spreads[j] += Math.Min(radius, widths[j]);
        }

        double unit = _spreads.Max() > 0 ? _spreads.Max() : 1;
        ProblemSize.RequireFinite([unit]);
        _units = Array.ConvertAll(_centre, _ => unit);
        Ball = radius / unit > 0 ? ball with { Radius = radius / unit } : new WassersteinBall(0);
        Sample = Standardised(sample, unit);
        _model = model with
        {
            Maxima = [.. model.Maxima.Select(
                maximum => maximum with { Pieces = [.. maximum.Pieces.Select(piece => Standardised(piece, maximum))] })],
            Support = new Support(
                [.. model.Support.Box.Select((side, j) => Shifted(side, _centre[j], unit))],
                [.. model.Support.Faces.Select(face => face with { Excess = UnitRow(face.Excess.Substitute(_centre, _units)).Row })]),
        };
    }

    public WeightedSample Sample { get; }

    public WassersteinBall Ball { get; }

    /// <summary>How much the cost varies with the outcome at a decision: the size of the steepest piece over the spread.</summary>
    public double Variation(double[] decision) => _model.Maxima.Max(maximum => maximum.Pieces.Max(piece =>
        piece.Slopes.Select((slope, j) => Math.Abs(slope.At(decision)) * Spread(maximum, j)).Sum() +
        piece.Minimum.Select(plane => plane.Terms.Sum(term => Math.Abs(term.Coefficient) * Spread(maximum, term.Index)))
            .DefaultIfEmpty().Max()));

    /// <summary>
    /// A guess at the size of the cost, from what is known before solving: how far a decision is from a sensible one.
    /// </summary>
    public double GuessCostUnit(double[] decision)
    {
        double[] effects = Effects();
        double Cheapest(Affine row) =>
            row.Terms.Where(term => effects[term.Index] > 0).Select(term => effects[term.Index] / Math.Abs(term.Coefficient))
                .DefaultIfEmpty().Min();

        (double Value, Interval Limits, double Rate)[] limits =
        [
            .. _model.Constraints.Select(row => (row.Value.At(decision), row.Limits, Cheapest(row.Value))),
            .. _model.Decisions.Select((variable, j) => (decision[j], variable.Bounds, effects[j])),
        ];
        double imbalance = _model.Maxima.Max(maximum => Levels(maximum, decision).Max() - Levels(maximum, decision).Min());
        double forced =
            limits.Select(each => Math.Abs(each.Limits.Clamp(each.Value) - each.Value) * each.Rate).DefaultIfEmpty().Max();
        double unit = Math.Max(Variation(decision), Math.Max(imbalance, forced));

        // A cost that scales with the decision has no size of its own, and takes that of the nearest limit.
        return unit > 0 ? unit : limits
            .SelectMany(each => new[] { (each.Value - each.Limits.Lower) * each.Rate, (each.Limits.Upper - each.Value) * each.Rate })
            .Where(size => size > 0 && double.IsFinite(size)).DefaultIfEmpty(1).Min();
    }

    /// <summary>The model in ẑ, where z = centre + scale·ẑ, with a cost of (cost − offset) / unit.</summary>
    public (CostModel Model, double[] Scale, double Offset) Around(double[] centre, double costUnit)
    {
        ProblemSize.RequireFinite([costUnit]);
        if (double.IsInfinity(1 / costUnit))
        {
            throw new ArgumentException("The cost underflows. Give the outcomes, the costs and the radius in smaller units.");
        }

        double[] scale = DecisionScales(centre, costUnit);
        double[] offsets = Array.ConvertAll(_model.Maxima, maximum => Levels(maximum, centre).Max());
        Piece Rescaled(Piece piece, double offset) => new(
            Array.ConvertAll(piece.Slopes, slope => 1 / costUnit * slope.Substitute(centre, scale)),
            1 / costUnit * (piece.Intercept.Substitute(centre, scale) - new Affine(offset)),
            Array.ConvertAll(piece.Minimum, plane => 1 / costUnit * plane));

        DecisionConstraint RescaledRow(DecisionConstraint row)
        {
            (Affine value, double unit) = UnitRow(row.Value.Substitute(centre, scale));
            return row with { Value = value, Limits = Shifted(row.Limits, 0, unit) };
        }

        var model = new CostModel(
            [.. _model.Decisions.Select((variable, j) => variable with { Bounds = Shifted(variable.Bounds, centre[j], scale[j]) })],
            Array.ConvertAll(_model.Constraints, RescaledRow),
            [.. _model.Maxima.Zip(
                offsets, (maximum, offset) => maximum with { Pieces = [.. maximum.Pieces.Select(p => Rescaled(p, offset))] })],
            _model.Support);
        return (model, scale, offsets.Sum());
    }

    // What each piece costs at the centre of the outcomes.
    private static IEnumerable<double> Levels(Maximum maximum, double[] decision) =>
        maximum.Pieces.Select(piece => piece.Intercept.At(decision));

    private static Interval Shifted(Interval interval, double centre, double unit) =>
        new((interval.Lower - centre) / unit, (interval.Upper - centre) / unit);

    private static (Affine Row, double Unit) UnitRow(Affine row)
    {
        double unit = row.Terms.Length > 0 ? row.Terms.Max(term => Math.Abs(term.Coefficient)) : 1;
        return (1 / unit * row, unit);
    }

    private double Spread(Maximum maximum, int j) => _spreads[maximum.Outcomes[j]] / _units[0];

    private WeightedSample Standardised(WeightedSample sample, double unit)
    {
        var points = new double[sample.Points.Length];
        for (int i = 0; i < sample.Count; i++)
        {
            TensorPrimitives.Subtract(sample.Point(i), _centre, points.AsSpan(i * sample.Dimension));
        }

        TensorPrimitives.Divide(points, unit, points);
        return WeightedSample.Wrap(points, 0, sample.Dimension, Array.ConvertAll(sample.Weights.ToArray(), Moments.Counted));
    }

    private Piece Standardised(Piece piece, Maximum maximum)
    {
        double[] centre = Array.ConvertAll(maximum.Outcomes, j => _centre[j]);
        Affine[] planes = Array.ConvertAll(piece.Minimum, plane => plane.Substitute(centre, _units));
        var least = new Affine(planes.Select(plane => plane.Constant).DefaultIfEmpty().Min());
        return new Piece(
            Array.ConvertAll(piece.Slopes, slope => _units[0] * slope),
            Affine.Sum([piece.Intercept, least, .. piece.Slopes.Select((slope, j) => centre[j] * slope)]),
            Array.ConvertAll(planes, plane => plane - least));
    }

    // The most that a unit of each decision changes any piece.
    private double[] Effects()
    {
        var effects = new double[_model.Decisions.Length];
        foreach (Maximum maximum in _model.Maxima)
        {
            foreach (Piece piece in maximum.Pieces)
            {
                foreach (Term term in piece.Slopes.SelectMany((slope, j) => (Spread(maximum, j) * slope).Terms)
                    .Concat(piece.Intercept.Terms))
                {
                    effects[term.Index] = Math.Max(effects[term.Index], Math.Abs(term.Coefficient));
                }
            }
        }

        return effects;
    }

    // A decision moves about as far as changes the cost by one unit, but no farther than its constraints and bounds suggest.
    private double[] DecisionScales(double[] centre, double costUnit)
    {
        double[] byCost = Array.ConvertAll(Effects(), effect => costUnit / effect), scale = [.. byCost];
        foreach (DecisionConstraint row in _model.Constraints.Where(row => row.Value.Terms.Length > 0))
        {
            double value = row.Value.At(centre);
            double room = Math.Min(Math.Abs(row.Limits.Lower - value), Math.Abs(row.Limits.Upper - value));
            double least = row.Value.Terms.Min(term => Math.Abs(term.Coefficient) * byCost[term.Index]);
            double size = double.IsFinite(least) ? Math.Max(least, room) : room;
            foreach ((int j, double coefficient) in size > 0 ? row.Value.Terms : [])
            {
                scale[j] = Math.Min(scale[j], size / Math.Abs(coefficient));
            }
        }

        for (int j = 0; j < scale.Length; j++)
        {
            double width = _model.Decisions[j].Bounds.Upper - _model.Decisions[j].Bounds.Lower;
            scale[j] = width > 0 ? Math.Min(scale[j], width) : scale[j];
            scale[j] = double.IsNormal(scale[j]) ? scale[j] : 1;
        }

        return scale;
    }
}
