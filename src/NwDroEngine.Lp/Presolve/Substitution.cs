namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// An equality row defines one of its variables, xₖ = (b − Σ aⱼxⱼ)/aₖ, which is replaced everywhere. The row goes too if the
/// bounds of xₖ are implied or passed on; otherwise xₖ is a slack, and the row stays as an inequality that holds them.
/// </summary>
internal sealed class Substitution(int i, Term pivot, double value, double cost, Term[] row, Term[] column) : Reduction
{
    /// <summary>The least pivot, as a share of its row's largest entry. It bounds the growth of entries and of errors.</summary>
    private const double Threshold = 1e-2;

    /// <summary>In a·x + b·y = c, either variable can pass its bounds to the other and leave.</summary>
    public static void FromDoubleton(WorkingProgram work, int i)
    {
        Term[] row = work.A.Row(i).ToArray();
        (Term leaving, Term staying) = work.A.ColumnCounts[row[0].Index] < work.A.ColumnCounts[row[1].Index]
            ? (row[0], row[1])
            : (row[1], row[0]);
        if (Math.Abs(leaving.Value) < Threshold * Math.Abs(staying.Value))
        {
            (leaving, staying) = (staying, leaving);
        }

        (double low, double high) = Activity.Scale(leaving.Value, work.Lower[leaving.Index], work.Upper[leaving.Index]);
        if (ImpliedBounds.TryApply(work, i, staying, Rest(work, i, high), Rest(work, i, low)))
        {
            Eliminate(work, i, leaving, work.RowLower[i]);
            work.RemoveRow(i);
        }
    }

    /// <summary>Substitutes a variable whose bounds are implied, if that adds no entries, or else one that is a slack.</summary>
    public static void FromColumn(WorkingProgram work, int j)
    {
        int count = work.A.ColumnCounts[j], shortest = int.MaxValue;
        bool lowerImplied = double.IsInfinity(work.Lower[j]), upperImplied = double.IsInfinity(work.Upper[j]);
        Term chosen = default;
        foreach ((int i, double a) in work.A.Column(j))
        {
            if (work.RowChanged[i])
            {
                // Its activity is out of date. The next sweep refreshes it and comes back here, unless it is a cone's.
                continue;
            }

            (double low, double high) = Activity.Scale(a, work.Lower[j], work.Upper[j]);
            (double restLow, double restHigh) = work.Activities[i].Without(low, high);
            bool lowHeld = work.RowLower[i] - restHigh >= low, highHeld = work.RowUpper[i] - restLow <= high;
            lowerImplied |= a > 0 ? lowHeld : highHeld;
            upperImplied |= a > 0 ? highHeld : lowHeld;
            if ((count == 1 || work.IsEquality(i)) && work.A.RowCounts[i] < shortest
                && Math.Abs(a) >= Threshold * work.Activities[i].LargestEntry)
            {
                (chosen, shortest) = (new Term(i, a), work.A.RowCounts[i]);
            }
        }

        if (shortest < int.MaxValue && (shortest - 1L) * (count - 1) <= shortest + count - 1)
        {
            Use(work, chosen.Index, new Term(j, chosen.Value), lowerImplied && upperImplied);
        }
    }

    public override void Undo(Solution solution)
    {
        double rest = 0;
        foreach ((int j, double a) in row)
        {
            rest += j == pivot.Index ? 0 : a * solution.X[j];
        }

        // The row's multiplier so far, if it stayed, is that of the slack's bounds.
        solution.X[pivot.Index] = (solution.Constant(value) - rest) / pivot.Value;
        solution.Z[pivot.Index] = -pivot.Value * solution.Y[i];
        solution.Y[i] += (solution.ReducedCost(cost, column) / pivot.Value) + solution.Y[i];
    }

    /// <summary>What an equality leaves for its other terms.</summary>
    private static double Rest(WorkingProgram work, int i, double term) =>
        WorkingProgram.Difference(work.RowLower[i], term, work.RowNoise[i] = Math.Max(work.RowNoise[i], Math.Abs(work.RowLower[i])));

    private static void Use(WorkingProgram work, int i, Term pivot, bool isFree)
    {
        if (isFree)
        {
            // A free singleton fixes its row's multiplier at c/a, whose sign tells which side of an inequality binds.
            double multiplier = work.Cost[pivot.Index] / pivot.Value;
            double side = multiplier > 0 || (multiplier == 0 && double.IsFinite(work.RowLower[i]))
                ? work.RowLower[i]
                : work.RowUpper[i];
            if (double.IsFinite(side))
            {
                Eliminate(work, i, pivot, side);
                work.RemoveRow(i);
            }
        }
        else if (work.A.ColumnCounts[pivot.Index] == 1 && work.IsEquality(i))
        {
            (double low, double high) = Activity.Scale(pivot.Value, work.Lower[pivot.Index], work.Upper[pivot.Index]);
            Eliminate(work, i, pivot, work.RowLower[i]);
            work.SetRowBounds(i, Rest(work, i, high), Rest(work, i, low));
        }
    }

    private static void Eliminate(WorkingProgram work, int i, Term pivot, double value)
    {
        int k = pivot.Index;
        Term[] row = work.A.Row(i).ToArray(), column = work.A.Column(k).ToArray();
        work.Log.Add(new Substitution(i, pivot, value, work.Cost[k], row, column));
        work.RemoveColumn(k);
        double price = work.Cost[k] / pivot.Value;
        work.Offset += price * value;
        foreach ((int j, double a) in row)
        {
            work.Cost[j] = WorkingProgram.Difference(work.Cost[j], price * a, Math.Abs(work.Cost[j]));
        }

        foreach ((int other, double entry) in column)
        {
            if (other == i)
            {
                continue;
            }

            double multiple = entry / pivot.Value;
            work.MoveToBounds(other, multiple * value);
            work.RowNoise[other] = Math.Max(work.RowNoise[other], Math.Abs(multiple) * work.RowNoise[i]);
            foreach ((int j, double a) in row)
            {
                if (j != k)
                {
                    work.A.Add(other, j, -multiple * a);
                }
            }
        }
    }
}
