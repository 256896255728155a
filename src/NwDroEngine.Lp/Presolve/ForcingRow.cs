namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// A row that its variables can meet only at one extreme fixes them all. Its multiplier is then the least that gives each
/// reduced cost the sign of the bound it was fixed at.
/// </summary>
internal sealed class ForcingRow(int i, Term[] row, double side) : Reduction
{
    /// <summary>
    /// Fixes the variables of a forcing row, or drops the sides that they cannot violate. Empty rows go this way too.
    /// </summary>
    public static void Examine(WorkingProgram work, int i)
    {
        Activity activity = work.Activities[i] = new Activity(work, i);
        double lower = work.RowLower[i], upper = work.RowUpper[i];
        double below = work.Tolerance(i, activity.LeastSize), above = work.Tolerance(i, activity.GreatestSize);
        bool needsLower = activity.Least < lower - below, needsUpper = activity.Greatest > upper + above;
        if (!needsLower && !needsUpper)
        {
            work.RemoveRow(i);
        }
        else if (Math.Abs(activity.Greatest - lower) <= above)
        {
            Force(work, i, side: 1);
        }
        else if (Math.Abs(activity.Least - upper) <= below)
        {
            Force(work, i, side: -1);
        }
        else if (lower < upper && double.IsFinite(upper - lower) && needsLower != needsUpper)
        {
            work.SetRowBounds(i, needsLower ? lower : double.NegativeInfinity, needsUpper ? upper : double.PositiveInfinity);
        }
    }

    public override void Undo(Solution solution)
    {
        double multiplier = 0;
        foreach ((int j, double a) in row)
        {
            multiplier = Math.Max(multiplier, side * solution.Z[j] / a);
        }

        solution.Shift(i, row, side * multiplier);
    }

    private static void Force(WorkingProgram work, int i, double side)
    {
        Term[] row = work.A.Row(i).ToArray();
        work.Log.Add(new ForcingRow(i, row, side));
        work.RemoveRow(i);
        foreach ((int j, double a) in row)
        {
            FixedColumn.Apply(work, j, side * a > 0 ? work.Upper[j] : work.Lower[j]);
        }
    }
}
