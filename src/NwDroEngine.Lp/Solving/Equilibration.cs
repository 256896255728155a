using NwDroEngine.Lp.Conic;

namespace NwDroEngine.Lp.Solving;

/// <summary>
/// Factors that bring a program's numbers near 1: the matrix becomes R·A·C, a variable x/(C·Primal) and a cost c·C/Dual.
/// All are powers of two, so scaling adds no rounding error. The members of a cone share one factor, which keeps the cone.
/// </summary>
internal sealed class Equilibration
{
    // Geometric passes undo the units that rows and columns came in, and a Ruiz pass draws the largest entries toward 1.
    // More than two of the first save no iterations on Netlib, but units that span twelve decades take many to undo.
    private const int QuickPasses = 2, ThoroughPasses = 30, RuizPasses = 1;

    // Far bounds and penalties may be most of a program's numbers, but seldom more than four fifths.
    private const double LowQuantile = 0.2;

    private Equilibration(SparseMatrix a, ConeMembers[] cones, int geometricPasses)
    {
        (Rows, Columns) = (new double[a.RowCount], new double[a.ColumnCount]);
        Array.Fill(Rows, 1);
        Array.Fill(Columns, 1);
        double[] largest = new double[Math.Max(a.RowCount, a.ColumnCount)], smallest = new double[largest.Length];
        for (int pass = 0; pass < geometricPasses + RuizPasses; pass++)
        {
            Balance(a, cones, pass < geometricPasses, largest, smallest);
        }

        foreach (double[] factors in (double[][])[Rows, Columns])
        {
            for (int k = 0; k < factors.Length; k++)
            {
                factors[k] = PowerOfTwo(factors[k]);
            }
        }
    }

    public double[] Rows { get; }

    public double[] Columns { get; }

    public double Primal { get; private set; }

    public double Dual { get; private set; }

    /// <summary>A few passes, and units in which the typical bound and cost are 1.</summary>
    public static Equilibration Quick(LinearProgram p, ConeMembers[] cones)
    {
        var scaling = new Equilibration(p.Matrix, cones, QuickPasses);
        (double[] rows, double[] columns) = (scaling.Rows, scaling.Columns);
        TypicalSize bounds = default, costs = default;
        for (int i = 0; i < rows.Length; i++)
        {
            bounds.Add(p.RowLowers[i] * rows[i], p.RowUppers[i] * rows[i]);
        }

        for (int j = 0; j < columns.Length; j++)
        {
            bounds.Add(p.Lowers[j] / columns[j], p.Uppers[j] / columns[j]);
            costs.Add(p.Costs[j] * columns[j], p.Costs[j] * columns[j]);
        }

        (scaling.Primal, scaling.Dual) = (bounds.Value, costs.Value);
        return scaling;
    }

    /// <summary>Many passes, and units in which the smaller bounds and costs are 1, however large the others are.</summary>
    public static Equilibration Thorough(LinearProgram p, ConeMembers[] cones)
    {
        static double Low(IEnumerable<double> values) =>
            values.Select(Math.Abs).Where(size => size > 0 && double.IsFinite(size)).Order().ToArray() is { Length: > 0 } sizes
                ? PowerOfTwo(sizes[(int)(LowQuantile * sizes.Length)])
                : 1;

        var scaling = new Equilibration(p.Matrix, cones, ThoroughPasses);
        (double[] rows, double[] columns) = (scaling.Rows, scaling.Columns);
        scaling.Primal = Low(
            p.RowLowers.Concat(p.RowUppers).Select((bound, k) => bound * rows[k % rows.Length])
                .Concat(p.Lowers.Concat(p.Uppers).Select((bound, k) => bound / columns[k % columns.Length])));
        scaling.Dual = Low(p.Costs.Select((cost, j) => cost * columns[j]));
        return scaling;
    }

