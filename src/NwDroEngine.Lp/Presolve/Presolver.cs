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
    /// rows must go. The balances, if given, are each cone's factor for <see cref="RebalancedCone"/>.
    /// </summary>
    public static Presolved? Run(LinearProgram program, bool thorough, Budget budget, ReadOnlySpan<double> balances = default)
    {
        if (!thorough && balances.IndexOfAnyExcept(1) < 0 && !HasDegenerate(program))
        {
            return new Presolved(program);
        }

        var work = new WorkingProgram(program);
        RebalancedCone.Apply(work, balances);
        if (thorough)
        {
            DropNoise(work, program.Matrix);
            DropFarBounds(work.Lower, work.Upper);
            DropFarBounds(work.RowLower, work.RowUpper);
            Simplify(work, budget);
            int before = work.Removed;
            Action<WorkingProgram>[] wholeMatrixRules = [DuplicateRow.Sweep, DuplicateColumn.Sweep, DominatedColumns.Sweep];
            for (int k = 0; k < wholeMatrixRules.Length && !budget.OutOfTime; k++)
            {
                wholeMatrixRules[k](work);
            }

            if (work.Removed > before)
            {
                Simplify(work, budget);
            }
        }

        RemoveDegenerate(work);
        ConstantCone.Sweep(work);
        return budget.OutOfTime ? null : new Presolved(work);
    }

    /// <summary>
    /// An entry that is rounding error beside both its row and its column is most likely a difference that should have been
    /// zero. Scaling would magnify it, and it can turn a flat direction into a ray.
    /// </summary>
    private static void DropNoise(WorkingProgram work, SparseMatrix a)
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
                    work.A.Add(a.Indices[k], j, -a.Entries[k]);
                }
            }
        }
    }

    /// <summary>
    /// A bound this large usually stands for none, and would swallow every number added to it. If it does bind, the result
    /// fails its check and the solve is repeated without presolve.
    /// </summary>
    private static void DropFarBounds(double[] lower, double[] upper)
    {
        const double Far = 1e15;
        for (int k = 0; k < lower.Length; k++)
        {
            if (lower[k] < upper[k])
            {
                lower[k] = lower[k] <= -Far ? double.NegativeInfinity : lower[k];
                upper[k] = upper[k] >= Far ? double.PositiveInfinity : upper[k];
            }
        }
    }

    private static void Simplify(WorkingProgram work, Budget budget)
    {
        for (int sweep = 0, before = -1; sweep < MaxSweeps && work.Removed > before && !budget.OutOfTime; sweep++)
        {
            before = work.Removed;
            SweepRows(work, budget);
            SweepColumns(work, budget);
        }
    }

    private static void SweepRows(WorkingProgram work, Budget budget)
    {
        for (int i = 0; i < work.RowGone.Length && (i % Batch > 0 || !budget.OutOfTime); i++)
        {
            if (work.RowGone[i] || !work.RowChanged[i] || work.Source.IsInCone(i))
            {
                continue;
            }

            if (work.A.RowCounts[i] == 1)
            {
                ImpliedBounds.FromSingleton(work, i);
            }
            else if (work.A.RowCounts[i] == 2 && work.IsEquality(i))
            {
                Substitution.FromDoubleton(work, i);
            }

            if (!work.RowGone[i])
            {
                ForcingRow.Examine(work, i);
                work.RowChanged[i] = false;
                work.TouchColumnsOf(i);
            }
        }
    }

    private static void SweepColumns(WorkingProgram work, Budget budget)
    {
        for (int j = 0; j < work.ColumnGone.Length && (j % Batch > 0 || !budget.OutOfTime); j++)
        {
            if (work.ColumnGone[j] || !work.ColumnChanged[j])
            {
                continue;
            }

            work.ColumnChanged[j] = false;
            if (work.Lower[j] == work.Upper[j])
            {
                FixedColumn.Apply(work, j, work.Lower[j]);
            }
            else if (!DominatedColumns.TryFixUnopposed(work, j))
            {
                Substitution.FromColumn(work, j);
            }
        }
    }

    /// <summary>A fixed column has no interior, and a free row no multiplier.</summary>
    private static bool HasDegenerate(LinearProgram p)
    {
        bool has = false;
        for (int j = 0; j < p.VariableCount; j++)
        {
            has |= p.Lowers[j] == p.Uppers[j];
        }

        for (int i = 0; i < p.RowCount; i++)
        {
            has |= double.IsInfinity(p.RowLowers[i]) && double.IsInfinity(p.RowUppers[i]);
        }

        return has;
    }

    private static void RemoveDegenerate(WorkingProgram work)
    {
        for (int j = 0; j < work.ColumnGone.Length; j++)
        {
            if (!work.ColumnGone[j] && work.Lower[j] == work.Upper[j])
            {
                FixedColumn.Apply(work, j, work.Lower[j]);
            }
        }

        for (int i = 0; i < work.RowGone.Length; i++)
        {
            if (!work.RowGone[i] && double.IsInfinity(work.RowLower[i]) && double.IsInfinity(work.RowUpper[i]))
            {
                work.RemoveRow(i);
            }
        }
    }
}
