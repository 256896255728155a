using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// What is added to D and E so that the system can be factored in any order. A fixed amount would freeze the large variables
/// of a program such as greenbea, so each gets the curvature, μ/distance², of an imaginary bound at a multiple of its own size.
/// Beneath that lies a floor, which is zero until rounding spoils a solve.
/// </summary>
internal sealed unsafe class Regularisation(StandardForm form, Arena arena)
{
    // The imaginary bounds lie 100 sizes from a bounded variable, 30 from a free one and 1,000 from a row's multiplier.
    private const double Bounded = 1e-4, Free = 1e-3, Row = 1e-6;

    // The curvature at size 1 stays above this however small μ becomes, or above its square in extended precision.
    private const double Least = 1e-12;

    // Elimination magnifies rounding by about 1/floor², so a floor near the root of the machine precision is always enough.
    private const double FirstFloor = 1e-12, LastFloor = 1e-7;

    // A floor this high holds back the last digits of the residuals.
    private const double HarmfulFloor = 5e-10;

    private readonly Vector<double>* packed = StandardForm.Allocate(arena, form.Transform?.Blocks ?? 0);
    private double floor;

    public bool NeedsPrecision => floor >= HarmfulFloor;

    /// <summary>The size of a variable near zero. The homogeneous model's points are rescaled, and this with them.</summary>
    public double Unit { get; set; } = 1;

    /// <summary>How many units large the variables are expected to be.</summary>
    public double PrimalSize { get; set; } = 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Point point, Residuals residuals, Vector<double>* diagonal, Vector<double>* regularised)
    {
        int n = form.ColumnBlocks;
        double mu = Math.Max(residuals.Complementarity + point.Kappa, Least * residuals.ObjectiveSize) / Math.Max(1, form.Degree);
        double least = (form.IsExtended ? Least * Least : Least) * Unit * Unit;
        double dualPerPrimal = (1 + residuals.Sizes.Y) / (1 + residuals.Sizes.V);

        // Extended precision needs no floor, but a sudden fall would let free variables leap after their dual residuals.
        floor = form.IsExtended ? floor / 10 : floor;
        Vector<double> bounded = new((Bounded * mu) + least), free = new((Free * mu) + least), row = new((Row * mu) + least);
        Vector<double> unit = new(Unit), columnFloor = new(floor * dualPerPrimal), rowFloor = new(floor / dualPerPrimal);
        for (int j = 0; j < n; j++)
        {
            Vector<double> size = (unit * PrimalSize) + Vector.Abs(point.V[j]);
            regularised[j] =
                diagonal[j] + columnFloor + (Vector.ConditionalSelect(Vector.IsZero(form.Sigma[j]), free, bounded) / (size * size));
        }

        for (int i = 0; i < form.RowBlocks; i++)
        {
            Vector<double> size = unit + Vector.Abs(point.Y[i]);
            regularised[n + i] = diagonal[n + i] + rowFloor + (row / (size * size));
        }

        if (form.Transform is not { } cones)
        {
            return;
        }

        // Every member of a cone is as large as its head. An auxiliary line is no variable, and has only the floor.
        cones.Gather((double*)diagonal, (double*)(diagonal + n), packed);
        for (int p = 0; p < cones.Packs.Length; p++)
        {
            ref readonly ConePack pack = ref cones.Packs[p];
            Vector<double> head = pack.Head((pack.AreRows ? point.Z : point.S) + form.BoundBlocks + pack.Start);
            Vector<double> size = head + (pack.AreRows ? unit : unit * PrimalSize);
            Vector<double> added = pack.AreRows ? rowFloor + (row / (size * size)) : columnFloor + (bounded / (size * size));
            for (int k = 0; k <= pack.Tail; k++)
            {
                packed[pack.Start + k] += added;
            }

            if (pack.IsLarge)
            {
                *cones.Auxiliary(p, (double*)regularised, (double*)(regularised + n)) =
                    *cones.Auxiliary(p, (double*)diagonal, (double*)(diagonal + n)) + (pack.AreRows ? columnFloor : rowFloor)[0];
            }
        }

        cones.Scatter(packed, (double*)regularised, (double*)(regularised + n));
    }

    /// <summary>Moves the floor in answer to a fault. True if it rose, and the iteration is worth factoring again.</summary>
    public bool Adapt(SolveFault fault)
    {
        bool rises = !form.IsExtended && fault == SolveFault.Rounding && floor < LastFloor;
        floor = rises ? Math.Max(FirstFloor, 10 * floor) : fault == SolveFault.Regularisation ? floor / 10 : floor;
        return rises;
    }
}