    /// <summary>R·A·C, which shares the pattern of A.</summary>
    public SparseMatrix Apply(SparseMatrix a)
    {
        (double[] entries, double[] rows) = (GC.AllocateUninitializedArray<double>(a.EntryCount), Rows);
        for (int j = 0, k = 0; j < Columns.Length; j++)
        {
            for (int end = a.Starts[j + 1]; k < end; k++)
            {
                entries[k] = a.Entries[k] * rows[a.Indices[k]] * Columns[j];
            }
        }

        return new SparseMatrix(a.RowCount, a.Starts, a.Indices, entries);
    }

    /// <summary>The nearest power of two.</summary>
    public static double PowerOfTwo(double value) =>
        BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(Math.Clamp(value, 1e-150, 1e150) * Math.Sqrt(2)) & 0x7FF0000000000000);

    /// <summary>
    /// Rescales the rows, and then the columns, by the geometric mean of their extremes or the root of their largest entry.
    /// </summary>
    private void Balance(SparseMatrix a, ConeMembers[] cones, bool geometric, double[] largest, double[] smallest)
    {
        (int[] starts, int[] indices, double[] entries, double[] rows) = (a.Starts, a.Indices, a.Entries, Rows);
        Array.Clear(largest);
        Array.Fill(smallest, double.MaxValue);
        for (int j = 0; j < Columns.Length; j++)
        {
            double scale = Columns[j];
            for (int k = starts[j], end = starts[j + 1]; k < end; k++)
            {
                (int i, double size) = (indices[k], Math.Abs(entries[k]) * scale);
                (largest[i], smallest[i]) = (double.MaxNative(largest[i], size), double.MinNative(smallest[i], size));
            }
        }

        Rescale(rows, areRows: true, cones, geometric, largest, smallest);
        for (int j = 0; j < Columns.Length; j++)
        {
            double most = 0, least = double.MaxValue;
            for (int k = starts[j], end = starts[j + 1]; k < end; k++)
            {
                double size = Math.Abs(entries[k]) * rows[indices[k]];
                (most, least) = (double.MaxNative(most, size), double.MinNative(least, size));
            }

            (largest[j], smallest[j]) = (most, least);
        }

        Rescale(Columns, areRows: false, cones, geometric, largest, smallest);
    }

    private static void Rescale(
        double[] factors, bool areRows, ConeMembers[] cones, bool geometric, double[] largest, double[] smallest)
    {
        foreach (ConeMembers cone in cones)
        {
            int[] members = cone.AreRows == areRows ? cone.Indices : [];
            double most = 0, least = double.MaxValue;
            foreach (int k in members)
            {
                (most, least) = (Math.Max(most, largest[k]), Math.Min(least, smallest[k]));
            }

            foreach (int k in members)
            {
                (largest[k], smallest[k]) = (most, least);
            }
        }

        for (int k = 0; k < factors.Length; k++)
        {
            factors[k] = Rescaled(factors[k], largest[k], smallest[k], geometric);
        }
    }

    /// <summary>An entry far below its neighbours is more likely rounding noise than a unit, so its pull is limited.</summary>
    private static double Rescaled(double scale, double largest, double smallest, bool geometric) =>
        largest == 0 ? scale
        : geometric ? 1 / (largest * Math.Sqrt(Math.Max(smallest / largest, 1e-8)))
        : Math.Sqrt(scale / largest);

    /// <summary>
    /// The geometric mean of the finite nonzero values, as a power of two. Tiny values, such as the weights of remote samples,
    /// must not blow up the others, so it is never far below the largest value that a solution cannot avoid.
    /// </summary>
    private struct TypicalSize
    {
        private long exponents, count;
        private double unavoidable;

        public readonly double Value =>
            count == 0 ? 1 : PowerOfTwo(Math.Max(Math.ScaleB(1, (int)(exponents / count)), 1e-4 * unavoidable));

        /// <summary>Of two bounds the one nearer zero counts: the other is often a huge stand-in for none.</summary>
        public void Add(double lower, double upper)
        {
            double value = lower == 0 ? upper : upper == 0 ? lower : double.MinNative(Math.Abs(lower), Math.Abs(upper));
            unavoidable = double.MaxNative(unavoidable, double.MaxNative(lower, -upper));
            if (value != 0 && double.IsFinite(value))
            {
                exponents += Math.ILogB(value);
                count++;
            }
        }
    }
}
