namespace NwDroEngine.Lp.Presolve;

/// <summary>What presolve left, as a minimisation, and the way back from its solutions to the original's.</summary>
internal sealed class Presolved
{
    private readonly List<Reduction> log;
    private readonly int rowCount, columnCount;

    /// <summary>The original index of each remaining row and column.</summary>
    private readonly int[] rows, columns;

    public Presolved(WorkingProgram work)
    {
        (log, rowCount, columnCount) = (work.Log, work.RowGone.Length, work.ColumnGone.Length);
        (rows, columns) = (Remaining(work.RowGone), Remaining(work.ColumnGone));
        int[] starts = new int[columns.Length + 1], next = new int[columnCount];
        for (int place = 0; place < columns.Length; place++)
        {
            next[columns[place]] = starts[place];
            starts[place + 1] = starts[place] + work.A.ColumnCounts[columns[place]];
        }

        var matrix = new SparseMatrix(rows.Length, starts, new int[starts[^1]], new double[starts[^1]]);
        for (int place = 0; place < rows.Length; place++)
        {
            foreach ((int j, double a) in work.A.Row(rows[place]))
            {
                matrix.Indices[next[j]] = place;
                matrix.Entries[next[j]++] = a;
            }
        }

        double[] rowUpper = Pick(work.RowUpper, rows);
        List<Cone> cones = [];
        foreach (Cone cone in work.Source.Cones.Where(cone => !work.RowGone[cone.FirstRow]))
        {
            cones.Add(cone with { FirstRow = Array.BinarySearch(rows, cone.FirstRow) });
            cones[^1].Of(rowUpper).Fill(double.PositiveInfinity);
        }

        Program = new LinearProgram(
            matrix, Pick(work.Cost, columns), (Pick(work.RowLower, rows), rowUpper),
            (Pick(work.Lower, columns), Pick(work.Upper, columns)))
        {
            Cones = cones,
        };
        Offset = work.Offset;
    }

    /// <summary>A program with nothing removed, which shares the original's matrix.</summary>
    public Presolved(LinearProgram p)
    {
        (log, rowCount, columnCount) = ([], p.RowCount, p.VariableCount);
        (rows, columns) = (Remaining(new bool[rowCount]), Remaining(new bool[columnCount]));
        double[] costs = p.Sign > 0 ? p.Costs : Array.ConvertAll(p.Costs, cost => -cost);
        Program = new LinearProgram(p.Matrix, costs, (p.RowLowers, p.RowUppers), (p.Lowers, p.Uppers)) { Cones = p.Cones };
    }

    public LinearProgram Program { get; }

    /// <summary>The cost of what was removed.</summary>
    public double Offset { get; }

    public (double[] X, double[] Y) Point(double[] x, double[] y)
    {
        Solution solution = Restore(x, y, isRay: false);
        return (solution.X, solution.Y);
    }

    public double[] PrimalRay(double[] x) => Restore(x, new double[rows.Length], isRay: true).X;

    public double[] DualRay(double[] y) => Restore(new double[columns.Length], y, isRay: true).Y;

    private static int[] Remaining(bool[] gone)
    {
        var remaining = new int[gone.AsSpan().Count(false)];
        for (int k = 0, count = 0; count < remaining.Length; k++)
        {
            remaining[count] = k;
            count += gone[k] ? 0 : 1;
        }

        return remaining;
    }

    private static double[] Pick(double[] values, int[] indices)
    {
        var picked = new double[indices.Length];
        for (int k = 0; k < picked.Length; k++)
        {
            picked[k] = values[indices[k]];
        }

        return picked;
    }

    private Solution Restore(double[] x, double[] y, bool isRay)
    {
        var solution = new Solution(rowCount, columnCount, isRay);
        double[] priced = new double[columns.Length];
        Program.ClipDuals(y);
        for (int place = 0; place < rows.Length; place++)
        {
            solution.Y[rows[place]] = y[place];
        }

        Program.Matrix.MultiplyTransposed(y, priced);
        for (int place = 0; place < columns.Length; place++)
        {
            solution.X[columns[place]] = Math.Clamp(
                x[place], solution.Constant(Program.Lowers[place]), solution.Constant(Program.Uppers[place]));
            solution.Z[columns[place]] = solution.Constant(Program.Costs[place]) - priced[place];
        }

        for (int k = log.Count - 1; k >= 0; k--)
        {
            log[k].Undo(solution);
        }

        return solution;
    }
}
