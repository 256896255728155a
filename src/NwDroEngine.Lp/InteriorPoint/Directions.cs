using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>The search direction of one iteration: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.</summary>
internal sealed unsafe class Directions(StandardForm form, Point point, Residuals residuals, NewtonSystem newton, Arena arena)
{
    // Gondzio's correctors: products within this factor of the goal are left alone, each corrector hopes to lengthen the
    // steps by this much, and steps this long need none. Iterations on Netlib vary by 3% or less with any of the three.
    private const double Spread = 10, StepGain = 0.3, LongEnough = 0.9;

    // One corrector for each doubling of a factorisation's cost over a solve's, and two more while a step is this short: with
    // thousands of scenarios, a few outlying products are enough to block it.
    private const double TooShort = 0.4;
    private readonly int correctors = (int)Math.Clamp(Math.Log2(1 + form.System.FactorCost), 1, 6);

    private readonly Vector<double>* target = StandardForm.Allocate(arena, form.PairBlocks);
    private Point trial = new(form, arena);
    private double kappaTarget, goal;

    /// <summary>In the homogeneous model, the direction per unit of dτ, and the coefficient of dτ in the gap equation.</summary>
    private Point? alongTau;
    private double tauPivot;

    /// <summary>The best direction so far.</summary>
    public Point Current { get; private set; } = new(form, arena);

    public bool IsHomogeneous => alongTau is not null;

    private double Products => residuals.Complementarity + point.Kappa;

    private int Pairs => Math.Max(1, form.Degree + (IsHomogeneous ? 1 : 0));

    /// <summary>η. The homogeneous model must shrink its residuals and its products at one rate.</summary>
    private double Share => IsHomogeneous ? 1 - (goal * Pairs / Products) : 1;

    public void UseHomogeneousModel() => alongTau ??= new Point(form, arena);

    /// <summary>The affine direction, which aims at s·z = 0.</summary>
    public void Predict()
    {
        if (alongTau is not null)
        {
            // The model is homogeneous, so its τ column can be had relative to the point itself, where no term is huge.
            AimAtZero(2);
            newton.Solve(1, target, alongTau);
            tauPivot = residuals.Coupling(alongTau) + Products;
            alongTau.Add(1, point);
        }

        AimAtZero(1);
        (kappaTarget, goal) = (-point.Kappa, 0);
        Solve(Current);
    }

    /// <summary>Aims at the central path, as far along as the predictor's progress warrants, and allows for its curvature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct()
    {
        Point d = Current;
        Step step = d.MaxStep.Capped;
        double progress = ProductsAfter(d, step) / Math.Max(Products, double.Epsilon);
        goal = Math.Clamp(progress * progress * progress, 1e-8, 0.9) * Products / Pairs;

        // If the products fell far below the residuals' share of the gap, the point would lie on a boundary and still be infeasible.
        double lagging = (residuals.Gap * residuals.ObjectiveSize) - residuals.Complementarity;
        goal = Math.Max(goal, Math.Min(0.5 * Products, 0.01 * lagging) / Pairs);

        // After a short predictor step the second-order term is a wild extrapolation, and is scaled down.
        double trust = Math.Min(1, 10 * Math.Sqrt(step.Primal * step.Dual));
        foreach (ICone cone in newton.Cones)
        {
            cone.AddCorrector(goal, trust, d, target);
        }

        kappaTarget += IsHomogeneous ? goal - (trust * d.Tau * d.Kappa) : 0;
        Solve(Current);
    }

    /// <summary>
    /// While it pays, looks a little beyond the current step to the boundary and pulls the outlying products back toward the goal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Centre()
    {
        Step step = Current.MaxStep.Capped;
        for (int attempt = 0; attempt < correctors + (step.Shorter < TooShort ? 2 : 0) && step.Shorter < LongEnough; attempt++)
        {
            Point d = Current;
            Step hoped = new Step(step.Primal + StepGain, step.Dual + StepGain).Capped;
            var band = new Band(goal / Spread, goal * Spread);
            foreach (ICone cone in newton.Cones)
            {
                cone.AddCentring(band, hoped, d, target);
            }

            if (IsHomogeneous)
            {
                kappaTarget += band.Correction(new((1 + (hoped.Primal * d.Tau)) * (point.Kappa + (hoped.Dual * d.Kappa))))[0];
            }

            Solve(trial);
            Step reached = trial.MaxStep.Capped;
            double gain = reached.Primal + reached.Dual - step.Primal - step.Dual;
            if (gain > 0)
            {
                (Current, trial, step) = (trial, Current, reached);
            }

            if (!(gain > 0.1 * StepGain))
            {
                return;
            }
        }
    }

    /// <summary>The sum of the products s·z and τ·κ after a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ProductsAfter(Point d, Step step)
    {
        Vector<double> primal = new(step.Primal), dual = new(step.Dual), sum = default;
        for (int k = 0; k < form.PairBlocks; k++)
        {
            sum += (point.S[k] + (primal * d.S[k])) * (point.Z[k] + (dual * d.Z[k]));
        }

        return Vector.Sum(sum) + ((1 + (step.Primal * d.Tau)) * (point.Kappa + (step.Dual * d.Kappa)));
    }

    private void AimAtZero(double times)
    {
        foreach (ICone cone in newton.Cones)
        {
            cone.SetTarget(-times, target);
        }
    }

    private void Solve(Point d)
    {
        newton.Solve(Share, target, d);
        if (alongTau is null)
        {
            return;
        }

        // The gap equation, bᵀdy + βᵀdz − cᵀdv − dκ = η·rg, with the other equations substituted so that nothing cancels.
        double trace = 0;
        foreach (ICone cone in newton.Cones)
        {
            trace += cone.Trace(target);
        }

        d.Tau = ((Share * Products) + trace + kappaTarget - residuals.Coupling(d)) / tauPivot;
        d.Kappa = kappaTarget - (point.Kappa * d.Tau);
        d.Add(d.Tau, alongTau);
        double longest = 1 / Math.Max(0, Math.Max(-d.Tau, -d.Kappa / point.Kappa));
        foreach (ICone cone in newton.Cones)
        {
            longest = Math.Min(longest, cone.MaxStep(d).Shorter);
        }

        d.MaxStep = new Step(longest, longest);
    }
}
