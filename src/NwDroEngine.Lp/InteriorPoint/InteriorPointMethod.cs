using System.Numerics;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The primal-dual predictor-corrector iteration. It starts with separate primal and dual steps from a least-squares
/// point, which is the quickest way to an optimum that exists. If that stalls it can begin again on the homogeneous
/// self-dual model, which converges to an optimum or to a certificate that there is none.
/// </summary>
internal sealed unsafe class InteriorPointMethod
{
    private static readonly double Frac = Tune.Get("frac", 0.995), Allow = Tune.Get("allow", 1e-2), AllowGap = Tune.Get("allowgap", 1e-2), Corr = Tune.Get("corr", 1);
    private static readonly bool Debug = Tune.Get("debug", 0) > 0;

    private readonly StandardForm form;
    private readonly Budget budget;
    private readonly Point point;
    private readonly Residuals residuals;
    private readonly NewtonSystem newton;
    private readonly Directions directions;
    private readonly int correctors;
    private readonly Vector<double>* best;
    private double bestError = double.PositiveInfinity, lastStep, floor, unit = 1;
    private Progress progress = new();
    private bool hasClaimed;

    public InteriorPointMethod(StandardForm form, Arena arena, Budget budget)
    {
        (this.form, this.budget) = (form, budget);
        point = new Point(form, arena);
        residuals = new Residuals(form, arena);
        newton = new NewtonSystem(form, point, residuals, arena);
        directions = new Directions(form, point, residuals, newton, arena);
        best = StandardForm.Allocate(arena, form.Blocks);
        correctors = (int)Math.Clamp(Corr + Math.Log2(1 + form.System.FactorCost), 0, 6);
    }

    /// <summary>Turns an objective of the standard form into the caller's, for reports.</summary>
    public (double Scale, double Shift) Reporting { get; init; } = (1, 0);

    /// <summary>The variables of the last claim, or the best ones seen if there was none.</summary>
    public ReadOnlySpan<double> X => new(best, form.Columns);

    /// <summary>The row multipliers that go with <see cref="X"/>.</summary>
    public ReadOnlySpan<double> Y => new(best + form.ColumnBlocks, form.Rows);

    public void Start(bool homogeneous)
    {
        if (homogeneous)
        {
            directions.UseHomogeneousModel();
            StartingPoint.Unit(form, point);
            point.Kappa = 1;
        }
        else
        {
            StartingPoint.LeastSquares(form, point, residuals, newton.Linear, directions.Current);
        }

        Assess();
    }

    public void StartNear(Guess guess, double mu)
    {
        StartingPoint.Near(form, point, guess, mu, directions.Current);
        Assess();
    }

    /// <summary>As <see cref="Run"/>, for a gap in the objective's own units.</summary>
    public SolveStatus RunToGap(double gap) => Run(2 * gap / residuals.ObjectiveSize);

    public double AbsoluteGap => residuals.Error * residuals.ObjectiveSize;

    /// <summary>
    /// Iterates until it has a claim to make or must stop. A claim is the caller's to check; if it fails, calling again
    /// carries on from there.
    /// </summary>
    public SolveStatus Run(double tolerance)
    {
        while (true)
        {
            if (Verdict(tolerance) is { } status)
            {
                return status;
            }

            do
            {
                Factor();
                if (budget.OutOfTime)
                {
                    return SolveStatus.TimeLimit;
                }

                directions.Predict();
                directions.Correct();
            }
            while (NeedsRefactoring());

            directions.Centre(correctors);
            Move(directions.Current);
            Assess();
        }
    }

    private SolveStatus? Verdict(double tolerance)
    {
        SolveStatus? claim = hasClaimed || !double.IsFinite(residuals.Error) ? null
            : residuals.Error <= 0.5 * tolerance ? SolveStatus.Optimal
            : residuals.SuggestsInfeasible(1e-7) ? SolveStatus.Infeasible
            : residuals.SuggestsUnbounded(1e-7) ? SolveStatus.Unbounded
            : null;
        hasClaimed = claim is not null;
        if (hasClaimed)
        {
            Keep();
            bestError = residuals.Error;
            return claim;
        }

        return !double.IsFinite(residuals.Error) || progress.HasStalled(directions.IsHomogeneous) ? SolveStatus.NumericalFailure
            : budget.Iterations >= budget.Options.IterationLimit ? SolveStatus.IterationLimit
            : null;
    }

