using NwDroEngine.Robust;
using NwDroEngine.Weighting;

namespace NwDroEngine.Certification;

/// <summary>
/// The minorant of any model: its expected cost under a transport plan in which each atom keeps one piece, whatever the decision. The
/// proposed plan is first made admissible: each sample's masses sum to its weight, every atom lies in the support, and the distance
/// is within the radius. At order 1 a displacement with no mass is the limit of ever less mass going ever farther.
/// </summary>
internal sealed class PlanCertificate
{
    // An atom may take this share of its sample's weight from the others, if it needs that to stay inside a far side of the support.
    private const double Sliver = 1e-9;

    private readonly CostModel _model;
    private readonly WeightedSample _sample;
    private readonly WassersteinBall _ball;
    private readonly Multipliers _plan;
    private readonly double[] _decision, _costs;
    private readonly Certificate _certificate;

    // Σ mass·(how far its piece is below the sample's cost), Σ what the displacements gain, and Σ mass·(distance / radius)ᵖ.
    private double _deficit, _gain, _spent;

    private PlanCertificate(
        CostModel model, double[] decision, WeightedSample sample, WassersteinBall ball, Multipliers plan, double tolerance)
    {
        (_model, _decision, _sample, _ball, _plan) = (model, decision, sample, ball, plan);
        (_certificate, _costs) = (new Certificate(decision, tolerance), new double[sample.Count]);
    }

    /// <summary>Judges a decision whose exact worst-case cost exceeds its nominal cost by a given premium.</summary>
    public static Verdict Judge(
        CostModel model, double[] decision, WeightedSample sample, WassersteinBall ball, double premium, Multipliers plan,
            double tolerance)
    {
        var check = new PlanCertificate(model, decision, sample, ball, plan, tolerance);
        check._certificate.AddSlack(premium - check.AddPlan());
        for (int r = 0; r < model.Constraints.Length; r++)
        {
            DecisionConstraint row = model.Constraints[r];
            check.AddGradient(row.Value, check._certificate.AddConstraint(
                row.Name, row.Value.At(decision), row.Value.MagnitudeAt(decision), row.Limits, plan.Constraints[r]));
        }

        return check._certificate.Judge(
            Array.ConvertAll(model.Decisions, each => each.Bounds), premium, CostScale.Of(check._costs, sample.Weights));
    }

    /// <summary>What a plan adds to the nominal cost of a decision.</summary>
    public static double Premium(CostModel model, double[] decision, WeightedSample sample, WassersteinBall ball, Multipliers plan) =>
        new PlanCertificate(model, decision, sample, ball, plan, 0).AddPlan();

    // Adds the minorant's gradient, and returns its value less the nominal cost.
    private double AddPlan()
    {
        Maximum[] maxima = _model.SeparateMaxima(_ball);
        int stride = maxima.Sum(maximum => maximum.Pieces.Length), first = 0;
        var moments = new List<(Piece Piece, PieceMoments Sums)>();
        foreach (Maximum maximum in maxima)
        {
            moments.AddRange(maximum.Pieces.Zip(AddMaximum(maximum, first, stride), (piece, sums) => (piece, sums)));
            first += maximum.Pieces.Length;
        }

        // Shortening every move by one factor keeps the support, and by concavity at least that share of the gain.
        double shortening = _spent > 1 ? Math.Pow(_spent, -1 / _ball.Order) : 1;
        AddCoefficients(moments);
        foreach ((Piece piece, PieceMoments sums) in moments)
        {
            AddGradient(piece.Intercept, sums.Mass);
            for (int j = 0; j < piece.Slopes.Length; j++)
            {
                AddGradient(piece.Slopes[j], sums.Positive[j]);
                AddGradient(piece.Slopes[j], sums.Negative[j]);
                AddGradient(piece.Slopes[j], shortening * sums.Displacement[j]);
            }
        }

        return (shortening * _gain) - _deficit;
    }

    // A column's only term may be that of a piece with next to no mass. Of the pieces that have some, only the least coefficient
    // counts, which is no penalty's if the column has another.
    private void AddCoefficients(List<(Piece Piece, PieceMoments Sums)> moments)
    {
        var least = new double[_decision.Length];
        foreach ((Piece piece, PieceMoments sums) in moments.Where(each => each.Sums.Mass > 0))
        {
            for (int j = 0; j <= piece.Slopes.Length; j++)
            {
                double outcome = j < piece.Slopes.Length ? (sums.Positive[j] - sums.Negative[j]) / sums.Mass : 1;
                foreach ((int column, double coefficient) in j < piece.Slopes.Length ? piece.Slopes[j].Terms : piece.Intercept.Terms)
                {
                    double size = Math.Abs(coefficient * outcome);
                    least[column] = least[column] == 0 || (size > 0 && size < least[column]) ? size : least[column];
                }
            }
        }

        for (int column = 0; column < least.Length; column++)
        {
            _certificate.AddCoefficient(column, least[column]);
        }
    }

