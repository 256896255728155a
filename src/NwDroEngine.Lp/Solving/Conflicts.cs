using System.Numerics.Tensors;

namespace NwDroEngine.Lp.Solving;

/// <summary>Explains infeasibility by a few bounds that cannot all hold.</summary>
internal static class Conflicts
{
    private const int NamedInReason = 8;

    /// <summary>The result for a row or variable whose own bounds admit no value, if there is one.</summary>
    public static LpResult? FindCrossedBounds(LinearProgram p)
    {
        static bool Crosses(double lower, double upper) => lower > upper || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper);
        static LpResult Pair(bool isRow, int index, string name) =>
            new() { Status = SolveStatus.Infeasible, Conflict = [new(isRow, index, name, IsUpper: false), new(isRow, index, name, IsUpper: true)] };

        for (int j = 0; j < p.VariableCount; j++)
        {
            if (Crosses(p.Lowers[j], p.Uppers[j]))
            {
                return Pair(isRow: false, j, p.VariableNames[j]);
            }
        }

        for (int i = 0; i < p.RowCount; i++)
        {
            if (Crosses(p.RowLowers[i], p.RowUppers[i]))
            {
                return Pair(isRow: true, i, p.RowNames[i]);
            }
        }

        return null;
    }

    /// <summary>Narrows an infeasible result's certificate, and names the bounds that it uses.</summary>
    public static LpResult Explain(LinearProgram p, LpResult result, Budget budget)
    {
        if (result.Ray.Count > 0)
        {
            double[] ray = [.. result.Ray];
            ray = Narrow(p, ray, budget) ?? ray;
            result = result with { Ray = ray, Conflict = BoundsOf(p, ray) };
        }

        int more = result.Conflict.Count - NamedInReason;
        string named = string.Join(", ", result.Conflict.Take(NamedInReason));
        return result with { Reason = $"These cannot all hold: {named}{(more > 0 ? $" and {more} more" : "")}." };
    }

    /// <summary>
    /// An interior-point certificate blends every conflict there is. Its rows are relaxed by the least t that makes them
    /// feasible, each by t times an irregular weight: the dual optimum is then a vertex, and so uses an irreducible set of rows
    /// (Gleeson and Ryan). Null if that certificate fails its check or the budget ends.
    /// </summary>
    private static double[]? Narrow(LinearProgram p, double[] ray, Budget budget)
    {
        int[] rows = [.. Enumerable.Range(0, ray.Length).Where(i => ray[i] != 0)];
        if (rows.Length == 1)
        {
            return null;
        }

        int n = p.VariableCount;
        SparseMatrix byRow = p.Matrix.Transpose();
        List<int> starts = [0], indices = [];
        List<double> entries = [];
        foreach (int i in rows)
        {
            // Multiples of the golden ratio spread evenly and never repeat.
            double size = byRow.CountOf(i) == 0 ? 1 : Math.Abs(TensorPrimitives.MaxMagnitude(byRow.ValuesOf(i)));
            indices.AddRange(byRow.RowsOf(i));
            entries.AddRange(byRow.ValuesOf(i));
            indices.Add(n);
            entries.Add(Math.CopySign(size * (1 + (i * 0.6180339887498949 % 1)), ray[i]));
            starts.Add(indices.Count);
        }

        var relaxed = new LinearProgram(
            new SparseMatrix(n + 1, [.. starts], [.. indices], [.. entries]).Transpose(),
            [.. new double[n], 1],
            [.. rows.Select(i => ray[i] > 0 ? p.RowLowers[i] : double.NegativeInfinity)],
            [.. rows.Select(i => ray[i] < 0 ? p.RowUppers[i] : double.PositiveInfinity)],
            [.. p.Lowers, 0],
            [.. p.Uppers, double.PositiveInfinity]);
        LpResult least = new Solver(relaxed, budget.ForSideProblem(tolerance: 1e-11, iterations: 100)).Run();
        var narrowed = new double[ray.Length];
        for (int k = 0; k < least.Duals.Count; k++)
        {
            narrowed[rows[k]] = least.Duals[k];
        }

        return Rays.Sparsest(narrowed, y => Check.ProvesInfeasible(p, y, Rays.Tolerance));
    }

    private static List<ConflictBound> BoundsOf(LinearProgram p, double[] ray)
    {
        List<ConflictBound> bounds = [];
        for (int i = 0; i < ray.Length; i++)
        {
            if (ray[i] != 0)
            {
                bounds.Add(new ConflictBound(IsRow: true, i, p.RowNames[i], IsUpper: ray[i] < 0));
            }
        }

        for (int j = 0; j < p.VariableCount; j++)
        {
            (double priced, double size) = Check.Price(p.Matrix, j, ray);
            if (Math.Abs(priced) > Rays.Tolerance * size && double.IsFinite(priced > 0 ? p.Uppers[j] : p.Lowers[j]))
            {
                bounds.Add(new ConflictBound(IsRow: false, j, p.VariableNames[j], IsUpper: priced > 0));
            }
        }

        return bounds;
    }
}
