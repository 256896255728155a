namespace NwDroEngine.Lp.Solving;

/// <summary>What a side program found.</summary>
/// <param name="Point">The least infeasible point, if one was sought and found.</param>
/// <param name="Certificate">A checked proof of infeasibility, or a checked ray.</param>
/// <param name="IsSuspect">Whether the side program's optimum says that there is a certificate, even if none passed its check.</param>
internal readonly record struct SideResult(double[]? Point, double[]? Certificate, bool IsSuspect);

/// <summary>
/// Simpler programs whose solutions settle a question about the caller's. They serve where a diverging
/// iterate gives an inexact answer, or none.
/// </summary>
internal static class SidePrograms
{
    // An optimum of a side program this far from zero is more than its error.
    private const double Significant = 5e-7;

    /// <summary>
    /// Relaxes rows by the least t that makes them feasible, each by t times an irregular weight. If t is positive the dual
    /// optimum is a certificate; it is also a vertex, and so uses an irreducible set of rows (Gleeson and Ryan).
    /// </summary>
    /// <param name="p">The program.</param>
    /// <param name="within">A certificate whose rows and sides are the only ones to use, or null for all.</param>
    /// <param name="budget">The limits of the solve.</param>
    public static SideResult LeastViolation(LinearProgram p, double[]? within, Budget budget)
    {
        int n = p.VariableCount;
        SparseMatrix byRow = p.Matrix.Transpose();
        var scaling = Equilibration.Quick(p, []);
        List<int> rows = [], starts = [0], indices = [];
        List<double> entries = [], lower = [], upper = [];
        void AddRow(int i, bool isLower, double relaxation)
        {
            indices.AddRange(byRow.RowsOf(i));
            entries.AddRange(byRow.ValuesOf(i));
            if (relaxation != 0)
            {
                indices.Add(n);
                entries.Add(isLower ? relaxation : -relaxation);
            }

            starts.Add(indices.Count);
            rows.Add(i);
            lower.Add(isLower ? p.RowLowers[i] : double.NegativeInfinity);
            upper.Add(isLower ? double.PositiveInfinity : p.RowUppers[i]);
        }

        // Multiples of the golden ratio spread evenly and never repeat.
        double Weight(int side) => scaling.Primal / scaling.Rows[side / 2] * (1 + (side * 0.6180339887498949 % 1));
        for (int side = 0; side < 2 * p.RowCount; side++)
        {
            (int i, bool isLower) = (side / 2, side % 2 == 0);
            if (!p.IsInCone(i) && double.IsFinite(isLower ? p.RowLowers[i] : p.RowUppers[i])
                && (within is null || (isLower ? within[i] > 0 : within[i] < 0)))
            {
                AddRow(i, isLower, Weight(side));
            }
        }

        List<Cone> cones = [];
        foreach (Cone cone in p.Cones.Where(cone => within is null || cone.Of(within).IndexOfAnyExcept(0) >= 0))
        {
            cones.Add(cone with { FirstRow = rows.Count });
            for (int i = cone.FirstRow; i < cone.End; i++)
            {
                AddRow(i, isLower: true, i < cone.FirstRow + cone.Heads ? Weight(2 * i) : 0);
            }
        }

        SparseMatrix matrix = new SparseMatrix(n + 1, [.. starts], [.. indices], [.. entries]).Transpose();
        LpResult least = Solve(
            new(matrix, [.. new double[n], 1], [.. lower], [.. upper], [.. p.Lowers, 0], [.. p.Uppers, double.PositiveInfinity])
            {
                Cones = cones,
            },
            budget);
        var y = new double[p.RowCount];
        for (int k = 0; k < least.Duals.Count; k++)
        {
            y[rows[k]] += least.Duals[k];
        }

        return new SideResult(
            least.Values.Count == 0 ? null : [.. least.Values.Take(n)], Rays.Infeasibility(p, y),
            least is { Status: SolveStatus.Optimal, Objective: > Significant });
    }

    /// <summary>A feasible point or a certificate, from the constraints alone.</summary>
    public static SideResult AnyPoint(LinearProgram p, Budget budget)
    {
        LpResult found = Solve(
            new(p.Matrix, new double[p.VariableCount], p.RowLower, p.RowUpper, p.Lower, p.Upper) { Cones = p.Cones }, budget);
        bool isInfeasible = found.Status == SolveStatus.Infeasible;
        return new SideResult(found.Values.Count == 0 ? null : [.. found.Values], isInfeasible ? [.. found.Ray] : null, isInfeasible);
    }

    /// <summary>The best direction in the unit box along which no bound is ever met, if it is a checked ray.</summary>
    public static SideResult SteepestRay(LinearProgram p, Budget budget)
    {
        static double[] Recession(double[] bounds, double open) =>
            [.. bounds.Select(bound => double.IsFinite(bound) ? 0 : Math.CopySign(open, bound))];
        var directions = new LinearProgram(
            p.Matrix, p.Costs, Recession(p.RowLowers, double.PositiveInfinity), Recession(p.RowUppers, double.PositiveInfinity),
                Recession(p.Lowers, 1), Recession(p.Uppers, 1))
        {
            Sense = p.Sense,
            Cones = p.Cones,
        };
        LpResult steepest = Solve(directions, budget);
        double terms = steepest.Values.Zip(p.Costs, (move, cost) => Math.Abs(move * cost)).Sum();
        return new SideResult(
            Point: null, steepest.Values.Count == 0 ? null : Rays.Unboundedness(p, [.. steepest.Values]),
            steepest.Status == SolveStatus.Optimal && -p.Sign * steepest.Objective > Significant * (1 + terms));
    }

    /// <summary>
    /// A certificate's check is strict, so the solve aims well past the usual tolerance and takes the best point it gets.
    /// </summary>
    private static LpResult Solve(LinearProgram side, Budget budget) =>
        new Attempts(side, budget.ForSideProblem(tolerance: 1e-11, iterations: 300)).Run();
}
