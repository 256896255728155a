namespace NwDroEngine.Lp.Presolve;

/// <summary>
/// Applies the rules in sweeps, each linear in the size of the matrix, until little more is gained. Presolve passes no
/// verdicts: whatever looks infeasible or unbounded stays in, so that the iteration finds a certificate for it.
/// </summary>
internal static class Presolver
{
    // A chain of implications can gain one row per sweep for ever; the iteration handles what is left.
    private const int MaxSweeps = 40;

    // Rows or columns between looks at the clock.
    private const int Batch = 4096;

    /// <summary>
    /// The reduced minimisation, or null if time runs out. Even when not <paramref name="thorough"/>, fixed columns and free
    /// rows must go.
    /// </summary>
    public static Presolved? Run(LinearProgram program, bool thorough, Budget budget)
    {
        var draft = new Draft(program);
        if (thorough)
        {
            DropNoise(draft, program.Matrix);
            DropRemote(draft.Lower, draft.Upper);
            DropRemote(draft.RowLower, draft.RowUpper);
            Simplify(draft, budget);
            int before = draft.Removed;
            Action<Draft>[] wholeMatrixRules = [DuplicateRow.Sweep, DuplicateColumn.Sweep, DominatedColumns.Sweep];
            for (int k = 0; k < wholeMatrixRules.Length && !budget.OutOfTime; k++)
            {
                wholeMatrixRules[k](draft);
            }

            if (draft.Removed > before)
            {
                Simplify(draft, budget);
            }
        }

        RemoveDegenerate(draft);
        return budget.OutOfTime ? null : new Presolved(draft);
    }

    /// <summary>
    /// An entry that is rounding error beside both its row and its column is most likely a difference that should have been
    /// zero. Scaling would magnify it, and it can turn a flat direction into a ray.
    /// </summary>
    private static void DropNoise(Draft draft, SparseMatrix a)
    {
        const double Noise = 1e-14;
        double[] rowSizes = new double[a.RowCount], columnSizes = new double[a.ColumnCount];
        for (int j = 0; j < a.ColumnCount; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                rowSizes[a.Indices[k]] = double.MaxNative(rowSizes[a.Indices[k]], Math.Abs(a.Entries[k]));
                columnSizes[j] = double.MaxNative(columnSizes[j], Math.Abs(a.Entries[k]));
            }
        }

        for (int j = 0; j < a.ColumnCount; j++)
        {
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++)
            {
                if (Math.Abs(a.Entries[k]) <= Noise * double.MinNative(rowSizes[a.Indices[k]], columnSizes[j]))
                {
                    draft.A.Add(a.Indices[k], j, -a.Entries[k]);
                }
            }
        }
    }

    /// <summary>
    /// A bound this large usually stands for none, and would swallow every number added to it. If it does bind, the result
    /// fails its check and the solve is repeated without presolve.
    /// </summary>
    private static void DropRemote(double[] lower, double[] upper)
    {
        const double Remote = 1e15;
        for (int k = 0; k < lower.Length; k++)
        {
            if (lower[k] < upper[k])
            {
                lower[k] = lower[k] <= -Remote ? double.NegativeInfinity : lower[k];
                upper[k] = upper[k] >= Remote ? double.PositiveInfinity : upper[k];
            }
        }
    }

    private static void Simplify(Draft draft, Budget budget)
    {
        for (int sweep = 0, before = -1; sweep < MaxSweeps && draft.Removed > before && !budget.OutOfTime; sweep++)
        {
            before = draft.Removed;
            SweepRows(draft, budget);
            SweepColumns(draft, budget);
        }
    }

    private static void SweepRows(Draft draft, Budget budget)
    {
        for (int i = 0; i < draft.RowGone.Length && (i % Batch > 0 || !budget.OutOfTime); i++)
        {
            if (draft.RowGone[i] || !draft.RowChanged[i])
            {
                continue;
            }

            if (draft.A.RowCounts[i] == 1)
            {
                ImpliedBounds.FromSingleton(draft, i);
            }
            else if (draft.A.RowCounts[i] == 2 && draft.IsEquality(i))
            {
                Substitution.FromDoubleton(draft, i);
            }

            if (!draft.RowGone[i])
            {
                ForcingRow.Examine(draft, i);
                draft.RowChanged[i] = false;
                draft.TouchColumnsOf(i);
            }
        }
    }

    private static void SweepColumns(Draft draft, Budget budget)
    {
        for (int j = 0; j < draft.ColumnGone.Length && (j % Batch > 0 || !budget.OutOfTime); j++)
        {
            if (draft.ColumnGone[j] || !draft.ColumnChanged[j])
            {
                continue;
            }

            draft.ColumnChanged[j] = false;
            if (draft.Lower[j] == draft.Upper[j])
            {
                FixedColumn.Apply(draft, j, draft.Lower[j]);
            }
            else if (!DominatedColumns.TryFixUnopposed(draft, j))
            {
                Substitution.FromColumn(draft, j);
            }
        }
    }

    /// <summary>A fixed column has no interior, and a free row no multiplier.</summary>
    private static void RemoveDegenerate(Draft draft)
    {
        for (int j = 0; j < draft.ColumnGone.Length; j++)
        {
            if (!draft.ColumnGone[j] && draft.Lower[j] == draft.Upper[j])
            {
                FixedColumn.Apply(draft, j, draft.Lower[j]);
            }
        }

        for (int i = 0; i < draft.RowGone.Length; i++)
        {
            if (!draft.RowGone[i] && double.IsInfinity(draft.RowLower[i]) && double.IsInfinity(draft.RowUpper[i]))
            {
                draft.RemoveRow(i);
            }
        }
    }
}
