namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// A variable whose reduced cost has one sign for all admissible multipliers rests at a bound. A row's multiplier is
/// confined by its missing sides, and by each singleton column with a missing bound. Empty columns go this way too.
/// </summary>
internal static class DominatedColumns
{
    /// <summary>Fixes a variable that neither its cost nor any row wants moved off one of its bounds.</summary>
    public static bool TryFixUnopposed(Draft draft, int j)
    {
        bool mayFall = draft.Cost[j] >= 0, mayRise = draft.Cost[j] <= 0;
        foreach ((int i, double a) in draft.A.Column(j))
        {
            mayFall &= double.IsInfinity(a > 0 ? draft.RowLower[i] : draft.RowUpper[i]);
            mayRise &= double.IsInfinity(a > 0 ? draft.RowUpper[i] : draft.RowLower[i]);
            if (!mayFall && !mayRise)
            {
                return false;
            }
        }

        return TryFix(
            draft, j, mayFall && mayRise ? Math.Clamp(0, draft.Lower[j], draft.Upper[j]) : mayFall ? draft.Lower[j] : draft.Upper[j]);
    }

    /// <summary>Fixes the variables that the singleton columns price out.</summary>
    public static void Sweep(Draft draft)
    {
        (double[] least, double[] greatest) = MultiplierRanges(draft);
        for (int j = 0; j < draft.Cost.Length; j++)
        {
            double low = draft.Cost[j], high = low, margin = Math.Abs(low);
            foreach ((int i, double a) in draft.A.Column(j))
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
            if (!draft.ColumnGone[j] && (low > 1e-9 * margin || high < -1e-9 * margin))
            {
                TryFix(draft, j, low > 0 ? draft.Lower[j] : draft.Upper[j]);
            }
        }
    }

    /// <summary>A variable that would run to infinity stays, for the iteration to find its ray.</summary>
    public static bool TryFix(Draft draft, int j, double value)
    {
        if (double.IsFinite(value))
        {
            FixedColumn.Apply(draft, j, value);
        }

        return double.IsFinite(value);
    }

    private static (double[] Least, double[] Greatest) MultiplierRanges(Draft draft)
    {
        double[] least = new double[draft.RowLower.Length], greatest = new double[least.Length];
        for (int i = 0; i < least.Length; i++)
        {
            least[i] = double.IsFinite(draft.RowUpper[i]) ? double.NegativeInfinity : 0;
            greatest[i] = double.IsFinite(draft.RowLower[i]) ? double.PositiveInfinity : 0;
        }

        for (int j = 0; j < draft.Cost.Length; j++)
        {
            if (draft.A.ColumnCounts[j] == 1)
            {
                // With no upper bound c − a·y ≥ 0, and with no lower bound c − a·y ≤ 0. Limits that would cross are left out.
                (int i, double a) = draft.A.Column(j).First;
                double limit = draft.Cost[j] / a;
                if (limit >= least[i] && limit <= greatest[i])
                {
                    greatest[i] = double.IsInfinity(a > 0 ? draft.Upper[j] : draft.Lower[j]) ? limit : greatest[i];
                    least[i] = double.IsInfinity(a > 0 ? draft.Lower[j] : draft.Upper[j]) ? limit : least[i];
                }
            }
        }

        return (least, greatest);
    }
}
