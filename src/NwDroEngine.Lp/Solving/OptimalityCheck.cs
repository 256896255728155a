using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Kkt;

namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Measures a point on the caller's own program, with no trust in how it was found. A violation is relative to 1 plus the number
/// that it violates. Only the rounding error of its own sum is forgiven, and the point says when that was needed.
/// </summary>
internal sealed class OptimalityCheck
{
    // Rounding may explain a gap up to this share of the objective. Beyond it the objective itself is in doubt.
    private const double MostRoundingInGap = 5e-7;

    // The residuals of a solve in doubles reach about this multiple of the rounding error of one sum.
    private const double SolveRounding = 4;

    // This share of a sum's rounding error, half a unit in the last place of its terms, may be there even if none shows.
    private const double LeastRounding = 0.06;

    // A sum is taken in extended precision if its rounding error could be this share of its bound, or weighted, of the objective.
    private const double NeedsPrecision = 1e-9;

    private readonly LinearProgram p;
    private readonly double[] x, y, activities, reducedCosts;
    private readonly double objective, objectiveSize, gapShare;
    private double primal, dual, gap, gapRounding;

    /// <summary>Puts x within its bounds and y within its signs, and measures them. The duals are those of minimising.</summary>
    public OptimalityCheck(LinearProgram program, double[] x, double[] y, double tolerance)
    {
        (p, this.x, this.y, activities, reducedCosts) = (program, x, y, new double[y.Length], new double[x.Length]);
        DoubleDouble cost = p.ObjectiveConstant;
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Math.Min(Math.Max(x[j], p.Lowers[j]), p.Uppers[j]);
            cost += (DoubleDouble)p.Costs[j] * x[j];
        }

