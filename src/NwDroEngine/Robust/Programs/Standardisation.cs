namespace NwDroEngine.Robust;

/// <summary>
/// A problem in standard units: outcomes centred and of spread 1, with decisions and costs of size 1. The solver's tolerances are
/// relative to 1 + size, so without this, data in millionths would be solved to no digits at all. Every scale is a median or a
/// winsorised mean, so that one wild value, idle piece or penalty does not set it.
/// </summary>
internal sealed class Standardisation
{
    /// <summary>A finite limit is brought in to this size, so that the change of units cannot turn it into none.</summary>
    public const double FarthestLimit = 1e15;

    // Sizes within this factor of each other are of one kind.
    private const double Similar = 1e3;

    private readonly CostModel _model;
    private readonly double[] _centre, _spreads, _units;

    /// <summary>Outcomes are winsorised to <paramref name="outcomeLimit"/> units from their medians.</summary>
    public Standardisation(CostModel model, WeightedSample sample, WassersteinBall ball, double outcomeLimit)
    {
        (_centre, _spreads) = Moments.CentresAndSpreads(sample);

        // Beyond the support's diameter, which is largest under ℓ1, a radius adds nothing.
        double[] widths = Array.ConvertAll(model.Support.Box, side => side.Upper - side.Lower);
        double radius = Math.Min(ball.Radius, 2 * widths.Sum());
        for (int j = 0; j < widths.Length; j++)
        {
            _spreads[j] += Math.Min(radius, widths[j]);
        }

        double unit = Typical(_spreads) is > 0 and var typical ? typical : 1;
        ProblemSize.RequireFinite([unit]);
        _units = Array.ConvertAll(_centre, _ => unit);
        Ball = radius / unit > 0 ? ball with { Radius = radius / unit } : new WassersteinBall(0);
        (Sample, IsWinsorised) = Standardised(sample, unit, outcomeLimit);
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

    /// <summary>Whether the sample differs from the caller's by more than its units.</summary>
    public bool IsWinsorised { get; }

    /// <summary>How much the cost varies with the outcome at a decision: the size of a typical piece over the spread.</summary>
    public double Variation(double[] decision) => _model.Maxima.Max(maximum => Typical(maximum.Pieces.Select(piece =>
        piece.Slopes.Select((slope, j) => Math.Abs(slope.At(decision)) * Spread(maximum, j)).Sum() +
        piece.Minimum.Select(plane => plane.Terms.Sum(term => Math.Abs(term.Coefficient) * Spread(maximum, term.Index)))
            .DefaultIfEmpty().Max())));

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
        double imbalance = _model.Maxima.Max(maximum =>
        {
            double cost = Levels(maximum, decision).Max();
            return Typical(Levels(maximum, decision).Select(level => cost - level));
        });
        double forced =
            limits.Select(each => Math.Abs(each.Limits.Clamp(each.Value) - each.Value) * each.Rate).DefaultIfEmpty().Max();
        double unit = Math.Max(Variation(decision), Math.Max(imbalance, forced));

        // A cost that scales with the decision has no size of its own, and takes that of the nearest limit.
        return unit > 0 ? unit : limits
            .SelectMany(each => new[] { (each.Value - each.Limits.Lower) * each.Rate, (each.Limits.Upper - each.Value) * each.Rate })
            .Where(size => size > 0 && double.IsFinite(size)).DefaultIfEmpty(1).Min();
    }

    /// <summary>The model around a decision, with its cost in a given unit and less a constant.</summary>
    /// <param name="centre">The decision.</param>
    /// <param name="costUnit">The unit.</param>
    /// <param name="widens">Whether the constraints get room for rounding, for a feasible set that has no more than that.</param>
    public ScaledModel Around(double[] centre, double costUnit, bool widens)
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

