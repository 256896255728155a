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
    public static void FromDoubleton(Draft draft, int i)
    {
        Term[] row = draft.A.Row(i).ToArray();
        (Term leaving, Term staying) = draft.A.ColumnCounts[row[0].Index] < draft.A.ColumnCounts[row[1].Index]
            ? (row[0], row[1])
            : (row[1], row[0]);
        if (Math.Abs(leaving.Value) < Threshold * Math.Abs(staying.Value))
        {
            (leaving, staying) = (staying, leaving);
        }

        (double low, double high) = Activity.Scale(leaving.Value, draft.Lower[leaving.Index], draft.Upper[leaving.Index]);
        if (ImpliedBounds.TryApply(draft, i, staying, Rest(draft, i, high), Rest(draft, i, low)))
        {
            Eliminate(draft, i, leaving, draft.RowLower[i]);
            draft.RemoveRow(i);
        }
    }

    /// <summary>Substitutes a variable whose bounds are implied, if that adds no entries, or else one that is a slack.</summary>
    public static void FromColumn(Draft draft, int j)
    {
        int count = draft.A.ColumnCounts[j], shortest = int.MaxValue;
        bool lowerImplied = double.IsInfinity(draft.Lower[j]), upperImplied = double.IsInfinity(draft.Upper[j]);
        Term chosen = default;
        foreach ((int i, double a) in draft.A.Column(j))
        {
            if (draft.RowChanged[i])
            {
                // Its activity is out of date. The next sweep refreshes it and comes back here.
                continue;
            }

            (double low, double high) = Activity.Scale(a, draft.Lower[j], draft.Upper[j]);
            (double restLow, double restHigh) = draft.Activities[i].Without(low, high);
            bool lowHeld = draft.RowLower[i] - restHigh >= low, highHeld = draft.RowUpper[i] - restLow <= high;
            lowerImplied |= a > 0 ? lowHeld : highHeld;
            upperImplied |= a > 0 ? highHeld : lowHeld;
            if ((count == 1 || draft.IsEquality(i)) && draft.A.RowCounts[i] < shortest
                && Math.Abs(a) >= Threshold * draft.Activities[i].LargestEntry)
            {
                (chosen, shortest) = (new Term(i, a), draft.A.RowCounts[i]);
            }
        }

        if (shortest < int.MaxValue && (shortest - 1L) * (count - 1) <= shortest + count - 1)
        {
            Use(draft, chosen.Index, new Term(j, chosen.Value), lowerImplied && upperImplied);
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
    private static double Rest(Draft draft, int i, double term) =>
        Draft.Difference(draft.RowLower[i], term, draft.RowNoise[i] = Math.Max(draft.RowNoise[i], Math.Abs(draft.RowLower[i])));

    private static void Use(Draft draft, int i, Term pivot, bool isFree)
    {
        if (isFree)
        {
            // A free singleton fixes its row's multiplier at c/a, whose sign tells which side of an inequality binds.
            double multiplier = draft.Cost[pivot.Index] / pivot.Value;
            double side = multiplier > 0 || (multiplier == 0 && double.IsFinite(draft.RowLower[i]))
                ? draft.RowLower[i]
                : draft.RowUpper[i];
            if (double.IsFinite(side))
            {
                Eliminate(draft, i, pivot, side);
                draft.RemoveRow(i);
            }
        }
        else if (draft.A.ColumnCounts[pivot.Index] == 1 && draft.IsEquality(i))
        {
            (double low, double high) = Activity.Scale(pivot.Value, draft.Lower[pivot.Index], draft.Upper[pivot.Index]);
            Eliminate(draft, i, pivot, draft.RowLower[i]);
            draft.SetRowBounds(i, Rest(draft, i, high), Rest(draft, i, low));
        }
    }

    private static void Eliminate(Draft draft, int i, Term pivot, double value)
    {
        int k = pivot.Index;
        Term[] row = draft.A.Row(i).ToArray(), column = draft.A.Column(k).ToArray();
        draft.Log.Add(new Substitution(i, pivot, value, draft.Cost[k], row, column));
        draft.RemoveColumn(k);
        double price = draft.Cost[k] / pivot.Value;
        draft.Offset += price * value;
        foreach ((int j, double a) in row)
        {
            draft.Cost[j] = Draft.Difference(draft.Cost[j], price * a, Math.Abs(draft.Cost[j]));
        }

        foreach ((int other, double entry) in column)
        {
            if (other == i)
            {
                continue;
            }

            double multiple = entry / pivot.Value;
            draft.MoveToBounds(other, multiple * value);
            draft.RowNoise[other] = Math.Max(draft.RowNoise[other], Math.Abs(multiple) * draft.RowNoise[i]);
            foreach ((int j, double a) in row)
            {
                if (j != k)
                {
                    draft.A.Add(other, j, -multiple * a);
                }
            }
        }
    }
}
