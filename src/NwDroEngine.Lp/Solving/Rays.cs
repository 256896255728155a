using System.Numerics.Tensors;

namespace NwDroEngine.Lp.Solving;

/// <summary>Turns a diverging iterate into a clean certificate.</summary>
internal static class Rays
{
    /// <summary>A checked proof of infeasibility from these row multipliers, or null.</summary>
    public static double[]? Infeasibility(LinearProgram program, double[] y) =>
        Sparsest(y, ray => Check.ProvesInfeasible(program, ray));

    /// <summary>A checked improving ray from these variables, or null.</summary>
    public static double[]? Unboundedness(LinearProgram program, double[] x) =>
        Sparsest(x, ray => Check.ProvesUnbounded(program, ray));

    /// <summary>
    /// An iterate is a ray plus a finite point, which shows as noise in the small entries. This scales the largest entry to 1
    /// and drops as many small ones as the proof can spare; null if no version proves anything.
    /// </summary>
    private static double[]? Sparsest(double[] iterate, Func<double[], bool> proves)
    {
        double largest = iterate.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(iterate));
        var ray = new double[iterate.Length];
        foreach (double threshold in (ReadOnlySpan<double>)[1e-5, 1e-8, 1e-11, 0])
        {
            for (int k = 0; k < ray.Length; k++)
            {
                ray[k] = Math.Abs(iterate[k]) > threshold * largest ? iterate[k] / largest : 0;
            }

            if (proves(ray))
            {
                return ray;
            }
        }

        return null;
    }

    /// <summary>Names the variable that does most for the objective along a ray.</summary>
    public static string Describe(LinearProgram program, double[] ray)
    {
        int leader = 0;
        for (int j = 1; j < ray.Length; j++)
        {
            leader = program.Sign * program.Costs[j] * ray[j] < program.Sign * program.Costs[leader] * ray[leader] ? j : leader;
        }

        return $"The objective improves without end as {program.VariableNames[leader]} {(ray[leader] > 0 ? "grows" : "falls")}.";
    }
}
