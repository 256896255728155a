using System.Diagnostics;
using System.Numerics;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>A primal-dual point (v, y, s, z), or a direction from one.</summary>
internal sealed unsafe class Point
{
    public readonly Vector<double>* V, S, Y, Z;

    /// <summary>Registers in (v, s), which are contiguous, as are (y, z).</summary>
    public readonly int PrimalBlocks, DualBlocks;

    /// <summary>The homogeneous model's pair. A point is kept scaled to τ = 1.</summary>
    public double Tau, Kappa;

    /// <summary>For a direction, the longest steps that keep s and z in their cones.</summary>
    public Step MaxStep;

    public Point(StandardForm form, Arena arena)
    {
        (PrimalBlocks, DualBlocks) = (form.PointBlocks + form.PairBlocks, form.RowBlocks + form.PairBlocks);
        V = StandardForm.Allocate(arena, PrimalBlocks + DualBlocks);
        S = V + form.PointBlocks;
        Y = V + PrimalBlocks;
        Z = Y + form.RowBlocks;
    }

    /// <summary>this += scale·other, apart from τ and κ.</summary>
    public void Add(double scale, Point other)
    {
        Debug.Assert((other.PrimalBlocks, other.DualBlocks) == (PrimalBlocks, DualBlocks));
        Blocks.Combine(V, 1, other.V, scale, PrimalBlocks + DualBlocks);
    }
}

/// <summary>Step lengths for (v, s) and for (y, z).</summary>
internal readonly record struct Step(double Primal, double Dual)
{
    public static Step Unlimited => new(double.PositiveInfinity, double.PositiveInfinity);

    public double Shorter => Math.Min(Primal, Dual);

    public Step Capped => new(Math.Min(1, Primal), Math.Min(1, Dual));

    /// <summary>The steps that the largest lanes of their inverses, which are not negative, allow.</summary>
    public static Step FromInverses(Vector<double> primal, Vector<double> dual) =>
        new(1 / Math.Abs(Blocks.Max(primal)), 1 / Math.Abs(Blocks.Max(dual)));

    public Step Within(Step limit) => new(Math.Min(Primal, limit.Primal), Math.Min(Dual, limit.Dual));
}
