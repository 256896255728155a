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
    private readonly Vector<double>* rhs = StandardForm.Allocate(arena, form.Blocks);

    private static readonly double Rho = Tune.Get("rho", 1e-4), Free = Tune.Get("free", 1e-3), Delta = Tune.Get("delta", 1e-6), Rho0 = Tune.Get("rho0", 1e-12), Delta0 = Tune.Get("delta0", 1e-12), MuFloor = Tune.Get("mufloor", 1e-12);

    public RefinedSystem Linear { get; } = new(form, arena);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double floor, double unit)
    {
        double mu = Math.Max(residuals.Complementarity + point.Kappa, MuFloor * residuals.ObjectiveSize) / Math.Max(1, form.BoundCount);
        Vector<double>* diagonal = Linear.Diagonal;
        double ratio = (1 + residuals.Sizes.Y) / (1 + residuals.Sizes.V);
        for (int j = 0, blocks = form.Blocks; j < blocks; j++)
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
            Vector<double> size = new Vector<double>(unit) + Vector.Abs(j < form.ColumnBlocks ? point.V[j] : point.Y[j - form.ColumnBlocks]);
            Vector<double> k1 = j < form.ColumnBlocks ? Vector.ConditionalSelect(Vector.Equals(theta, default), new Vector<double>(Free), new Vector<double>(Rho)) : new Vector<double>(Delta);
            Linear.Regularised[j] = diagonal[j] + (((k1 * mu) + new Vector<double>(unit * unit * (j < form.ColumnBlocks ? Rho0 : Delta0))) / (size * size)) + new Vector<double>(j < form.ColumnBlocks ? floor * ratio : floor / ratio);
        }

        Linear.Factor();
    }

    /// <summary>Solves for the direction and finds its reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double share, Vector<double>* target, Point d)
    {
        int n = form.ColumnBlocks, blocks = form.Blocks, bounds = form.BoundBlocks;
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

        d.Reach = ReachFrom(primal, dual);
    }

    /// <summary>The reach of a direction that has changed since it was solved for.</summary>
    public Step Reach(Point d)
    {
        Vector<double> primal = default, dual = default;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            primal = Vector.MinNative(primal, d.S[k] * inverseS[k]);
            dual = Vector.MinNative(dual, d.Z[k] * inverseZ[k]);
        }

        return ReachFrom(primal, dual);
    }

    /// <summary>The fastest relative decrease sets the step to the boundary.</summary>
    private static Step ReachFrom(Vector<double> primal, Vector<double> dual) =>
        new(1 / Reduce.Max(Vector.Abs(primal)), 1 / Reduce.Max(Vector.Abs(dual)));
}
