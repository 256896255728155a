namespace NwDroEngine.Lp.Tests.Solving;

/// <summary>Checks a result from the textbook definitions, sharing no code with the solver.</summary>
internal static class Verify
{
    /// <summary>The point is feasible, and its duals prove that nothing is better.</summary>
    public static void Optimal(LinearProgram p, LpResult result, double optimum, double tolerance = 1e-8)
    {
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Close.To(optimum, result.Objective, tolerance);
        Feasible(p, result.Values);
        double sign = p.Sense == ObjectiveSense.Maximize ? -1 : 1, bound = 0, size = 1 + Math.Abs(optimum);
        double[] priced = Transposed(p, result.Duals, a => a), sizes = Transposed(p, [.. result.Duals.Select(Math.Abs)], Math.Abs);
        for (int i = 0; i < p.RowCount; i++)
        {
            bound += result.Duals[i] == 0
                ? 0
                : result.Duals[i] * (sign * result.Duals[i] > 0 || p.IsInCone(i) ? p.RowLower[i] : p.RowUpper[i]);
        }

        InCones(p, i => sign * result.Duals[i], i => 1e-14 * Math.Abs(result.Duals[i]));

        for (int j = 0; j < p.VariableCount; j++)
        {
            double d = p.Objective[j] - priced[j], at = sign * d > 0 ? p.Lower[j] : p.Upper[j];
            bool isNegligible = Math.Abs(d) <= 1e-8 * (1 + Math.Abs(p.Objective[j]) + sizes[j]);
            Assert.Equal(d, result.ReducedCosts[j], 1e-12 * (1 + sizes[j]));
            Assert.True(isNegligible || double.IsFinite(at), $"The reduced cost {d} of variable {j} points at no bound.");
            bound += d * (isNegligible ? result.Values[j] : at);
        }

        Assert.Equal(optimum, bound + p.ObjectiveConstant, 10 * tolerance * size);
    }

    /// <summary>The rows force yᵀAx above all that the variables' bounds allow, and the conflict names just the rows used.</summary>
    public static void Infeasible(LinearProgram p, LpResult result)
    {
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        double[] priced = Transposed(p, result.Ray, a => a);
        double least = 0, greatest = 0, residual = 0;
        for (int i = 0; i < p.RowCount; i++)
        {
            least += result.Ray[i] == 0 ? 0 : result.Ray[i] * (result.Ray[i] > 0 || p.IsInCone(i) ? p.RowLower[i] : p.RowUpper[i]);
        }

        InCones(p, i => result.Ray[i], _ => 1e-14);

        for (int j = 0; j < p.VariableCount; j++)
        {
            double at = priced[j] > 0 ? p.Upper[j] : p.Lower[j];
            greatest += double.IsFinite(at) ? priced[j] * at : 0;
            residual = Math.Max(residual, double.IsFinite(at) ? 0 : Math.Abs(priced[j]));
        }

        Assert.True(least > greatest, $"The margin is {least - greatest}.");
        Assert.True(
            residual <= 1e-14 + (1e-7 * (least - greatest)),
            $"The residual {residual} is large beside the margin {least - greatest}.");
        Assert.Equal(
            Enumerable.Range(0, p.RowCount).Where(i => result.Ray[i] != 0 && !p.IsInCone(i)),
            result.Conflict.Where(b => b.IsRow && !b.IsCone).Select(b => b.Index));
    }

    /// <summary>The point is feasible, and stays so along a ray that improves the objective.</summary>
    public static void Unbounded(LinearProgram p, LpResult result)
    {
        Assert.Equal(SolveStatus.Unbounded, result.Status);
        Feasible(p, result.Values);
        double gain = 0;
        for (int j = 0; j < p.VariableCount; j++)
        {
            gain += (p.Sense == ObjectiveSense.Maximize ? 1 : -1) * p.Objective[j] * result.Ray[j];
            Assert.True(result.Ray[j] == 0 || double.IsInfinity(result.Ray[j] > 0 ? p.Upper[j] : p.Lower[j]));
        }

        Assert.True(gain > 0);
        double[] moves = Rows(p, result.Ray, a => a);
        for (int i = 0; i < p.RowCount; i++)
        {
            Assert.True(
                p.IsInCone(i) || Math.Abs(moves[i]) <= 1e-7 * gain || double.IsInfinity(moves[i] > 0 ? p.RowUpper[i] : p.RowLower[i]));
        }

        InCones(p, i => moves[i], _ => 1e-7 * gain);
    }

    private static void Feasible(LinearProgram p, IReadOnlyList<double> x)
    {
        double[] rows = Rows(p, x, a => a), sizes = Rows(p, [.. x.Select(Math.Abs)], Math.Abs);
        for (int j = 0; j < p.VariableCount; j++)
        {
            Assert.InRange(x[j], p.Lower[j], p.Upper[j]);
        }

        // Beyond the tolerance, only rounding is forgiven.
        double Slack(int i) => (2e-8 * (1 + Math.Abs(rows[i]))) + (1e-14 * sizes[i]);
        foreach (int i in Enumerable.Range(0, p.RowCount).Where(i => !p.IsInCone(i)))
        {
            Assert.InRange(rows[i], p.RowLower[i] - Slack(i), p.RowUpper[i] + Slack(i));
        }

        InCones(p, i => rows[i] - p.RowLower[i], Slack);
    }

    /// <summary>Each cone holds once its heads are raised by the sum of its rows' slacks.</summary>
    private static void InCones(LinearProgram p, Func<int, double> member, Func<int, double> slack) => Assert.All(p.Cones, cone =>
    {
        int[] rows = [.. Enumerable.Range(cone.FirstRow, cone.RowCount)];
        double[] heads = [.. rows.Take(cone.Kind == ConeKind.Rotated ? 2 : 1).Select(i => member(i) + rows.Sum(slack))];
        double squares = rows.Skip(heads.Length).Sum(i => member(i) * member(i));
        Assert.True(
            heads.Min() >= 0 && squares <= heads.Length * heads[0] * heads[^1], $"{squares} is outside {string.Join(", ", heads)}.");
    });

    private static IEnumerable<(int Row, int Column, double Value)> Entries(SparseMatrix a) =>
        Enumerable.Range(0, a.ColumnCount).SelectMany(
            j => Enumerable.Range(
                a.ColumnStarts[j], a.ColumnStarts[j + 1] - a.ColumnStarts[j]).Select(k => (a.RowIndices[k], j, a.Values[k])));

    private static double[] Rows(LinearProgram p, IReadOnlyList<double> x, Func<double, double> entry)
    {
        var sums = new double[p.RowCount];
        foreach ((int i, int j, double a) in Entries(p.Matrix))
        {
            sums[i] += entry(a) * x[j];
        }

        return sums;
    }

    private static double[] Transposed(LinearProgram p, IReadOnlyList<double> y, Func<double, double> entry)
    {
        var sums = new double[p.VariableCount];
        foreach ((int i, int j, double a) in Entries(p.Matrix))
        {
            sums[j] += entry(a) * y[i];
        }

        return sums;
    }
}
