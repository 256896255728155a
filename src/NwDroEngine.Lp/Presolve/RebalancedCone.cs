namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Multiplying one head of a rotated cone by a factor, and dividing the other by it, keeps the cone. The iteration works on the
/// heads' sum and difference, and so loses as many digits as the heads differ by, unless they are first made alike.
/// </summary>
internal sealed class RebalancedCone(int firstRow, double factor) : Reduction
{
    // Heads within this ratio lose too few digits to matter.
    private const double Harmless = 1e3;

    // A head that is zero says nothing of its size, so one estimate moves the ratio by no more than this.
    private const double MostChange = 1e12;

    /// <summary>Revises each cone's factor to suit a point's rows. False if none changes.</summary>
    public static bool Revise(LinearProgram p, ReadOnlySpan<double> activities, double[] factors)
    {
        bool changed = false;
        for (int c = 0; c < factors.Length; c++)
        {
            int i = p.Cones[c].FirstRow;
            double ratio = p.Cones[c].Kind != ConeKind.Rotated ? 1
                : Math.Abs((activities[i + 1] - p.RowLowers[i + 1]) / (activities[i] - p.RowLowers[i])) / (factors[c] * factors[c]);
            if (ratio is > Harmless or < 1 / Harmless)
            {
                factors[c] *= Solving.Equilibration.PowerOfTwo(Math.Sqrt(Math.Clamp(ratio, 1 / MostChange, MostChange)));
                changed = true;
            }
        }

        return changed;
    }

    public static void Apply(WorkingProgram work, ReadOnlySpan<double> factors)
    {
        for (int c = 0; c < factors.Length; c++)
        {
            if (factors[c] != 1)
            {
                int i = work.Source.Cones[c].FirstRow;
                Scale(work, i, factors[c]);
                Scale(work, i + 1, 1 / factors[c]);
                work.Log.Add(new RebalancedCone(i, factors[c]));
            }
        }
    }

    public override void Undo(Solution solution) =>
        (solution.Y[firstRow], solution.Y[firstRow + 1]) = (solution.Y[firstRow] * factor, solution.Y[firstRow + 1] / factor);

    private static void Scale(WorkingProgram work, int i, double factor)
    {
        work.A.ScaleRow(i, factor);
        (work.RowLower[i], work.RowUpper[i]) = (work.RowLower[i] * factor, work.RowUpper[i] * factor);
    }
}
