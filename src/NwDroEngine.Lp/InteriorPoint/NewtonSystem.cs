using System.Numerics;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.InteriorPoint;

/// <summary>
/// The linearised optimality conditions at a point, for a share η of the residuals and a target t for the change in s∘z. Each
/// cone eliminates its own pairs, which leaves the back end's system.
/// </summary>
internal sealed unsafe class NewtonSystem(StandardForm form, Point point, Residuals residuals, Arena arena)
{
    private readonly Vector<double>* rhs = StandardForm.Allocate(arena, form.PointBlocks);

    public ICone[] Cones { get; } = form.Transform is { } transform
        ? [new Orthant(form, point, residuals, arena), new SecondOrderCones(form, transform, point, arena)]
        : [new Orthant(form, point, residuals, arena)];

    public RefinedSystem Linear { get; } = new(form, arena);

    public Regularisation Regularisation { get; } = new(form, arena);

    public void Factor()
    {
        foreach (ICone cone in Cones)
        {
            cone.Scale(Linear.Diagonal);
        }

        Regularisation.Apply(point, residuals, Linear.Diagonal, Linear.Regularised);
        Linear.Allowance = (Allowance(residuals.Norms.Cost, residuals.Sizes.V, residuals.Sizes.Y),
            Allowance(residuals.Norms.Row, residuals.Sizes.Y, residuals.Sizes.V));
        Linear.Factor();
    }

    /// <summary>Solves for the direction and finds the step to the boundary.</summary>
    public void Solve(double share, Vector<double>* target, Point d)
    {
        foreach (ICone cone in Cones)
        {
            cone.Eliminate(share, target, rhs, d);
        }

        Linear.Solve(rhs, d.V, d.Y);
        d.MaxStep = Step.Unlimited;
        foreach (ICone cone in Cones)
        {
            d.MaxStep = d.MaxStep.Within(cone.Recover(share, target, d));
        }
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
}
