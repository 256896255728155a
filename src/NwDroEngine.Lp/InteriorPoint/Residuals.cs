using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>How far a point is from optimal, and from being a certificate that there is no optimum.</summary>
internal sealed unsafe class Residuals(StandardForm form, Arena arena)
{
    // The step in a row's value is the difference of terms as large as its slack, and is no more exact than this share of them.
    private const double SlackRounding = 1e-14;

    /// <summary>b − M·v.</summary>
    public readonly Vector<double>* Row = StandardForm.Allocate(arena, form.RowBlocks);

    /// <summary>β − σ·v + s.</summary>
    public readonly Vector<double>* Bound = StandardForm.Allocate(arena, form.BoundBlocks);

    /// <summary>c − Mᵀy − Σσ·z.</summary>
    public readonly Vector<double>* Cost = StandardForm.Allocate(arena, form.PointBlocks);

    private readonly double rowSize = Blocks.Norm(form.B, form.RowBlocks), costSize = Blocks.Norm(form.C, form.PointBlocks);

    /// <summary>sᵀz.</summary>
    public double Complementarity { get; private set; }

    public double PrimalObjective { get; private set; }

    public double DualObjective { get; private set; }

    /// <summary>The largest entries of <see cref="Row"/> and <see cref="Cost"/>.</summary>
    public (double Row, double Cost) Norms { get; private set; }

    /// <summary>The relative primal residual.</summary>
    public double Primal { get; private set; }

    /// <summary>The relative dual residual.</summary>
    public double Dual { get; private set; }

    /// <summary>The relative gap, with the share of each residual counted by its size so that none can cancel another.</summary>
    public double Gap { get; private set; }

    /// <summary>Whether more of the gap is due to the primal residuals than to the dual ones.</summary>
    public bool PrimalLags { get; private set; }

    /// <summary>The worst of the three measures; NaN if the point is not finite.</summary>
    public double Error => Math.Max(Gap, Math.Max(Primal, Dual));

    /// <summary>What a relative gap is relative to.</summary>
    public double ObjectiveSize => form.ObjectiveUnit + Math.Abs(PrimalObjective + form.Offset);

    /// <summary>The largest entries of v and y.</summary>
    public (double V, double Y) Sizes { get; private set; }

    /// <summary>rpᵀy + rbᵀz − rdᵀv: the part of the duality gap that the residuals cause, or its change along a direction.</summary>
    public double Coupling(Point p) =>
        Blocks.Dot(Row, p.Y, form.RowBlocks) + Blocks.Dot(Bound, p.Z, form.BoundBlocks) - Blocks.Dot(Cost, p.V, form.PointBlocks);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(Point p)
    {
        int n = form.ColumnBlocks, blocks = form.PointBlocks;
        form.Multiply(p, Row, Cost);
        form.Transform?.AddToColumns(p.Z + form.BoundBlocks, (double*)Cost);
        Vector<double> rowNorm = default, ySize = default, dualObjective = default, primalShare = default;
        for (int i = 0; i < form.RowBlocks; i++)
        {
            Row[i] = form.B[i] + p.V[n + i] - Row[i];
            Cost[n + i] = -form.IsInequality[i] * p.Y[i];
            rowNorm = Vector.MaxNative(rowNorm, Vector.Abs(Row[i]) - (SlackRounding * LeastSlack(p, n + i)));
            ySize = Blocks.MaxAbs(ySize, p.Y[i]);
            dualObjective += form.B[i] * p.Y[i];
            primalShare += Row[i] * p.Y[i];
        }

        Vector<double> costNorm = default, boundNorm = default, vSize = default, primalObjective = default, dualShare = default,
            products = default;
        for (int j = 0; j < blocks; j++)
        {
            Vector<double> v = p.V[j], cost = form.C[j] - Cost[j];
            for (int k = j; k < form.BoundBlocks; k += blocks)
            {
                Vector<double> sigma = form.Sigma[k], beta = form.Beta[k], s = p.S[k], z = p.Z[k];
                Vector<double> bound = Bound[k] = beta - (sigma * (v - (sigma * s)));
                cost -= sigma * z;
                boundNorm = Blocks.MaxAbs(boundNorm, bound / (Vector<double>.One + Vector.Abs(beta) + s));
                dualObjective += beta * z;
                primalShare += bound * z;
                products += s * z;
            }

            Cost[j] = cost;
            costNorm = Blocks.MaxAbs(costNorm, cost);
            vSize = Blocks.MaxAbs(vSize, v);
            primalObjective += form.C[j] * v;
            dualShare += cost * v;
        }

        double inCones = Blocks.Dot(p.S + form.BoundBlocks, p.Z + form.BoundBlocks, form.PairBlocks - form.BoundBlocks);
        (PrimalObjective, DualObjective, Complementarity) =
            (Vector.Sum(primalObjective), Vector.Sum(dualObjective), Vector.Sum(products) + inCones);
        (Norms, Sizes) = ((Blocks.Max(rowNorm), Blocks.Max(costNorm)), (Blocks.Max(vSize), Blocks.Max(ySize)));

        // A large solution brings its own rounding error, which must not count against it.
        const double RoundingShare = 1e-4;
        Primal = Math.Max(Norms.Row / (1 + rowSize + (RoundingShare * Sizes.V)), Blocks.Max(boundNorm));
        Dual = Norms.Cost / (1 + costSize + (RoundingShare * Sizes.Y));
        PrimalLags = Math.Abs(Vector.Sum(primalShare)) >= Math.Abs(Vector.Sum(dualShare));
        Gap = (Complementarity + Math.Abs(Vector.Sum(primalShare)) + Math.Abs(Vector.Sum(dualShare))) / ObjectiveSize;
    }

    /// <summary>
    /// Farkas: if bᵀy + βᵀz is positive, no feasible v is smaller than it over ‖Mᵀy + Σσ·z‖. True when that size is beyond
    /// 1/<paramref name="tolerance"/>.
    /// </summary>
    public bool SuggestsInfeasible(double tolerance) => tolerance * DualObjective > costSize + Norms.Cost;

    /// <summary>The same for the dual: cᵀv is so negative that the right-hand sides and residuals vanish beside it.</summary>
    public bool SuggestsUnbounded(double tolerance) => -tolerance * PrimalObjective > 1 + rowSize + Norms.Row;

    private Vector<double> LeastSlack(Point p, int j)
    {
        int second = form.BoundBlocks - form.PointBlocks + j;
        return Vector.MinNative(p.S[j], Vector.ConditionalSelect(Vector.IsZero(form.Sigma[second]), p.S[j], p.S[second]));
    }
}
