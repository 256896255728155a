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
    public static void Examine(Draft draft, int i)
    {
        Activity activity = draft.Activities[i] = new Activity(draft, i);
        double lower = draft.RowLower[i], upper = draft.RowUpper[i];
        double below = draft.Tolerance(i, activity.LeastSize), above = draft.Tolerance(i, activity.GreatestSize);
        bool needsLower = activity.Least < lower - below, needsUpper = activity.Greatest > upper + above;
        if (!needsLower && !needsUpper)
        {
            draft.RemoveRow(i);
        }
        else if (Math.Abs(activity.Greatest - lower) <= above)
        {
            Force(draft, i, side: 1);
        }
        else if (Math.Abs(activity.Least - upper) <= below)
        {
            Force(draft, i, side: -1);
        }
        else if (lower < upper && double.IsFinite(upper - lower) && needsLower != needsUpper)
        {
            draft.SetRowBounds(i, needsLower ? lower : double.NegativeInfinity, needsUpper ? upper : double.PositiveInfinity);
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

    private static void Force(Draft draft, int i, double side)
    {
        Term[] row = draft.A.Row(i).ToArray();
        draft.Log.Add(new ForcingRow(i, row, side));
        draft.RemoveRow(i);
        foreach ((int j, double a) in row)
        {
            FixedColumn.Apply(draft, j, side * a > 0 ? draft.Upper[j] : draft.Lower[j]);
        }
    }
}
