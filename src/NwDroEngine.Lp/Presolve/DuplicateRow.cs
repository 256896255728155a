namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Of two parallel rows one stays, with the tighter bound on each side. The multiplier goes to the row whose bound binds.
/// </summary>
internal sealed class DuplicateRow(int kept, int other, double ratio, bool tookLower, bool tookUpper) : Reduction
{
    public static void Sweep(Draft draft) =>
        Parallels.Find(draft.A, ofRows: true, (kept, other, ratio) => Merge(draft, kept, other, ratio));

    public override void Undo(Solution solution)
    {
        if (solution.Y[kept] > 0 ? tookLower : tookUpper)
        {
            (solution.Y[other], solution.Y[kept]) = (solution.Y[kept] / ratio, 0);
        }
    }

    private static void Merge(Draft draft, int kept, int other, double ratio)
    {
        (double lower, double upper) = Activity.Scale(1 / ratio, draft.RowLower[other], draft.RowUpper[other]);
        bool tookLower = lower > draft.RowLower[kept], tookUpper = upper < draft.RowUpper[kept];
        (lower, upper) = (Math.Max(lower, draft.RowLower[kept]), Math.Min(upper, draft.RowUpper[kept]));
        draft.RowNoise[kept] = Math.Max(draft.RowNoise[kept], draft.RowNoise[other] / Math.Abs(ratio));
        double tolerance = draft.Tolerance(kept, Math.Min(Math.Abs(lower), Math.Abs(upper)));
        if (lower - upper <= tolerance)
        {
            draft.Log.Add(new DuplicateRow(kept, other, ratio, tookLower, tookUpper));
            draft.SetRowBounds(kept, lower, upper - lower <= tolerance ? lower : upper);
            draft.RemoveRow(other);
        }
    }
}
