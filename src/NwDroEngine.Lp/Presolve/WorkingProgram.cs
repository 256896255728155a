namespace NwDroEngine.Lp.Presolve;

/// <summary>The minimisation while presolve works on it, with the edits that all rules share and the log of what was done.</summary>
internal sealed class WorkingProgram
{
    /// <summary>
    /// Two numbers this close, as a share of the terms behind them, are taken as equal. No tolerance here is absolute.
    /// </summary>
    public const double RelativeTolerance = 1e-11;

    /// <summary>
    /// The program as given. A row of a cone has its apex for both bounds here, so that it holds its variables both ways and its
    /// multiplier has either sign. Rules may change its entries by substitution, but never draw on it.
    /// </summary>
    public readonly LinearProgram Source;

    public readonly LinkedMatrix A;
    public readonly double[] Cost, Lower, Upper, RowLower, RowUpper;

    /// <summary>The largest term that has been moved into each row's bounds, which sets their rounding error.</summary>
    public readonly double[] RowNoise;

    public readonly bool[] RowGone, ColumnGone;

    /// <summary>What has changed since the rules last looked at it.</summary>
    public readonly bool[] RowChanged, ColumnChanged;

    /// <summary>Each row's range over the variable bounds; current unless the row has changed.</summary>
    public readonly Activity[] Activities;

    public WorkingProgram(LinearProgram p)
    {
        int m = p.RowCount, n = p.VariableCount;
        (Source, A) = (p, new LinkedMatrix(p.Matrix));
        (Cost, Lower, Upper, RowLower, RowUpper) = ([.. p.Costs], [.. p.Lowers], [.. p.Uppers], [.. p.RowLowers], [.. p.RowUppers]);
        for (int j = 0; j < n; j++)
        {
            Cost[j] *= p.Sign;
        }

        foreach (Cone cone in p.Cones)
        {
            cone.Of(RowLower).CopyTo(cone.Of(RowUpper));
        }

        (RowNoise, Activities) = (new double[m], new Activity[m]);
        (RowGone, RowChanged, ColumnGone, ColumnChanged) = (new bool[m], new bool[m], new bool[n], new bool[n]);
        Array.Fill(RowChanged, true);
        Array.Fill(ColumnChanged, true);
    }

    public List<Reduction> Log { get; } = [];

    /// <summary>The cost of all that has been removed.</summary>
    public double Offset { get; set; }

    /// <summary>How many rows and columns have gone.</summary>
    public int Removed { get; private set; }

    public bool IsEquality(int i) => RowLower[i] == RowUpper[i] && !Source.IsInCone(i);

    /// <summary>The rounding error to allow in comparing a sum with terms of this size against row i's bounds.</summary>
    public double Tolerance(int i, double size) => double.IsFinite(RowNoise[i] + size) ? RelativeTolerance * (RowNoise[i] + size) : 0;

    /// <summary>Drops a row, whose multiplier stays zero unless a logged step says otherwise.</summary>
    public void RemoveRow(int i)
    {
        TouchColumnsOf(i);
        A.ClearRow(i);
        RowGone[i] = true;
        Removed++;
    }

    public void RemoveColumn(int j)
    {
        TouchRowsOf(j);
        A.ClearColumn(j);
        ColumnGone[j] = true;
        Removed++;
    }

    /// <summary>Moves a constant term out of a row and into its bounds.</summary>
    public void MoveToBounds(int i, double term)
    {
        RowNoise[i] = Math.Max(RowNoise[i], Math.Abs(term));
        (RowLower[i], RowUpper[i]) = (Difference(RowLower[i], term, RowNoise[i]), Difference(RowUpper[i], term, RowNoise[i]));
    }

    /// <summary>
    /// a − b, or zero if that is only the rounding error of terms of this size. Left in, it would pass for a tiny unit.
    /// </summary>
    public static double Difference(double a, double b, double size) => Math.Abs(a - b) <= 1e-14 * size ? 0 : a - b;

    public void SetBounds(int j, double lower, double upper)
    {
        (Lower[j], Upper[j], ColumnChanged[j]) = (lower, upper, true);
        TouchRowsOf(j);
    }

    public void SetRowBounds(int i, double lower, double upper)
    {
        (RowLower[i], RowUpper[i], RowChanged[i]) = (lower, upper, true);
        TouchColumnsOf(i);
    }

    public void TouchColumnsOf(int i)
    {
        foreach (Term term in A.Row(i))
        {
            ColumnChanged[term.Index] = true;
        }
    }

    private void TouchRowsOf(int j)
    {
        foreach (Term term in A.Column(j))
        {
            RowChanged[term.Index] = true;
        }
    }
}
