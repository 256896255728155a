namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Bounds that a variable takes over from a row. If one of them turns out to bind, its multiplier belongs to that row.
/// </summary>
internal sealed class ImpliedBounds(int i, Term[] row, Term variable, bool tookLower, bool tookUpper) : Reduction
{
    /// <summary>A row with one entry is a pair of bounds.</summary>
    public static void FromSingleton(WorkingProgram work, int i)
    {
        if (TryApply(work, i, work.A.Row(i).First, work.RowLower[i], work.RowUpper[i]))
        {
            work.RemoveRow(i);
        }
    }

    /// <summary>Imposes low ≤ a·x ≤ high. Bounds that would cross are left for the iteration, which can prove the conflict.</summary>
    public static bool TryApply(WorkingProgram work, int i, Term variable, double low, double high)
    {
        (int j, double a) = variable;
        (double lower, double upper) = a > 0 ? (low / a, high / a) : (high / a, low / a);
        bool tookLower = lower > work.Lower[j], tookUpper = upper < work.Upper[j];
        (lower, upper) = (Math.Max(lower, work.Lower[j]), Math.Min(upper, work.Upper[j]));
        double tolerance = work.Tolerance(i, Math.Abs(a) * Math.Min(Math.Abs(lower), Math.Abs(upper))) / Math.Abs(a);
        if (!(lower - upper <= tolerance && double.IsFinite(tolerance)))
        {
            return false;
        }

        if (tookLower || tookUpper)
        {
            bool meet = upper - lower <= tolerance;
            work.SetBounds(j, meet && tookLower ? upper : lower, meet && !tookLower ? lower : upper);
            work.Log.Add(new ImpliedBounds(i, work.A.Row(i).ToArray(), variable, tookLower, tookUpper));
        }

        return true;
    }

    public override void Undo(Solution solution)
    {
        double z = solution.Z[variable.Index];
        if (z > 0 ? tookLower : tookUpper)
        {
            solution.Shift(i, row, z / variable.Value);
        }
    }
}
