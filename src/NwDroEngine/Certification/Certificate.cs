using System.Numerics;
using NwDroEngine.Compat;
using NwDroEngine.Lp;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Certification;

/// <summary>
/// The one test of optimality, by weak duality and in the caller's units. The exact worst-case cost of a decision z is an upper
/// bound. Any distribution in the ball gives an affine minorant of that cost, and with multipliers μ for the constraints, the least
/// of the Lagrangian over the bounds is a lower bound. Their difference is a sum of terms that are each at least 0:
/// <code>
/// gap = (cost − minorant at z) + Σ |μ|·(distance of the constraint from its limit) + Σ |rⱼ|·(distance of zⱼ from its bound)
/// </code>
/// where r is the Lagrangian's gradient. The terms are added one by one and the bounds are never subtracted, so a huge cost that no
/// decision changes takes no digits from the gap, and adds nothing to the allowance.
/// </summary>
internal sealed class Certificate(double[] decision, double tolerance)
{
    // The error of a cost, and of a constraint, relative to the sizes of its terms.
    private const double CostRounding = 2e-15, RowRounding = 2e-14;

    // The error of multipliers that were found by elimination, and so of a reduced cost relative to its column's terms.
    private const double DualRounding = 1e-12;

    // A reduced cost may miss zero by this share of the tolerance, relative to its column's terms.
    private const double ResidualShare = 0.1;

    // With the dual rounding, this forgives a probability of 1e-15.
    private const double CoefficientShare = 1e-3;

    // A cost that is the same for all samples counts for this much beside one that varies.
    private const double LevelShare = 0.01;

    // Two values cannot show which of them is wild, so a spread counts only up to this many times the decision's own terms.
    private const double LargestSpread = 1e3;

    private readonly double[] _reduced = new double[decision.Length], _terms = new double[decision.Length];
    private double _gap, _rowSizes, _kinkSizes;
    private string? _violation;

    /// <summary>The Lagrangian's gradient so far.</summary>
    public ReadOnlySpan<double> ReducedCosts => _reduced;

    /// <summary>Adds how far a minorant lies below the cost at the decision.</summary>
    public void AddSlack(double slack) => _gap += Math.Abs(slack);

    /// <summary>
    /// Adds the size of the decision's terms in a piece that sets the cost, or that only their rounding keeps from it.
    /// </summary>
    public void AddKink(double size) => _kinkSizes += size;

    /// <summary>Adds a term to the gradient.</summary>
    public void AddTerm(int variable, double term)
    {
        _reduced[variable] += term;
        _terms[variable] += Math.Abs(term);
    }

    /// <summary>
    /// Notes a coefficient that a probability multiplies. That is known only to the rounding of 1, however small it is, so a share of
    /// the coefficient counts among the column's terms.
    /// </summary>
    public void AddCoefficient(int variable, double coefficient) => _terms[variable] += CoefficientShare * Math.Abs(coefficient);

    /// <summary>Adds a multiple of a vector to the gradient.</summary>
    public void AddTerms(double factor, ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<Vector<double>> source = Lanes.Of(vector);
        Span<Vector<double>> reduced = Lanes.Of(_reduced.AsSpan()), terms = Lanes.Of(_terms.AsSpan());
        for (int v = 0; v < source.Length; v++)
        {
            reduced[v] += source[v] * factor;
            terms[v] += Vector.Abs(source[v] * factor);
        }

        for (int j = Lanes.End(vector.Length); j < vector.Length; j++)
        {
            AddTerm(j, factor * vector[j]);
        }
    }

    /// <summary>Subtracts from the gradient some rows of a matrix, the k-th of them times the k-th factor, which is at least 0.</summary>
    public void SubtractTerms(ReadOnlySpan<double> factors, ReadOnlySpan<double> matrix, ReadOnlySpan<int> rows)
    {
        int d = decision.Length, width = 4 * Vector<double>.Count;
        DenseProducts.AddCombination(matrix, rows, -1, factors, _reduced);
        Span<double> sizes = stackalloc double[4 * Vector<double>.Count];
        for (int j = 0; j < d && d >= width; j += width)
        {
            // The last strip ends at the last column, and its overlap with the one before is dropped.
            int first = Math.Min(j, d - width);
            Vector<double> size0 = default, size1 = default, size2 = default, size3 = default;
            for (int k = 0; k < rows.Length; k++)
            {
                ReadOnlySpan<Vector<double>> strip = Lanes.Of(matrix.Slice((rows[k] * d) + first, 4 * Vector<double>.Count));
                var factor = new Vector<double>(factors[k]);
                (size0, size1) = (size0 + (Vector.Abs(strip[0]) * factor), size1 + (Vector.Abs(strip[1]) * factor));
                (size2, size3) = (size2 + (Vector.Abs(strip[2]) * factor), size3 + (Vector.Abs(strip[3]) * factor));
            }

            Span<Vector<double>> sums = Lanes.Of(sizes);
            (sums[0], sums[1], sums[2], sums[3]) = (size0, size1, size2, size3);
            Sums.AddMultiple(1, sizes[(j - first)..], _terms.AsSpan(j));
        }

        for (int k = 0; k < rows.Length && d < width; k++)
        {
            for (int j = 0; j < d; j++)
            {
                _terms[j] += factors[k] * Math.Abs(matrix[(rows[k] * d) + j]);
            }
        }
    }

