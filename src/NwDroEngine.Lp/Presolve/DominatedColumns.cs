namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// A variable whose reduced cost has one sign for all admissible multipliers rests at a bound. A row's multiplier is
/// confined by its missing sides, and by each singleton column with a missing bound. Empty columns go this way too.
/// </summary>
internal static class DominatedColumns
{
    /// <summary>Fixes a variable that neither its cost nor any row wants moved off one of its bounds.</summary>
    public static bool TryFixUnopposed(WorkingProgram work, int j)
    {
        bool mayFall = work.Cost[j] >= 0, mayRise = work.Cost[j] <= 0;
        foreach ((int i, double a) in work.A.Column(j))
        {
            mayFall &= double.IsInfinity(a > 0 ? work.RowLower[i] : work.RowUpper[i]);
            mayRise &= double.IsInfinity(a > 0 ? work.RowUpper[i] : work.RowLower[i]);
            if (!mayFall && !mayRise)
            {
                return false;
            }
        }

        return TryFix(
            work, j, mayFall && mayRise ? Math.Clamp(0, work.Lower[j], work.Upper[j]) : mayFall ? work.Lower[j] : work.Upper[j]);
    }

    /// <summary>Fixes the variables that the singleton columns price out.</summary>
    public static void Sweep(WorkingProgram work)
    {
        (double[] least, double[] greatest) = MultiplierRanges(work);
        for (int j = 0; j < work.Cost.Length; j++)
        {
            double low = work.Cost[j], high = low, margin = Math.Abs(low);
            foreach ((int i, double a) in work.A.Column(j))
            {
                (double from, double to) = Activity.Scale(a, least[i], greatest[i]);
                (low, high) = (low - to, high - from);
                margin += (double.IsFinite(from) ? Math.Abs(from) : 0) + (double.IsFinite(to) ? Math.Abs(to) : 0);
                if (double.IsInfinity(low) && double.IsInfinity(high))
                {
                    break;
                }
            }

            // The margin keeps a singleton from being priced out by the very limit that it set.
            if (!work.ColumnGone[j] && (low > 1e-9 * margin || high < -1e-9 * margin))
            {
                TryFix(work, j, low > 0 ? work.Lower[j] : work.Upper[j]);
            }
        }
    }

    /// <summary>A variable that would run to infinity stays, for the iteration to find its ray.</summary>
    public static bool TryFix(WorkingProgram work, int j, double value)
    {
        if (double.IsFinite(value))
        {
            FixedColumn.Apply(work, j, value);
        }

        return double.IsFinite(value);
    }

    private static (double[] Least, double[] Greatest) MultiplierRanges(WorkingProgram work)
    {
        double[] least = new double[work.RowLower.Length], greatest = new double[least.Length];
        for (int i = 0; i < least.Length; i++)
        {
            least[i] = double.IsFinite(work.RowUpper[i]) ? double.NegativeInfinity : 0;
            greatest[i] = double.IsFinite(work.RowLower[i]) ? double.PositiveInfinity : 0;
        }

        for (int j = 0; j < work.Cost.Length; j++)
        {
            if (work.A.ColumnCounts[j] == 1)
            {
                // With no upper bound c − a·y ≥ 0, and with no lower bound c − a·y ≤ 0. Limits that would cross are left out.
                (int i, double a) = work.A.Column(j).First;
                double limit = work.Cost[j] / a;
                if (limit >= least[i] && limit <= greatest[i])
                {
                    greatest[i] = double.IsInfinity(a > 0 ? work.Upper[j] : work.Lower[j]) ? limit : greatest[i];
                    least[i] = double.IsInfinity(a > 0 ? work.Lower[j] : work.Upper[j]) ? limit : least[i];
                }
            }
        }

        return (least, greatest);
    }
}
