using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.InteriorPoint;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Solving;

/// <summary>A minimisation made ready to iterate on: scaled, ordered and given a back end. It maps points back.</summary>
internal sealed class ScaledProgram
{
    private readonly ConicForm conic;
    private readonly Equilibration scaling;

    /// <summary>The place of each row and column in the back end's order. The cones' auxiliary lines come last here.</summary>
    private readonly int[] rowPlaces, columnPlaces;

    private ScaledProgram(ConicForm conic, Equilibration scaling, double offset, int[] rowPlaces, int[] columnPlaces) =>
        (this.conic, this.scaling, Offset, this.rowPlaces, this.columnPlaces) = (conic, scaling, offset, rowPlaces, columnPlaces);

    public Backend Backend { get; private init; }

    public StandardForm Form { get; private set; } = null!;

    /// <summary>The program's objective for one unit of the standard form's.</summary>
    public double ObjectiveScale => scaling.Primal * scaling.Dual;

    /// <summary>The program's objective when the standard form's is zero.</summary>
    public double Offset { get; }

    /// <summary>Prepares a program whose objective has a constant offset. Null if time runs out.</summary>
    public static ScaledProgram? Create(
        LinearProgram source, double offset, Func<LinearProgram, ConeMembers[], Equilibration> scale, Arena arena, Budget budget)
    {
        var conic = new ConicForm(source);
        LinearProgram p = conic.Program;
        Equilibration scaling = scale(p, conic.Cones);
        SparseMatrix a = scaling.Apply(p.Matrix);
        ConeLayout? cones = conic.Cones.Length == 0 ? null : new ConeLayout(conic.Cones, p.RowCount, p.VariableCount);
        TransformedMatrix? transformed = cones is null ? null : new TransformedMatrix(a, cones);
        a = transformed?.Matrix ?? a;

        (Backend backend, ScenarioLayout? layout) =
            ChooseBackend(a, i => i < p.RowCount && p.RowLowers[i] == p.RowUppers[i], budget.Options.Backend);
        int[] rowPlaces = Places(layout?.Rows, a.RowCount), columnPlaces = Places(layout?.Columns, a.ColumnCount);
        if (layout is not null)
        {
            a = Arrange(a, rowPlaces, layout.Columns);
            transformed?.MoveTo(a, columnPlaces);
        }

        IKktSystem? system = layout is not null ? new ScenarioSystem(layout.Split(a, arena, budget), arena, budget)
            : backend == Backend.Dense ? new DenseSystem(a, arena, budget)
            : SparseSystemFor(a, arena, budget);
        if (system is null)
        {
            return null;
        }

        ConeTransform? transform = cones is null ? null : new ConeTransform(cones, transformed!, rowPlaces, columnPlaces, arena);
        transform?.Reset(system);
        var scaled = new ScaledProgram(conic, scaling, offset + conic.Offset, rowPlaces, columnPlaces) { Backend = backend };
        scaled.Form = scaled.Describe(system, transform, arena);
        scaled.Form.Extend = isNearlyDone => ExtendedSystem.TryCreate(a, (system as SparseSystem)?.Analysis, isNearlyDone, budget);
        return scaled;
    }

    public double[] Variables(ReadOnlySpan<double> x, bool isRay) =>
        conic.Variables(Restore(x, columnPlaces, scaling.Columns, scaling.Primal), isRay);

    public double[] Duals(ReadOnlySpan<double> y, bool isRay) => conic.Duals(Restore(y, rowPlaces, scaling.Rows, scaling.Dual), isRay);

    private static (Backend, ScenarioLayout?) ChooseBackend(SparseMatrix a, Func<int, bool> isEquality, Backend wanted)
    {
        if (wanted is Backend.Dense or Backend.Sparse)
        {
            return (wanted, null);
        }

        // From a fifth full, dense kernels on the whole matrix beat indexed arithmetic on its entries. A scenario core of two
        // thirds the order takes under half the flops again.
        bool isDense = a.RowCount <= a.ColumnCount && 5.0 * a.EntryCount >= (double)a.RowCount * a.ColumnCount;
        if (wanted == Backend.Automatic && isDense && 1.5 * ScenarioLayout.LeastCoreOrder(a) > a.RowCount)
        {
            return (Backend.Dense, null);
        }

        var layout = new ScenarioLayout(a, isEquality);
        return wanted == Backend.Scenario || (layout.IsWorthwhile && (!isDense || 1.5 * layout.CoreOrder <= a.RowCount))
            ? (Backend.Scenario, layout)
            : (isDense ? Backend.Dense : Backend.Sparse, null);
    }