        // The duality gap is Σ multiplier × distance from its bound. Adding magnitudes lets no error hide another.
        (objective, objectiveSize) = (cost.High, 1 + Math.Abs(cost.High));
        p.ClipDuals(y);
        MeasureRows();
        MeasureColumns(tolerance);
        double forgiven = Math.Min(gapRounding, MostRoundingInGap * objectiveSize);
        gapShare = double.IsFinite(objectiveSize) ? Math.Max(0, gap - forgiven) / objectiveSize : double.NaN;
        UnforgivenError = Math.Max(UnforgivenError, gap / objectiveSize);
    }

    /// <summary>The worst of the three errors; infinite if any is NaN.</summary>
    public double Error => Math.Max(gapShare, Math.Max(primal, dual)) is >= 0 and var error ? error : double.PositiveInfinity;

    public ReadOnlySpan<double> Activities => activities;

    /// <summary>The largest relative violation that a row may have, with no rounding forgiven.</summary>
    public double PrimalDoubt { get; private set; }

    /// <summary>The same for a reduced cost.</summary>
    public double DualDoubt { get; private set; }

    /// <summary>The worse of the primal residual and the gap, with no rounding forgiven.</summary>
    public double UnforgivenError { get; private set; }

    /// <summary>
    /// The program with each row's bounds moved out by part of the violation that this point would be forgiven. Data that was
    /// rounded can leave a program with no interior, or infeasible in its last digits, and then its multipliers diverge.
    /// </summary>
    public LinearProgram Widened(double tolerance)
    {
        const double ShareOfTolerance = 0.01;
        Sum[] rows = Sum.OfRows(p.Matrix, x);
        double Width(int i, double bound) =>
            double.IsFinite(bound + rows[i].Terms) ? (ShareOfTolerance * tolerance * Math.Abs(bound)) + rows[i].RoundingError : 0;
        double[] lower = [.. p.RowLowers.Select((bound, i) => bound - Width(i, bound))];
        foreach (Cone cone in p.Cones)
        {
            cone.Of(p.RowLowers)[cone.Heads..].CopyTo(cone.Of(lower)[cone.Heads..]);
        }

        return new LinearProgram(
            p.Matrix, p.Costs, (lower, [.. p.RowUppers.Select((bound, i) => bound + Width(i, bound))]), (p.Lowers, p.Uppers))
        {
            Sense = p.Sense,
            Cones = p.Cones,
        };
    }

    public LpResult ToResult() => new()
    {
        Objective = objective,
        Values = x,
        RowActivities = activities,
        Duals = Array.ConvertAll(y, InCallersSense),
        ReducedCosts = Array.ConvertAll(reducedCosts, InCallersSense),
        PrimalResidual = primal,
        DualResidual = dual,
        Gap = gapShare,
    };

    /// <summary>Adding zero turns −0 into 0.</summary>
    private double InCallersSense(double multiplier) => (p.Sign * multiplier) + 0.0;

    private void MeasureRows()
    {
        Sum[] rows = Sum.OfRows(p.Matrix, x);
        DoubleDouble[]? precise = null;
        for (int i = 0; i < rows.Length; i++)
        {
            (double value, double lower, double upper) = (activities[i] = rows[i].Value, p.RowLowers[i], p.RowUppers[i]);
            if (p.IsInCone(i))
            {
                rows[i] += -lower;
                continue;
            }

            (double below, double above, double rounding) = (lower - value, value - upper, rows[i].RoundingError);
            double size = 1 + Math.Abs(Math.Min(Math.Max(value, lower), upper));
            bool isPrecise = RoundingMatters(y[i], rows[i], size);
            if (isPrecise)
            {
                DoubleDouble sum = (precise ??= DoubleDouble.Product(p.Matrix, x))[i];
                below = double.IsFinite(lower) ? (lower - sum).High : below;
                above = double.IsFinite(upper) ? (sum - upper).High : above;
            }

            AddPrimal(Math.Max(below, above), rounding, isPrecise ? 0 : LeastRounding * rounding, size);
            if (y[i] != 0)
            {
                AddGap(Math.Abs(y[i]), Math.Abs(y[i] > 0 ? below : above), rounding);
            }
        }

        foreach (Cone cone in p.Cones)
        {
            MeasureCone(cone, cone.Of(rows));
        }
    }

    /// <summary>A cone's share of the gap is yᵀr, which only a violation can make negative; that is counted beside it.</summary>
    private void MeasureCone(Cone cone, ReadOnlySpan<Sum> members)
    {
        Sum violation = Sum.Violation(cone.Kind, members), product = default;
        double hidden = LeastRounding * violation.RoundingError;
        AddPrimal(violation.Value, violation.RoundingError, hidden, 1 + ConeGeometry.Norm(cone.Of(p.RowLowers)));
        for (int k = 0; k < members.Length; k++)
        {
            double multiplier = y[cone.FirstRow + k];
            product =
                new Sum(product.Value + (multiplier * members[k].Value), product.Terms + (Math.Abs(multiplier) * members[k].Terms));
        }

        AddGap(1, Math.Abs(product.Value), product.RoundingError);
        AddGap(ConeGeometry.Axial(cone.Kind, cone.Of(y)), Math.Max(0, violation.Value + hidden), violation.RoundingError);
    }

    private void MeasureColumns(double tolerance)
    {
        for (int j = 0; j < x.Length; j++)
        {
            Sum priced = Sum.OfColumn(p.Matrix, j, y);
            double cost = p.Sign * p.Costs[j], size = 1 + Math.Abs(cost);
            bool isPrecise = RoundingMatters(x[j], priced, size);
            double d = reducedCosts[j] = isPrecise ? (cost - DoubleDouble.Price(p.Matrix, j, y)).High : cost - priced.Value;
            double relative = Math.Max(0, Math.Abs(d) - (SolveRounding * priced.RoundingError)) / size;
            double distance = Math.Abs(x[j] - (d > 0 ? p.Lowers[j] : p.Uppers[j]));

            // A reduced cost that points at no bound is a dual residual; so is a negligible one that points at a far bound.
            bool isResidual = double.IsInfinity(distance) || (relative <= tolerance && distance > Math.Abs(x[j]));
            dual = Math.Max(dual, isResidual ? relative : 0);
            double wrongWay = Math.Max(
                double.IsInfinity(p.Lowers[j]) ? d : double.MinValue, double.IsInfinity(p.Uppers[j]) ? -d : double.MinValue);
            DualDoubt = Math.Max(DualDoubt, (wrongWay + (isPrecise ? 0 : LeastRounding * priced.RoundingError)) / size);
            AddGap(isResidual ? Math.Abs(x[j]) : distance, Math.Abs(d), priced.RoundingError);
        }
    }

    private bool RoundingMatters(double weight, Sum sum, double size) =>
        sum.RoundingError > NeedsPrecision * size || Math.Abs(weight) * sum.RoundingError > NeedsPrecision * objectiveSize;

    /// <summary>A violation is negative where there is slack. Its own sum may be hiding some more.</summary>
    private void AddPrimal(double violation, double rounding, double hidden, double size)
    {
        primal = Math.Max(primal, (violation - (SolveRounding * rounding)) / size);
        PrimalDoubt = Math.Max(PrimalDoubt, (violation + hidden) / size);
        UnforgivenError = Math.Max(UnforgivenError, violation / size);
    }

    private void AddGap(double weight, double sum, double rounding) =>
        (gap, gapRounding) = (gap + (weight * sum), gapRounding + (weight * Math.Min(sum, rounding)));
}
