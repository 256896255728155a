using System.Numerics;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The primal-dual predictor-corrector iteration. In its plain form it takes separate primal and dual steps, which is the
/// quickest way to an optimum that exists. On the homogeneous self-dual model it takes a seventh more iterations and one more
/// solve in each, and converges to an optimum or to a certificate that there is none. Start it once.
/// </summary>
internal sealed unsafe class InteriorPointMethod
{
    // A step stops this share of the way to the boundary, and closer as the error falls so that the end is superlinear.
    private const double LeastFraction = 0.999, MostFraction = 0.99999;

    // A point too near a curved boundary can only creep along it. Longer steps than this cost iterations on CBLIB.
    private const double ConeFraction = 0.99;

    // A point is offered as a certificate once it outweighs the data by this factor.
    private const double RayTolerance = 1e-7;

    // From a relative gap this small, a few more iterations finish the run.
    private const double NearlyDone = 1e-5;

    // Once the gap is closed, a residual that has stopped falling within this multiple of the tolerance is left to the check.
    private const double StuckAllowance = 100;

    private readonly StandardForm form;
    private readonly Budget budget;
    private readonly Point point;
    private readonly Residuals residuals;
    private readonly NewtonSystem newton;
    private readonly Directions directions;
    private readonly Vector<double>* best;
    private Progress progress = new();
    private bool hasClaimed, hasRecentred;

    public InteriorPointMethod(StandardForm form, Arena arena, Budget budget)
    {
        (this.form, this.budget) = (form, budget);
        point = new Point(form, arena);
        residuals = new Residuals(form, arena);
        newton = new NewtonSystem(form, point, residuals, arena);
        directions = new Directions(form, point, residuals, newton, arena);
        best = StandardForm.Allocate(arena, form.PointBlocks);
    }

    /// <summary>Turns an objective of the standard form into the caller's, for reports.</summary>
    public (double Scale, double Shift) Reporting { get; init; } = (1, 0);

    /// <summary>The variables of the last claim, or the best ones seen if there was none.</summary>
    public ReadOnlySpan<double> X => new(best, form.Columns);

    /// <summary>The row multipliers that go with <see cref="X"/>.</summary>
    public ReadOnlySpan<double> Y => new(best + form.ColumnBlocks, form.Rows);

    /// <summary>The relative error of <see cref="X"/> and <see cref="Y"/>.</summary>
    public double BestError { get; private set; } = double.PositiveInfinity;

    public void Begin(Start start)
    {
        if (start == Start.LeastSquares)
        {
            StartingPoint.LeastSquares(form, point, residuals, newton.Linear, directions.Current);
        }
        else
        {
            StartingPoint.Centred(form, point, newton.Regularisation.PrimalSize = start == Start.Large ? form.LargestBound : 1);
        }

        if (start == Start.Homogeneous)
        {
            directions.UseHomogeneousModel();
            point.Kappa = 1;
        }

        Assess(step: 0);
    }

    /// <summary>
    /// Iterates until it has a claim to make or must stop. A claim is the caller's to check; if it fails, calling again
    /// carries on from there.
    /// </summary>
    public SolveStatus Run(double tolerance)
    {
        SolveStatus? status;
        while ((status = Verdict(tolerance)) is null)
        {
            do
            {
                newton.Factor();
                if (budget.OutOfTime)
                {
                    return SolveStatus.TimeLimit;
                }

                directions.Predict();
                directions.Correct();
            }
            while (newton.Regularisation.Adapt(newton.Linear.Fault));

            directions.Centre();
            Assess(Move(directions.Current));
            if (progress.NeedsPrecision || newton.Regularisation.NeedsPrecision)
            {
                RaisePrecision();
            }

            if (progress.IsJammed && !directions.IsHomogeneous && !hasRecentred)
            {
                // The side whose residual holds the gap open needs larger partners to pull it in.
                StartingPoint.Recentre(
                    form, point, residuals.Gap * residuals.ObjectiveSize / form.Degree, raisesZ: residuals.PrimalLags);
                (progress, hasRecentred) = (new Progress(), true);
                residuals.Measure(point);
            }
        }

        return status.Value;
    }

    /// <summary>Carries on in extended precision, with fresh patience, if that is to be had.</summary>
    public void RaisePrecision() => progress = form.TryExtend(residuals.Gap < NearlyDone) ? new Progress() : progress;

    private SolveStatus? Verdict(double tolerance)
    {
        double allowed = progress.IsStuck ? StuckAllowance * tolerance : tolerance;
        SolveStatus? claim = hasClaimed || !double.IsFinite(residuals.Error) ? null
            : residuals.Gap <= tolerance && residuals.Error <= allowed ? SolveStatus.Optimal
            : residuals.SuggestsInfeasible(RayTolerance) ? SolveStatus.Infeasible
            : residuals.SuggestsUnbounded(RayTolerance) ? SolveStatus.Unbounded
            : null;
        hasClaimed = claim is not null;
        if (hasClaimed)
        {
            Keep();
            return claim;
        }

        return !double.IsFinite(residuals.Error) || progress.HasStalled(directions.IsHomogeneous) ? SolveStatus.NumericalFailure
            : budget.Iterations >= budget.Options.IterationLimit ? SolveStatus.IterationLimit
            : null;
    }

    private double Move(Point d)
    {
        double fraction = form.Transform is null ? Math.Clamp(1 - residuals.Error, LeastFraction, MostFraction) : ConeFraction;
        Step step = new Step(fraction * d.MaxStep.Primal, fraction * d.MaxStep.Dual).Capped;

        // Dividing by the new τ restores τ = 1; outside the homogeneous model dτ is 0.
        double scale = 1 / (1 + (step.Primal * d.Tau));
        Blocks.Combine(point.V, scale, d.V, scale * step.Primal, point.PrimalBlocks);
        Blocks.Combine(point.Y, scale, d.Y, scale * step.Dual, point.DualBlocks);
        point.Kappa = scale * (point.Kappa + (step.Dual * d.Kappa));
        newton.Regularisation.Unit *= scale;
        budget.Iterations++;
        return step.Shorter;
    }

    /// <summary>Measures the point, keeps it if it is the best, and reports it.</summary>
    private void Assess(double step)
    {
        residuals.Measure(point);
        progress.Record(residuals, point.Kappa, step);
        if (residuals.Error < BestError)
        {
            Keep();
        }

        (double scale, double shift) = Reporting;
        budget.Options.OnIteration?.Invoke(new IterationReport(
            budget.Iterations, (scale * residuals.PrimalObjective) + shift, (scale * residuals.DualObjective) + shift,
            residuals.Primal, residuals.Dual, residuals.Gap, step));
    }

    private void Keep()
    {
        BestError = residuals.Error;
        Blocks.Copy(point.V, best, form.ColumnBlocks);
        Blocks.Copy(point.Y, best + form.ColumnBlocks, form.RowBlocks);
    }
}