    private void Factor()
    {
        // An error in a solve reappears in the next residual. It is harmless while small beside that residual, or while its
        // effect on the objective is small beside the gap.
        double gap = AllowGap * Math.Min(residuals.Complementarity, residuals.ObjectiveSize), relative = gap / residuals.ObjectiveSize;
        newton.Linear.Allowance = (
            Math.Max(Math.Max(Allow * residuals.Norms.Cost, Math.Min(relative, gap / (1 + residuals.Sizes.V))), 1e-15 * (1 + residuals.Sizes.Y)),
            Math.Max(Math.Max(Allow * residuals.Norms.Row, Math.Min(relative, gap / (1 + residuals.Sizes.Y))), 1e-15 * (1 + residuals.Sizes.V)));
        newton.Factor(floor, unit);
    }

    private static readonly double Raise = Tune.Get("raise", 100), MaxFloor = Tune.Get("maxfloor", 1e-7), MinFloor = Tune.Get("minfloor", 1e-13);

    private bool NeedsRefactoring()
    {
        bool raises = newton.Linear.Fault == SolveFault.Rounding && floor < MaxFloor;
        floor = raises ? Math.Max(MinFloor, Raise * floor) : newton.Linear.Fault == SolveFault.Regularisation ? floor / 10 : floor;
        return raises;
    }

    private void Move(Point d)
    {
        double fraction = Math.Max(Frac, 1 - residuals.Error);
        fraction = Math.Min(fraction, 0.99999);
        Step step = new Step(fraction * d.Reach.Primal, fraction * d.Reach.Dual).Capped;

        // Dividing by the new τ restores τ = 1; outside the homogeneous model dτ is 0.
        double scale = 1 / (1 + (step.Primal * d.Tau));
        Point.Combine(point.V, scale, d.V, scale * step.Primal, point.PrimalBlocks);
        Point.Combine(point.Y, scale, d.Y, scale * step.Dual, point.DualBlocks);
        point.Kappa = scale * (point.Kappa + (step.Dual * d.Kappa));
        unit *= scale;
        lastStep = step.Shorter;
        budget.Iterations++;
        if (Debug)
        {
            Console.WriteLine($"   steps {step.Primal:F3} {step.Dual:F3} excess {newton.Linear.Excess:E1} solves {newton.Linear.Solves} v {residuals.Sizes.V:E1} y {residuals.Sizes.Y:E1} mu {residuals.Complementarity / form.BoundCount:E1} kappa {point.Kappa:E1} floor {floor:E0} {newton.Linear.Fault}");
        }
    }

    /// <summary>Measures the point, keeps it if it is the best, and counts the iterations since real progress.</summary>
    private void Assess()
    {
        residuals.Measure(point);
        if (residuals.Error < bestError)
        {
            bestError = residuals.Error;
            Keep();
        }

        progress.Record(residuals, point.Kappa);
        budget.Options.OnIteration?.Invoke(new IterationReport(
            budget.Iterations,
            (Reporting.Scale * residuals.PrimalObjective) + Reporting.Shift,
            (Reporting.Scale * residuals.DualObjective) + Reporting.Shift,
            residuals.Primal,
            residuals.Dual,
            residuals.Gap,
            lastStep));
    }

    private void Keep()
    {
        new Span<Vector<double>>(point.V, form.ColumnBlocks).CopyTo(new Span<Vector<double>>(best, form.ColumnBlocks));
        new Span<Vector<double>>(point.Y, form.RowBlocks).CopyTo(new Span<Vector<double>>(best + form.ColumnBlocks, form.RowBlocks));
    }
}
