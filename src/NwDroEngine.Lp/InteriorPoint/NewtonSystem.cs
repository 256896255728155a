using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The linearised optimality conditions at a point, for a share η of the residuals and a target t for the change in s·z:
/// <code>
/// M·dv = η·rp     σ·dv − ds = η·rb     Mᵀdy + Σσ·dz = η·rd     z·ds + s·dz = t
/// </code>
/// Eliminating ds, dz and dr leaves the back end's system, with D = Σ z/s for the columns and E = 1/Σ(z/s) for the rows.
/// </summary>
internal sealed unsafe class NewtonSystem(StandardForm form, Point point, Residuals residuals, Arena arena)
{
    private readonly Vector<double>* inverseS = StandardForm.Allocate(arena, form.BoundBlocks);
    private readonly Vector<double>* inverseZ = StandardForm.Allocate(arena, form.BoundBlocks);
    private readonly Vector<double>* rhs = StandardForm.Allocate(arena, form.PointBlocks);

    public RefinedSystem Linear { get; } = new(form, arena);

    public Regularisation Regularisation { get; } = new(form);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        Vector<double>* diagonal = Linear.Diagonal;
        for (int j = 0, blocks = form.PointBlocks; j < blocks; j++)
        {
            Vector<double> theta = default;
            for (int k = j; k < form.BoundBlocks; k += blocks)
            {
                // One division serves both inverses. An absent bound divides by s alone.
                Vector<double> s = point.S[k], present = Vector.Abs(form.Sigma[k]), z = point.Z[k] + (Vector<double>.One - present);
                Vector<double> inverse = present / (s * z);
                inverseZ[k] = inverse * s;
                inverseS[k] = inverse * z;
                theta += inverseS[k] * z;
            }

            Vector<double> inequality = j < form.ColumnBlocks ? default : form.IsInequality[j - form.ColumnBlocks];
            diagonal[j] = j < form.ColumnBlocks ? theta : inequality / (theta + (Vector<double>.One - inequality));
        }

        Regularisation.Apply(point, residuals, diagonal, Linear.Regularised);
        Linear.Allowance = (Allowance(residuals.Norms.Cost, residuals.Sizes.V, residuals.Sizes.Y),
            Allowance(residuals.Norms.Row, residuals.Sizes.Y, residuals.Sizes.V));
        Linear.Factor();
    }

    /// <summary>Solves for the direction and finds the step to the boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double share, Vector<double>* target, Point d)
    {
        int n = form.ColumnBlocks, blocks = form.PointBlocks, bounds = form.BoundBlocks;
        Vector<double> eta = new(share);
        Vector<double>* sigma = form.Sigma, z = point.Z, rb = residuals.Bound, e = Linear.Diagonal, dv = d.V;
        for (int j = 0; j < blocks; j++)
        {
            Vector<double> f = eta * residuals.Cost[j];
            for (int k = j; k < bounds; k += blocks)
            {
                f -= sigma[k] * inverseS[k] * (target[k] + (eta * z[k] * rb[k]));
            }

            // A row's own equation, dr = −E·(f + dy), waits in dr for dy.
            rhs[j] = j < n ? f : (eta * residuals.Row[j - n]) + (dv[j] = -e[j] * f);
        }

        Linear.Solve(rhs, dv, d.Y);
        Vector<double> primal = default, dual = default;
        for (int j = 0; j < blocks; j++)
        {
            Vector<double> move = j < n ? dv[j] : dv[j] -= e[j] * d.Y[j - n];
            for (int k = j; k < bounds; k += blocks)
            {
                Vector<double> ds = d.S[k] = (sigma[k] * move) - (eta * rb[k]);
                Vector<double> dz = d.Z[k] = (target[k] - (z[k] * ds)) * inverseS[k];
                primal = Vector.MinNative(primal, ds * inverseS[k]);
                dual = Vector.MinNative(dual, dz * inverseZ[k]);
            }
        }

        d.MaxStep = MaxStepFrom(primal, dual);
    }

    /// <summary>The step to the boundary along a direction that has changed since it was solved for.</summary>
    public Step MaxStep(Point d)
    {
        Vector<double> primal = default, dual = default;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            primal = Vector.MinNative(primal, d.S[k] * inverseS[k]);
            dual = Vector.MinNative(dual, d.Z[k] * inverseZ[k]);
        }

        return MaxStepFrom(primal, dual);
    }

    /// <summary>
    /// An error in a solve reappears in the next residual. It is harmless while it is a small share of that residual, or while
    /// its effect on the objective, through multipliers of the given size, is a small share of the gap.
    /// </summary>
    private double Allowance(double residual, double multiplierSize, double termSize)
    {
        const double Share = 0.03, Rounding = 1e-15;
        double gap =
            Math.Min(residuals.Complementarity, residuals.ObjectiveSize) / Math.Max(residuals.ObjectiveSize, 1 + multiplierSize);
        return Math.Max(Share * Math.Max(residual, gap), Rounding * (1 + termSize));
    }

    /// <summary>The fastest relative decrease sets the step to the boundary.</summary>
    private static Step MaxStepFrom(Vector<double> primal, Vector<double> dual) =>
        new(1 / Blocks.Max(Vector.Abs(primal)), 1 / Blocks.Max(Vector.Abs(dual)));
}
