namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Bounds that a variable takes over from a row. If one of them turns out to bind, its multiplier belongs to that row.
/// </summary>
internal sealed class ImpliedBounds(int i, Term[] row, Term variable, bool tookLower, bool tookUpper) : Reduction
{
    /// <summary>A row with one entry is a pair of bounds.</summary>
    public static void FromSingleton(Draft draft, int i)
    {
        if (TryApply(draft, i, draft.A.Row(i).First, draft.RowLower[i], draft.RowUpper[i]))
        {
            draft.RemoveRow(i);
        }
    }

    /// <summary>Imposes low ≤ a·x ≤ high. Bounds that would cross are left for the iteration, which can prove the conflict.</summary>
    public static bool TryApply(Draft draft, int i, Term variable, double low, double high)
    {
        (int j, double a) = variable;
        (double lower, double upper) = a > 0 ? (low / a, high / a) : (high / a, low / a);
        bool tookLower = lower > draft.Lower[j], tookUpper = upper < draft.Upper[j];
        (lower, upper) = (Math.Max(lower, draft.Lower[j]), Math.Min(upper, draft.Upper[j]));
        double tolerance = draft.Tolerance(i, Math.Abs(a) * Math.Min(Math.Abs(lower), Math.Abs(upper))) / Math.Abs(a);
        if (!(lower - upper <= tolerance && double.IsFinite(tolerance)))
        {
            return false;
        }

        if (tookLower || tookUpper)
        {
            bool meet = upper - lower <= tolerance;
            draft.SetBounds(j, meet && tookLower ? upper : lower, meet && !tookLower ? lower : upper);
            draft.Log.Add(new ImpliedBounds(i, draft.A.Row(i).ToArray(), variable, tookLower, tookUpper));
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
