using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Solving;

/// <summary>A minimisation made ready to iterate on: scaled, ordered and given a back end. It maps points back.</summary>
internal sealed class ScaledProgram
{
    private readonly Equilibration scaling;

    /// <summary>The original index of each row and column.</summary>
    private readonly int[] rows, columns;

    private ScaledProgram(LinearProgram program, Backend backend, ScenarioLayout? layout, Equilibration scaling)
    {
        (this.scaling, Backend) = (scaling, backend);
        (rows, columns) = (layout?.Rows ?? Identity(program.RowCount), layout?.Columns ?? Identity(program.VariableCount));
    }

    public Backend Backend { get; }

    public StandardForm Form { get; private set; } = null!;

    /// <summary>The program's objective for one unit of the standard form's.</summary>
    public double ObjectiveScale => scaling.Primal * scaling.Dual;

    /// <summary>Prepares a program whose objective has a constant offset. Null if time runs out.</summary>
    public static ScaledProgram? Create(LinearProgram program, double offset, Equilibration scaling, Arena arena, Budget budget)
    {
        (Backend backend, ScenarioLayout? layout) = ChooseBackend(program, budget.Options.Backend);
        var scaled = new ScaledProgram(program, backend, layout, scaling);
        SparseMatrix a = scaled.Arrange(program.Matrix);
        IKktSystem? system = layout is not null ? new ScenarioSystem(layout.Split(a, arena, budget), arena, budget)
            : backend == Backend.Dense ? new DenseSystem(a, arena, budget)
            : SparseSystemFor(a, arena, budget);
        if (system is null)
        {
            return null;
        }

        scaled.Form = scaled.Describe(program, offset, arena, system);
        scaled.Form.Extend = isNearlyDone => ExtendedSystem.TryCreate(a, (system as SparseSystem)?.Analysis, isNearlyDone, budget);
        return scaled;
    }

    public double[] Variables(ReadOnlySpan<double> x) => Restore(x, columns, scaling.Columns, scaling.Primal);

    public double[] Duals(ReadOnlySpan<double> y) => Restore(y, rows, scaling.Rows, scaling.Dual);

    private static (Backend, ScenarioLayout?) ChooseBackend(LinearProgram program, Backend wanted)
    {
        // From a fifth full, dense kernels on the whole matrix beat indexed arithmetic on its entries.
        SparseMatrix a = program.Matrix;
        if (wanted == Backend.Automatic && a.RowCount <= a.ColumnCount && 5.0 * a.EntryCount >= (double)a.RowCount * a.ColumnCount)
        {
            return (Backend.Dense, null);
        }

        if (wanted is Backend.Dense or Backend.Sparse)
        {
            return (wanted, null);
        }

        var layout = new ScenarioLayout(a, program.RowLower, program.RowUpper);
        return wanted == Backend.Scenario || layout.IsWorthwhile ? (Backend.Scenario, layout) : (Backend.Sparse, null);
    }

    private static SparseSystem? SparseSystemFor(SparseMatrix a, Arena arena, Budget budget)
    {
        SparseMatrix transpose = a.Transpose();
        return SparseAnalysis.Choose(a, transpose, budget) is { } analysis ? new(a, transpose, analysis, arena, budget) : null;
    }

    private static double[] Restore(ReadOnlySpan<double> scaled, int[] order, double[] factors, double common)
    {
        var values = new double[order.Length];
        for (int k = 0; k < order.Length; k++)
        {
            values[order[k]] = scaled[k] * factors[order[k]] * common;
        }

        return values;
    }

    private static int[] Identity(int count)
    {
        var order = new int[count];
        for (int k = 0; k < count; k++)
        {
            order[k] = k;
        }

        return order;
    }

    /// <summary>
    /// The scaled matrix in the back end's order. Only the scenario order, which needs no sorted columns, unsorts them.
    /// </summary>
    private SparseMatrix Arrange(SparseMatrix a)
    {
        var places = new int[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            places[rows[i]] = i;
        }

        int[] starts = new int[columns.Length + 1], indices = GC.AllocateUninitializedArray<int>(a.EntryCount);
        double[] entries = GC.AllocateUninitializedArray<double>(a.EntryCount), rowFactors = scaling.Rows;
        for (int place = 0, at = 0; place < columns.Length; starts[++place] = at)
        {
            int j = columns[place];
            for (int k = a.Starts[j]; k < a.Starts[j + 1]; k++, at++)
            {
                indices[at] = places[a.Indices[k]];
                entries[at] = a.Entries[k] * rowFactors[a.Indices[k]] * scaling.Columns[j];
            }
        }

        return new SparseMatrix(rows.Length, starts, indices, entries);
    }

    private StandardForm Describe(LinearProgram program, double offset, Arena arena, IKktSystem system)
    {
        bool twoSided = false;
        foreach (int j in columns)
        {
            twoSided |= double.IsFinite(program.Lowers[j]) && double.IsFinite(program.Uppers[j]);
        }

        foreach (int i in rows)
        {
            twoSided |= double.IsFinite(program.RowLowers[i]) && double.IsFinite(program.RowUppers[i])
                && program.RowLowers[i] < program.RowUppers[i];
        }

        var form = new StandardForm(system, rows.Length, columns.Length, twoSided, arena)
        {
            Offset = offset / ObjectiveScale,
            ObjectiveUnit = Math.Clamp(1 / ObjectiveScale, 1e-6, 1),
        };
        for (int place = 0; place < columns.Length; place++)
        {
            int j = columns[place];
            double factor = 1 / (scaling.Columns[j] * scaling.Primal);
            form.SetColumn(
                place, program.Costs[j] * scaling.Columns[j] / scaling.Dual, program.Lowers[j] * factor, program.Uppers[j] * factor);
        }

        for (int place = 0; place < rows.Length; place++)
        {
            int i = rows[place];
            double factor = scaling.Rows[i] / scaling.Primal;
            form.SetRow(place, program.RowLowers[i] * factor, program.RowUppers[i] * factor);
        }

        return form;
    }
}