    private static SparseSystem? SparseSystemFor(SparseMatrix a, Arena arena, Budget budget)
    {
        SparseMatrix transpose = a.Transpose();
        SparseAnalysis? analysis = budget.Orderings?.Find(a);
        if (analysis is null && (analysis = SparseAnalysis.Choose(a, transpose, budget)) is not null)
        {
            budget.Orderings?.Add(a, analysis);
        }

        return analysis is null ? null : new SparseSystem(a, transpose, analysis, arena, budget);
    }

    private static double[] Restore(ReadOnlySpan<double> scaled, int[] places, double[] factors, double common)
    {
        var values = new double[factors.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = scaled[places[k]] * factors[k] * common;
        }

        return values;
    }

    /// <summary>The inverse of an order, where none means the identity.</summary>
    private static int[] Places(int[]? order, int count)
    {
        var places = new int[count];
        for (int k = 0; k < count; k++)
        {
            places[order?[k] ?? k] = k;
        }

        return places;
    }

    /// <summary>The matrix in scenario order. Its columns are no longer sorted, which that back end does not need.</summary>
    private static SparseMatrix Arrange(SparseMatrix a, int[] rowPlaces, int[] columns)
    {
        int[] starts = new int[columns.Length + 1], indices = GC.AllocateUninitializedArray<int>(a.EntryCount);
        double[] entries = GC.AllocateUninitializedArray<double>(a.EntryCount);
        for (int place = 0, at = 0; place < columns.Length; starts[++place] = at)
        {
            for (int k = a.Starts[columns[place]], end = a.Starts[columns[place] + 1]; k < end; k++, at++)
            {
                (indices[at], entries[at]) = (rowPlaces[a.Indices[k]], a.Entries[k]);
            }
        }

        return new SparseMatrix(a.RowCount, starts, indices, entries);
    }

    private StandardForm Describe(IKktSystem system, ConeTransform? transform, Arena arena)
    {
        LinearProgram p = conic.Program;
        bool twoSided = false;
        for (int j = 0; j < p.VariableCount; j++)
        {
            twoSided |= double.IsFinite(p.Lowers[j]) && double.IsFinite(p.Uppers[j]);
        }

        for (int i = 0; i < p.RowCount; i++)
        {
            twoSided |= double.IsFinite(p.RowLowers[i]) && double.IsFinite(p.RowUppers[i]) && p.RowLowers[i] < p.RowUppers[i];
        }

        var form = new StandardForm(system, rowPlaces.Length, columnPlaces.Length, twoSided, arena)
        {
            Offset = Offset / ObjectiveScale,
            ObjectiveUnit = Math.Clamp(1 / ObjectiveScale, 1e-6, 1),
            Transform = transform,
        };
        for (int j = 0; j < p.VariableCount; j++)
        {
            double factor = 1 / (scaling.Columns[j] * scaling.Primal);
            form.SetColumn(
                columnPlaces[j], p.Costs[j] * scaling.Columns[j] / scaling.Dual, p.Lowers[j] * factor, p.Uppers[j] * factor);
        }

        var isInCone = new bool[p.RowCount];
        foreach (int i in conic.Cones.Where(cone => cone.AreRows).SelectMany(cone => cone.Indices))
        {
            isInCone[i] = true;
        }

        for (int i = 0; i < p.RowCount; i++)
        {
            double factor = scaling.Rows[i] / scaling.Primal;
            form.SetRow(rowPlaces[i], p.RowLowers[i] * factor, (isInCone[i] ? p.RowLowers[i] : p.RowUppers[i]) * factor);
        }

        return form;
    }
}