    private PieceMoments[] AddMaximum(Maximum maximum, int firstMove, int stride)
    {
        Support support = _model.Support.Within(maximum.Outcomes);
        FixedPiece[] pieces = Array.ConvertAll(maximum.Pieces, piece => piece.At(_decision));
        PieceMoments[] moments = Array.ConvertAll(pieces, piece => new PieceMoments(piece.Slope.Length));
        double[] origin = new double[maximum.Outcomes.Length], shift = new double[origin.Length];
        double[] deficits = new double[pieces.Length], masses = new double[pieces.Length];
        double[] sizes =
            Array.ConvertAll(maximum.Pieces, piece => piece.Intercept.MagnitudeAt(_decision) - Math.Abs(piece.Intercept.Constant));
        bool[] areFixed = Array.ConvertAll(maximum.Pieces, piece => Array.TrueForAll(piece.Slopes, slope => slope.Terms.Length == 0));
        ReadOnlySpan<double> weights = _sample.Weights;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] == 0)
            {
                continue;
            }

            maximum.Gather(_sample.Point(i), origin);
            int move = Moments.Counted(weights[i]) > 0 ? (firstMove += stride) - stride : -1;
            _costs[i] += FixedPiece.Deficits(pieces, origin, deficits);
            ShareOut(weights[i], move, Array.IndexOf(deficits, 0), support, origin, masses);
            double kink = 0;
            for (int k = 0; k < pieces.Length; k++)
            {
                kink = deficits[k] <= 1e-15 * sizes[k] ? Math.Max(kink, sizes[k]) : kink;
                if (masses[k] > 0)
                {
                    _deficit += masses[k] * deficits[k];
                    moments[k].Add(masses[k], origin);
                }

                if (move >= 0 && _ball.Radius > 0 && _plan.Displacements[move + k] is { } proposed)
                {
                    AddDisplacement(proposed, masses[k], pieces[k], areFixed[k], support, origin, shift);
                    Sums.AddMultiple(1, shift, moments[k].Displacement);
                }
            }

            _certificate.AddKink(weights[i] * kink);
        }

        return moments;
    }

    // Makes a sample's masses sum to its weight. With no proposal, it takes its best piece.
    private void ShareOut(double weight, int move, int best, Support support, double[] origin, double[] masses)
    {
        double total = 0;
        for (int k = 0; k < masses.Length; k++)
        {
            double mass = move >= 0 && _plan.Masses[move + k] > _plan.LeastShare * Math.Max(weight, 1e-3) ? _plan.Masses[move + k] : 0;
            double needed = move >= 0 && _plan.Displacements[move + k] is { } shift
                ? _plan.OutcomeUnit * support.MassToCarry(origin, shift, (mass + (Sliver * weight)) / _plan.OutcomeUnit)
                : 0;
            total += masses[k] = Math.Max(mass, needed);
        }

        for (int k = 0; k < masses.Length; k++)
        {
            masses[k] = total > 0 ? weight * (masses[k] / total) : k == best ? weight : 0;
        }
    }

    // Writes the admissible part of a displacement. If no decision changes the piece's slopes, one that gains nothing is dropped.
    private void AddDisplacement(
        double[] proposed, double mass, FixedPiece piece, bool isFixed, Support support, double[] origin, double[] shift)
    {
        Array.Clear(shift, 0, shift.Length);
        Sums.AddMultiple(_ball.Order == 1 || mass > 0 ? _plan.OutcomeUnit : 0, proposed, shift);
        support.Confine(origin, mass, shift);
        double length = WassersteinBall.Length(shift, _ball.Norm) / _ball.Radius;
        if (double.IsInfinity(_ball.Order) && length > mass)
        {
            Sums.Divide(shift, length / mass);
        }

        double least = piece.MinimumAt(origin), rise = piece.Minimum.Length > 0 ? double.PositiveInfinity : 0;
        foreach (Affine plane in piece.Minimum)
        {
            rise = Math.Min(rise, (mass * (plane.At(origin) - least)) + plane.RateAlong(shift));
        }

        double gain = Sums.OfProducts(piece.Slope, shift) + rise;
        if (length > 0 && (gain > 0 || !isFixed))
        {
            _gain += gain;
            _spent += _ball.Order == 1 ? length : _ball.Order == 2 ? length * (length / mass) : 0;
        }
    }

    private void AddGradient(Affine function, double factor)
    {
        foreach ((int j, double coefficient) in function.Terms)
        {
            _certificate.AddTerm(j, factor * coefficient);
        }
    }

    /// <summary>Sums over the atoms of one piece: their mass, mass × their origins by sign, and their displacements.</summary>
    private sealed class PieceMoments(int dimension)
    {
        public double Mass { get; private set; }

        public double[] Positive { get; } = new double[dimension];

        public double[] Negative { get; } = new double[dimension];

        public double[] Displacement { get; } = new double[dimension];

        public void Add(double mass, double[] origin)
        {
            Mass += mass;
            for (int j = 0; j < origin.Length; j++)
            {
                Positive[j] += mass * double.MaxNative(origin[j], 0);
                Negative[j] += mass * double.MinNative(origin[j], 0);
            }
        }
    }
}
