namespace NwDroEngine.Lp.Solving;

/// <summary>Turns a diverging iterate into a clean certificate, and checks it on the caller's own program.</summary>
internal static class Rays
{
    /// <summary>A checked proof of infeasibility from these row multipliers, or null.</summary>
    public static double[]? Infeasibility(LinearProgram program, double[] y) =>
        Sparsest(y, () => Equilibration.Thorough(program, []).Rows, ray => ProvesInfeasible(program, ray));

    /// <summary>A checked improving ray from these variables, or null.</summary>
    public static double[]? Unboundedness(LinearProgram program, double[] x) =>
        Sparsest(x, () => Equilibration.Thorough(program, []).Columns, ray => ProvesUnbounded(program, ray));

    /// <summary>
    /// Whether y proves that no point is feasible: the least yᵀr over the row bounds exceeds the greatest (Aᵀy)ᵀx over the
    /// variable bounds. An entry of Aᵀy that points at no bound is a residual, and must be negligible beside that margin. So
    /// is one that is only rounding error, which a far bound would magnify.
    /// </summary>
    private static bool ProvesInfeasible(LinearProgram p, double[] y)
    {
        p.ClipDuals(y);
        Sum margin = default;
        for (int i = 0; i < y.Length; i++)
        {
            margin += y[i] == 0 ? 0 : y[i] * p.PricedBound(i, y[i]);
        }

        RayResiduals residuals = default;
        for (int j = 0; j < p.VariableCount; j++)
        {
            Sum priced = Sum.OfColumn(p.Matrix, j, y);
            double bound = priced.Value > 0 ? p.Uppers[j] : p.Lowers[j];
            bool isResidual = double.IsInfinity(bound) || Math.Abs(priced.Value) <= priced.RoundingError;
            margin += isResidual ? 0 : -priced.Value * bound;
            residuals.Add(isResidual ? priced.Value : 0, priced.Terms);
        }

        return residuals.AreOutweighedBy(margin);
    }

    /// <summary>
    /// Whether the objective improves along a ray, which is first cleared of moves toward a bound, and no row is violated.
    /// </summary>
    private static bool ProvesUnbounded(LinearProgram p, double[] ray)
    {
        Sum gain = default;
        for (int j = 0; j < ray.Length; j++)
        {
            ray[j] = double.IsFinite(ray[j] > 0 ? p.Uppers[j] : p.Lowers[j]) ? 0 : ray[j];
            gain += -p.Sign * p.Costs[j] * ray[j];
        }

        RayResiduals residuals = default;
        Sum[] moves = Sum.OfRows(p.Matrix, ray);
        for (int i = 0; i < moves.Length; i++)
        {
            bool isHeld = !p.IsInCone(i) && double.IsFinite(moves[i].Value > 0 ? p.RowUppers[i] : p.RowLowers[i]);
            residuals.Add(isHeld ? moves[i].Value : 0, moves[i].Terms);
        }

        foreach (Cone cone in p.Cones)
        {
            Sum violation = Sum.Violation(cone.Kind, cone.Of(moves));
            residuals.Add(Math.Max(0, violation.Value), violation.Terms);
        }

        return residuals.AreOutweighedBy(gain);
    }

    /// <summary>
    /// An iterate is a ray plus a finite point, which shows as noise in the small entries. This scales the largest entry to 1
    /// and drops as many small ones as the proof can spare, in the caller's units or else in equilibrated ones. Null if no
    /// version proves anything.
    /// </summary>
    private static double[]? Sparsest(double[] iterate, Func<double[]> units, Func<double[], bool> proves) =>
        Sparsest(iterate, iterate, proves) ?? Sparsest(iterate, [.. iterate.Zip(units(), (value, unit) => value / unit)], proves);

    private static double[]? Sparsest(double[] iterate, double[] sizes, Func<double[], bool> proves)
    {
        static double Largest(double[] values) => values.Length == 0 ? 0 : values.Max(Math.Abs);
        (double largest, double largestSize, var ray) = (Largest(iterate), Largest(sizes), new double[iterate.Length]);
        foreach (double threshold in (ReadOnlySpan<double>)[1e-5, 1e-8, 1e-11, 0])
        {
            for (int k = 0; k < ray.Length; k++)
            {
                ray[k] = Math.Abs(sizes[k]) > threshold * largestSize ? iterate[k] / largest : 0;
            }

            // Rounding to single precision clears the last digits' noise from a ray of simple ratios.
            if (proves(ray) || (Array.ConvertAll(ray, value => (double)(float)value) is var rounded && proves(ray = rounded)))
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