        (DecisionConstraint Constraint, double Unit)[] rows = Array.ConvertAll(_model.Constraints, row =>
        {
            (Affine value, double unit) = UnitRow(row.Value.Substitute(centre, scale));
            Interval limits = Shifted(widens ? row.WidenedAt(centre) : row.Limits, row.Value.At(centre), unit);
            return (row with { Value = new Affine(0, value.Terms), Limits = limits }, unit);
        });
        var model = new CostModel(
            [.. _model.Decisions.Select((variable, j) => variable with { Bounds = Shifted(variable.Bounds, centre[j], scale[j]) })],
            Array.ConvertAll(rows, row => row.Constraint),
            [.. _model.Maxima.Zip(
                offsets, (maximum, offset) => maximum with { Pieces = [.. maximum.Pieces.Select(p => Rescaled(p, offset))] })],
            _model.Support);
        return new ScaledModel(model, _model.Decisions, centre, scale, costUnit, _units[0], Array.ConvertAll(rows, row => row.Unit));
    }

    // What each piece costs at the centre of the outcomes.
    private static IEnumerable<double> Levels(Maximum maximum, double[] decision) =>
        maximum.Pieces.Select(piece => piece.Intercept.At(decision));

    // The largest of the sizes that are not zero, among those that are similar to their lower median.
    private static double Typical(IEnumerable<double> sizes)
    {
        double[] sorted = [.. sizes.Where(size => size > 0).Order()];
        return sorted.Length == 0 ? 0 : sorted.Last(size => size <= Similar * sorted[(sorted.Length - 1) / 2]);
    }

    private static Interval Shifted(Interval interval, double centre, double unit)
    {
        double End(double end) => double.IsFinite(end) ? Math.Clamp((end - centre) / unit, -FarthestLimit, FarthestLimit) : end;
        return new Interval(End(interval.Lower), End(interval.Upper));
    }

    private static (Affine Row, double Unit) UnitRow(Affine row)
    {
        // The largest coefficient must stay well short of the farthest limit.
        double[] sizes = Array.ConvertAll(row.Terms, term => Math.Abs(term.Coefficient));
        double unit = sizes.Length > 0 && Math.Max(Typical(sizes), 1e-9 * sizes.Max()) is var size && double.IsNormal(size) ? size : 1;
        return (1 / unit * row, unit);
    }

    private double Spread(Maximum maximum, int j) => Math.Min(_spreads[maximum.Outcomes[j]] / _units[0], Similar);

    private (WeightedSample Sample, bool IsWinsorised) Standardised(WeightedSample sample, double unit, double limit)
    {
        double[] points = new double[sample.Points.Length], weights = Array.ConvertAll(sample.Weights.ToArray(), Moments.Counted);
        double[] limits = Array.ConvertAll(_spreads, spread => limit * Math.Clamp(spread / unit, 1, Similar));
        bool isWinsorised = false;
        for (int i = 0, at = 0; i < weights.Length; i++)
        {
            ReadOnlySpan<double> point = sample.Point(i);
            for (int j = 0; j < point.Length; j++, at++)
            {
                double value = weights[i] > 0 ? (point[j] - _centre[j]) / unit : 0;
                points[at] = Math.Clamp(value, -limits[j], limits[j]);
                isWinsorised |= points[at] != value;
            }
        }

        return (WeightedSample.Wrap(points, 0, sample.Dimension, weights), isWinsorised);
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

    // How much a unit of each decision changes a typical piece.
    private double[] Effects()
    {
        ILookup<int, double> effects = _model.Maxima.SelectMany(maximum => maximum.Pieces.SelectMany(piece =>
            piece.Slopes.SelectMany((slope, j) => (Spread(maximum, j) * slope).Terms).Concat(piece.Intercept.Terms)
                .GroupBy(term => term.Index, (index, terms) => new Term(index, terms.Max(term => Math.Abs(term.Coefficient))))))
            .ToLookup(term => term.Index, term => term.Coefficient);
        return [.. _model.Decisions.Select((_, j) => Typical(effects[j]))];
    }

    // A decision moves about as far as changes the cost by one unit, but no farther than its constraints and bounds suggest.
    private double[] DecisionScales(double[] centre, double costUnit)
    {
        double[] byCost = Array.ConvertAll(Effects(), effect => costUnit / effect), scale = [.. byCost];
        foreach (DecisionConstraint row in _model.Constraints.Where(row => row.Value.Terms.Length > 0))
        {
            double value = row.Value.At(centre);
            double room = Math.Min(Math.Abs(row.Limits.Lower - value), Math.Abs(row.Limits.Upper - value));
            double size = Math.Max(
                room, Typical(row.Value.Terms.Select(term => Math.Abs(term.Coefficient) * byCost[term.Index]).Where(double.IsFinite)));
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
