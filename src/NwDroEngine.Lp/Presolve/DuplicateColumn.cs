namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Parallel columns act only through xₖₑₚₜ + ratio·xₒₜₕₑᵣ. If their costs are in the same ratio they merge into that sum;
/// if not, and the cheaper one can grow without limit, the dearer one rests at a bound.
/// </summary>
internal sealed class DuplicateColumn(
    int kept, int other, double ratio, (double Lower, double Upper) keptBounds, (double Lower, double Upper) otherBounds)
    : Reduction
{
    public static void Sweep(WorkingProgram work) =>
        Parallels.Find(work.A, ofRows: false, (kept, other, ratio) => Merge(work, kept, other, ratio));

    public override void Undo(Solution solution)
    {
        // The other variable starts nearest zero, and moves only by what the kept one cannot take.
        double sum = solution.X[kept];
        double start = Math.Clamp(0, solution.Constant(otherBounds.Lower), solution.Constant(otherBounds.Upper)),
            rest = sum - (ratio * start);
        solution.X[kept] = Math.Clamp(rest, solution.Constant(keptBounds.Lower), solution.Constant(keptBounds.Upper));
        solution.X[other] = start + ((rest - solution.X[kept]) / ratio);
        solution.Z[other] = ratio * solution.Z[kept];
    }

    private static void Merge(WorkingProgram work, int kept, int other, double ratio)
    {
        double excess = work.Cost[other] - (ratio * work.Cost[kept]);
        if (Math.Abs(excess) > 1e-15 * Math.Abs(work.Cost[other]))
        {
            _ = TryDominate(work, kept, other, ratio, excess) || TryDominate(work, other, kept, 1 / ratio, -excess / ratio);
            return;
        }

        // A huge bound would swallow the other in the sum.
        (double low, double high) = Activity.Scale(ratio, work.Lower[other], work.Upper[other]);
        if (AddsExactly(work.Lower[kept], low) && AddsExactly(work.Upper[kept], high))
        {
            work.Log.Add(
                new DuplicateColumn(
                    kept, other, ratio, (work.Lower[kept], work.Upper[kept]), (work.Lower[other], work.Upper[other])));
            work.SetBounds(kept, work.Lower[kept] + low, work.Upper[kept] + high);
            work.RemoveColumn(other);
        }
    }

    private static bool AddsExactly(double a, double b) =>
        !double.IsFinite(a + b) || Math.Abs(a + b - a - b) + Math.Abs(a + b - b - a) <= 1e-9 * Math.Min(Math.Abs(a), Math.Abs(b));

    /// <summary>
    /// The dear column's reduced cost is ratio·(the cheap one's) + excess, and a missing bound fixes the cheap one's sign.
    /// </summary>
    private static bool TryDominate(WorkingProgram work, int cheap, int dear, double ratio, double excess) =>
        double.IsInfinity((ratio > 0) == (excess > 0) ? work.Upper[cheap] : work.Lower[cheap])
        && DominatedColumns.TryFix(work, dear, excess > 0 ? work.Lower[dear] : work.Upper[dear]);
}