    /// <summary>
    /// Checks a constraint whose terms at the decision have the given total size. It returns the multiplier, positive on an upper
    /// limit, by which the caller must add the constraint's gradient: the proposed one, or 0 if that points at no limit.
    /// </summary>
    public double AddConstraint(string name, double value, double size, Interval limits, double multiplier)
    {
        double nearest = Math.Min(Math.Max(value, limits.Lower), limits.Upper), miss = Math.Abs(value - nearest);
        if (!(miss <= ResidualShare * tolerance * Math.Min(size, 1 + Math.Abs(nearest)) + RowRounding * size))
        {
            _violation ??= $"The decision breaks {name}.";
        }

        double limit = multiplier > 0 ? limits.Upper : limits.Lower;
        if (multiplier == 0 || double.IsInfinity(limit))
        {
            return 0;
        }

        _gap += Math.Abs(multiplier * (value - limit));
        _rowSizes += Math.Abs(multiplier) * size;
        return multiplier;
    }

    /// <summary>Compares the gap with what the tolerance allows.</summary>
    /// <param name="bounds">The bounds of each decision.</param>
    /// <param name="premium">The worst-case cost less the nominal one.</param>
    /// <param name="costs">The size of the samples' costs. Without it only rounding is allowed for.</param>
    public Verdict Judge(ReadOnlySpan<Interval> bounds, double premium, CostScale? costs)
    {
        double gap = _gap, size = _rowSizes, leastColumn = double.PositiveInfinity;
        for (int j = 0; j < decision.Length; j++)
        {
            double value = decision[j], slope = Math.Max(0, Math.Abs(_reduced[j]) - (DualRounding * _terms[j]));
            if (!bounds[j].Contains(value))
            {
                _violation ??= "The decision breaks a bound.";
            }

            // A dual residual is charged over the decision's own size, not all the way to a bound that is far or missing.
            double distance = Hardware.SelectBySign(-_reduced[j], value - bounds[j].Lower, bounds[j].Upper - value);
            bool isResidual = slope <= ResidualShare * tolerance * _terms[j];
            gap += slope == 0 ? 0 : slope * (isResidual ? Math.Min(distance, Math.Abs(value)) : distance);
            size += _terms[j] * Math.Abs(value);
            leastColumn = _terms[j] * Math.Min(bounds[j].Upper - bounds[j].Lower, 1) is > 0 and var own
                ? Math.Min(leastColumn, own)
                : leastColumn;
        }

        // A decision of 0 that costs 0 has no size, and takes the rounding of its least column.
        double allowance = (CostRounding * (Math.Max(size, _kinkSizes / 4) + (double.IsFinite(leastColumn) ? leastColumn : 0))) +
            (RowRounding * premium);
        if (costs is { } scale)
        {
            double spread = Math.Min(scale.Spread, LargestSpread * (size > 0 ? size : Sums.Of(_terms)));
            allowance += tolerance * (spread + premium + LevelShare * Math.Min(scale.Level, size));
        }

        return new Verdict(double.IsNaN(gap) ? double.PositiveInfinity : gap, allowance, _violation);
    }
}

/// <summary>What a <see cref="Certificate"/> found.</summary>
/// <param name="Gap">The upper bound less the lower.</param>
/// <param name="Allowance">The largest gap that counts as closed.</param>
/// <param name="Violation">A sentence that names a broken constraint, or null.</param>
internal readonly record struct Verdict(double Gap, double Allowance, string? Violation)
{
    public bool IsOptimal => Violation is null && Gap <= Allowance && double.IsFinite(Allowance);

    public SolveStatus Status => IsOptimal ? SolveStatus.Optimal : SolveStatus.Inaccurate;

    public string Reason => IsOptimal ? "The decision is optimal."
        : Violation ?? (double.IsFinite(Gap)
            ? $"The costs are exact for this decision, but may miss the optimum by {Require.Rounded(Gap)}."
            : "The costs are exact for this decision, but no lower bound on the optimum was found.");

    /// <summary>The solution of the decision that was judged, with its status and lower bound.</summary>
    public T ApplyTo<T>(T solution)
        where T : RobustSolution =>
        (T)((RobustSolution)solution with { Status = Status, Reason = Reason, LowerBound = solution.WorstCaseCost - Gap });
}
