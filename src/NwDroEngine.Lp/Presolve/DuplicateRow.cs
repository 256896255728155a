namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Of two parallel rows one stays, with the tighter bound on each side. The multiplier goes to the row whose bound binds.
/// </summary>
internal sealed class DuplicateRow(int kept, int other, double ratio, bool tookLower, bool tookUpper) : Reduction
{
    public static void Sweep(WorkingProgram work) =>
        Parallels.Find(work.A, ofRows: true, (kept, other, ratio) => Merge(work, kept, other, ratio));

    public override void Undo(Solution solution)
    {
        if (solution.Y[kept] > 0 ? tookLower : tookUpper)
        {
            (solution.Y[other], solution.Y[kept]) = (solution.Y[kept] / ratio, 0);
        }
    }

    private static void Merge(WorkingProgram work, int kept, int other, double ratio)
    {
        if (work.Source.IsInCone(kept) || work.Source.IsInCone(other))
        {
            return;
        }

        (double lower, double upper) = Activity.Scale(1 / ratio, work.RowLower[other], work.RowUpper[other]);
        bool tookLower = lower > work.RowLower[kept], tookUpper = upper < work.RowUpper[kept];
        (lower, upper) = (Math.Max(lower, work.RowLower[kept]), Math.Min(upper, work.RowUpper[kept]));
        work.RowNoise[kept] = Math.Max(work.RowNoise[kept], work.RowNoise[other] / Math.Abs(ratio));
        double tolerance = work.Tolerance(kept, Math.Min(Math.Abs(lower), Math.Abs(upper)));
        if (lower - upper <= tolerance)
        {
            work.Log.Add(new DuplicateRow(kept, other, ratio, tookLower, tookUpper));
            work.SetRowBounds(kept, lower, upper - lower <= tolerance ? lower : upper);
            work.RemoveRow(other);
        }
    }
}
