using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The bounds: the nonnegative orthant, where every product is by entries and W² = s/z. Eliminating ds, dz and dr from
/// <code>
/// M·dv = η·rp     σ·dv − ds = η·rb     Mᵀdy + Σσ·dz = η·rd     z·ds + s·dz = t
/// </code>
/// gives D = Σ z/s for the columns and E = 1/Σ(z/s) for the rows. Its passes cover every row and column, with a bound or not, so
/// it comes first and the other cones amend their own members.
/// </summary>
internal sealed unsafe class Orthant(StandardForm form, Point point, Residuals residuals, Arena arena) : ICone
{
    private readonly Vector<double>* inverseS = StandardForm.Allocate(arena, form.BoundBlocks);
    private readonly Vector<double>* inverseZ = StandardForm.Allocate(arena, form.BoundBlocks);
    private Vector<double>* e;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(Vector<double>* diagonal)
    {
        e = diagonal;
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
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(double share, Vector<double>* target, Vector<double>* rhs, Point d)
    {
        int n = form.ColumnBlocks, blocks = form.PointBlocks, bounds = form.BoundBlocks;
        Vector<double> eta = new(share);
        Vector<double>* sigma = form.Sigma, z = point.Z, rb = residuals.Bound, dv = d.V;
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
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Step Recover(double share, Vector<double>* target, Point d)
    {
        int n = form.ColumnBlocks, blocks = form.PointBlocks, bounds = form.BoundBlocks;
        Vector<double> eta = new(share), primal = default, dual = default;
        Vector<double>* sigma = form.Sigma, z = point.Z, rb = residuals.Bound, dv = d.V;
        for (int j = 0; j < blocks; j++)
        {
            Vector<double> move = j < n ? dv[j] : dv[j] -= form.IsInequality[j - n] * e[j] * d.Y[j - n];
            for (int k = j; k < bounds; k += blocks)
            {
                Vector<double> ds = d.S[k] = (sigma[k] * move) - (eta * rb[k]);
                Vector<double> dz = d.Z[k] = (target[k] - (z[k] * ds)) * inverseS[k];
                primal = Vector.MinNative(primal, ds * inverseS[k]);
                dual = Vector.MinNative(dual, dz * inverseZ[k]);
            }
        }

        return Step.FromInverses(-primal, -dual);
    }

    public Step MaxStep(Point d)
    {
        Vector<double> primal = default, dual = default;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            primal = Vector.MinNative(primal, d.S[k] * inverseS[k]);
            dual = Vector.MinNative(dual, d.Z[k] * inverseZ[k]);
        }

        return Step.FromInverses(-primal, -dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTarget(double multiple, Vector<double>* target)
    {
        Vector<double> scale = new(multiple);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            target[k] = scale * point.S[k] * point.Z[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCorrector(double centre, double curvature, Point d, Vector<double>* target)
    {
        Vector<double> mu = new(centre), weight = new(curvature);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            target[k] += (Vector.Abs(form.Sigma[k]) * mu) - (weight * d.S[k] * d.Z[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCentring(Band band, Step step, Point d, Vector<double>* target)
    {
        Vector<double> primal = new(step.Primal), dual = new(step.Dual);
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            Vector<double> product = (point.S[k] + (primal * d.S[k])) * (point.Z[k] + (dual * d.Z[k]));
            target[k] += Vector.Abs(form.Sigma[k]) * band.Correction(product);
        }
    }

    public double Trace(Vector<double>* target)
    {
        Vector<double> sum = default;
        for (int k = 0; k < form.BoundBlocks; k++)
        {
            sum += target[k];
        }

        return Vector.Sum(sum);
    }
}
