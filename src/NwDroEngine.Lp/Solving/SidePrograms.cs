namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Simpler programs whose solutions settle a question about the caller's. They serve where a diverging
/// iterate gives a blurred answer, or none.
/// </summary>
internal static class SidePrograms
{
    /// <summary>
    /// Relaxes rows by the least t that makes them feasible, each by t times an irregular weight. If t is positive the dual
    /// optimum is a certificate; it is also a vertex, and so uses an irreducible set of rows (Gleeson and Ryan).
    /// </summary>
    /// <param name="p">The program.</param>
    /// <param name="within">A certificate whose rows and sides are the only ones to use, or null for all.</param>
    /// <param name="budget">The limits of the solve.</param>
    /// <returns>The least infeasible point, if one was found, and a checked certificate, if there is one.</returns>
    public static (double[]? Point, double[]? Certificate) LeastViolation(LinearProgram p, double[]? within, Budget budget)
    {
        int n = p.VariableCount;
        SparseMatrix byRow = p.Matrix.Transpose();
        var scaling = new Scaling(p);
        List<int> rows = [], starts = [0], indices = [];
        List<double> entries = [], lower = [], upper = [];
        for (int k = 0; k < 2 * p.RowCount; k++)
        {
            (int i, bool isLower) = (k / 2, k % 2 == 0);
            if (double.IsInfinity(isLower ? p.RowLowers[i] : p.RowUppers[i])
                || (within is not null && !(isLower ? within[i] > 0 : within[i] < 0)))
            {
                continue;
            }

            // Multiples of the golden ratio spread evenly and never repeat.
            double size = scaling.Primal / scaling.Rows[i];
            indices.AddRange([.. byRow.RowsOf(i), n]);
            entries.AddRange([.. byRow.ValuesOf(i), (isLower ? size : -size) * (1 + (k * 0.6180339887498949 % 1))]);
            starts.Add(indices.Count);
            rows.Add(i);
            lower.Add(isLower ? p.RowLowers[i] : double.NegativeInfinity);
            upper.Add(isLower ? double.PositiveInfinity : p.RowUppers[i]);
        }

        SparseMatrix matrix = new SparseMatrix(n + 1, [.. starts], [.. indices], [.. entries]).Transpose();
        LpResult least = Solve(
            new(matrix, [.. new double[n], 1], [.. lower], [.. upper], [.. p.Lowers, 0], [.. p.Uppers, double.PositiveInfinity]),
            budget);
        var y = new double[p.RowCount];
        for (int k = 0; k < least.Duals.Count; k++)
        {
            y[rows[k]] += least.Duals[k];
        }

        return (least.Values.Count == 0 ? null : [.. least.Values.Take(n)], Rays.Infeasibility(p, y));
    }

    /// <summary>A feasible point or a certificate, from the constraints alone.</summary>
    public static (double[]? Point, double[]? Certificate) AnyPoint(LinearProgram p, Budget budget)
    {
        LpResult found = Solve(new(p.Matrix, new double[p.VariableCount], p.RowLower, p.RowUpper, p.Lower, p.Upper), budget);
        return (found.Values.Count == 0 ? null : [.. found.Values], found.Status == SolveStatus.Infeasible ? [.. found.Ray] : null);
    }

    /// <summary>The best direction in the unit box along which no bound is ever met, if it is a checked ray.</summary>
    public static double[]? SteepestRay(LinearProgram p, Budget budget)
    {
        static double[] Cone(double[] bounds, double open) =>
            [.. bounds.Select(bound => double.IsFinite(bound) ? 0 : Math.CopySign(open, bound))];
        var cone = new LinearProgram(
            p.Matrix, p.Costs, Cone(p.RowLowers, double.PositiveInfinity), Cone(p.RowUppers, double.PositiveInfinity),
                Cone(p.Lowers, 1), Cone(p.Uppers, 1))
        {
            Sense = p.Sense,
        };
        IReadOnlyList<double> direction = Solve(cone, budget).Values;
        return direction.Count == 0 ? null : Rays.Unboundedness(p, [.. direction]);
    }

    /// <summary>
    /// A certificate's check is strict, so the solve aims well past the usual tolerance and takes the best point it gets.
    /// </summary>
    private static LpResult Solve(LinearProgram side, Budget budget) =>
        new Attempts(side, budget.ForSideProblem(tolerance: 1e-11, iterations: 200), mayConsult: false).Run();
}
