namespace NwDroEngine.Lp.Solving;

/// <summary>Turns a diverging iterate into a clean certificate, and checks it on the caller's own program.</summary>
internal static class Rays
{
    /// <summary>A checked proof of infeasibility from these row multipliers, or null.</summary>
    public static double[]? Infeasibility(LinearProgram program, double[] y)
    {
        Lazy<Equilibration> units = new(() => Equilibration.Thorough(program, []));
        return Sparsest(y, () => units.Value.Rows, ray => ProvesInfeasible(program, ray, units));
    }

    /// <summary>A checked improving ray from these variables, or null.</summary>
    public static double[]? Unboundedness(LinearProgram program, double[] x)
    {
        Lazy<Equilibration> units = new(() => Equilibration.Thorough(program, []));
        return Sparsest(x, () => units.Value.Columns, ray => ProvesUnbounded(program, ray, units));
    }

    /// <summary>
    /// Whether y proves that no point is feasible: the least yᵀr over the row bounds exceeds the greatest (Aᵀy)ᵀx over the
    /// variable bounds. An entry of Aᵀy that points at no bound is a residual, and must be negligible beside that margin. So
    /// is one that is only rounding error, which a far bound would magnify.
    /// </summary>
    private static bool ProvesInfeasible(LinearProgram p, double[] y, Lazy<Equilibration> units)
    {
        p.ClipDuals(y);
        Sum margin = default;
        for (int i = 0; i < y.Length; i++)
        {
            margin += y[i] == 0 ? 0 : y[i] * p.PricedBound(i, y[i]);
        }

        RayResiduals residuals = default;
        foreach (Cone cone in p.Cones)
        {
            residuals.AddCone(Sum.Violation(cone.Kind, Array.ConvertAll(cone.Of(y).ToArray(), value => default(Sum) + value)));
        }

        double largestBound = 0;
        for (int j = 0; j < p.VariableCount; j++)
        {
            Sum priced = Sum.OfColumn(p.Matrix, j, y);
            double bound = priced.Value > 0 ? p.Uppers[j] : p.Lowers[j];
            bool isResidual = double.IsInfinity(bound) || Math.Abs(priced.Value) <= priced.RoundingError;
            margin += isResidual ? 0 : -priced.Value * bound;
            residuals.Add(isResidual ? priced.Value : 0, priced.Terms);
            largestBound = isResidual || p.Cones.Count == 0
                ? largestBound
                : Math.Max(largestBound, Math.Abs(bound) / units.Value.Columns[j]);
        }

        return residuals.AreOutweighedBy(margin, () => Norms(y, i => p.PricedBound(i, y[i]), units.Value.Rows, largestBound));
    }

    /// <summary>
    /// Whether the objective improves along a ray, which is first cleared of moves toward a bound, and no row is violated.
    /// </summary>
    private static bool ProvesUnbounded(LinearProgram p, double[] ray, Lazy<Equilibration> units)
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
            residuals.AddCone(Sum.Violation(cone.Kind, cone.Of(moves)));
        }

        return residuals.AreOutweighedBy(gain, () => Norms(ray, j => p.Costs[j], units.Value.Columns, 0));
    }

    /// <summary>
    /// In equilibrated units, a ray's largest entry times the largest datum that it meets, or a given one if larger.
    /// </summary>
    private static double Norms(double[] ray, Func<int, double> data, double[] units, double largestDatum)
    {
        double largest = 0;
        foreach (int k in Enumerable.Range(0, ray.Length).Where(k => ray[k] != 0))
        {
            (largest, largestDatum) =
                (Math.Max(largest, Math.Abs(ray[k]) / units[k]), Math.Max(largestDatum, Math.Abs(data(k)) * units[k]));
        }

        return largest * largestDatum;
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
