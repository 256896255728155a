using System.Numerics;
using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Presolve;
using NwDroEngine.Lp.Simd;
using NwDroEngine.Lp.Solving;

namespace NwDroEngine.Lp.Tests.Conic;

public sealed unsafe class NewtonTests
{
    /// <summary>
    /// The iteration would converge despite a faulty transform or reload, only more slowly, so this checks one step.
    /// </summary>
    [SeededProperty(MaxTest = 60)]
    public void On_every_back_end_a_whole_affine_step_clears_the_residuals_and_the_linearised_products(int seed)
    {
        foreach (Backend backend in (Backend[])[Backend.Dense, Backend.Sparse, Backend.Scenario])
        {
            using var arena = new Arena();
            var budget = new Budget(new SolverOptions { Backend = backend }, CancellationToken.None);
            LinearProgram program = Presolver.Run(PlantedCones.Optimal(seed).Program, thorough: false, budget).Program;
            StandardForm form = ScaledProgram.Create(program, offset: 0, Equilibration.Quick, arena, budget).Form;
            (Point point, Point d, var residuals) = (new(form, arena), new(form, arena), new Residuals(form, arena));
            var newton = new NewtonSystem(form, point, residuals, arena);
            Vector<double>* target = StandardForm.Allocate(arena, form.PairBlocks),
                expected = StandardForm.Allocate(arena, form.PairBlocks);
            StartingPoint.LeastSquares(form, point, residuals, newton.Linear, d);
            residuals.Measure(point);
            newton.Factor();
            newton.Linear.Allowance = (1e-11, 1e-11);
            foreach (ICone cone in newton.Cones)
            {
                cone.SetTarget(-1, target);
            }

            newton.Solve(1, target, d);

            // With t = −λ∘λ the scaled steps sum to −λ, so their product is the product of the points that they reach.
            foreach (ICone cone in newton.Cones)
            {
                cone.AddCorrector(0, -1, d, expected);
            }

            double size = 1 + residuals.Complementarity, curvature = newton.Cones.Sum(cone => cone.Trace(expected));
            point.Add(1, d);
            residuals.Measure(point);
            Assert.InRange(Math.Max(residuals.Primal, residuals.Dual), 0, 1e-7);
            Close.To(curvature / size, residuals.Complementarity / size, 1e-9);
        }
    }
}
