namespace NwDroEngine.Lp.Tests.Solving;

/// <summary>
/// Random programs whose answer is known by construction. They have every kind of bound, degenerate optima, and the empty,
/// short and parallel rows and columns that presolve looks for. Small whole numbers keep the planted answer exact.
/// </summary>
internal sealed class Planted
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Random random;
    private readonly int m, n;
    private readonly double[,] a;
    private readonly double[] cost, rowLower, rowUpper, lower, upper;

    private Planted(int seed, int size)
    {
        random = new Random(seed);
        (m, n) = (random.Next(1, size), random.Next(1, size));
        (a, cost, rowLower, rowUpper, lower, upper) =
            (new double[m, n], new double[n], new double[m], new double[m], new double[n], new double[n]);
        double density = random.Next(4) == 0 ? 0.8 : (1 + (4 * random.NextDouble())) / Math.Max(m, n);
        int sharedColumns = random.Next(3) == 0 ? 3 : 0;
        for (int i = 0; i < m; i++)
        {
            int copied = i > 0 && random.Next(10) == 0 ? random.Next(i) : -1, ratio = NonZero(2);
            for (int j = 0; j < n; j++)
            {
                a[i, j] = copied >= 0 ? ratio * a[copied, j] : j < sharedColumns || random.NextDouble() < density ? NonZero(9) : 0;
            }
        }

        for (int j = 1; j < n; j++)
        {
            int copied = random.Next(10) == 0 ? random.Next(j) : -1, ratio = NonZero(2);
            for (int i = 0; i < m && copied >= 0; i++)
            {
                a[i, j] = ratio * a[i, copied];
            }
        }
    }

    /// <summary>A point, multipliers complementary to it, and costs that make them optimal.</summary>
    public static (LinearProgram Program, double Optimum) Optimal(int seed, int size = 30)
    {
        var p = new Planted(seed, size);
        (double[] x, double[] y, double[] z) = p.PlantPair();
        for (int j = 0; j < p.n; j++)
        {
            p.cost[j] = z[j] + p.Price(j, y);
        }

        double sign = p.random.Next(2) == 0 ? 1 : -1, constant = p.random.Next(-5, 6);
        return (p.Build(sign, constant), (sign * p.cost.Zip(x, (c, v) => c * v).Sum()) + constant);
    }

    /// <summary>A feasible program plus one row that demands a cost below the least possible.</summary>
    public static LinearProgram Infeasible(int seed, int size = 30)
    {
        (LinearProgram p, double optimum) = Optimal(seed, size);
        var random = new Random(seed);
        double[,] a = new double[p.RowCount + 1, p.VariableCount];
        for (int j = 0; j < p.VariableCount; j++)
        {
            a[p.RowCount, j] = p.Sign * p.Objective[j];
            for (int k = p.Matrix.ColumnStarts[j]; k < p.Matrix.ColumnStarts[j + 1]; k++)
            {
                a[p.Matrix.RowIndices[k], j] = p.Matrix.Values[k];
            }
        }

        double[] cost = [.. Enumerable.Range(0, p.VariableCount).Select(_ => (double)random.Next(-3, 4))];
        return new LinearProgram(
            SparseMatrix.FromDense(a), cost, [.. p.RowLower, -Infinity],
                [.. p.RowUpper, (p.Sign * (optimum - p.ObjectiveConstant)) - 1], p.Lower, p.Upper);
    }

    /// <summary>A feasible program with the bounds removed that stand in the way of an improving ray.</summary>
    public static LinearProgram Unbounded(int seed, int size = 30)
    {
        var p = new Planted(seed, size);
        p.PlantPair();
        double[] ray = [.. Enumerable.Range(0, p.n).Select(j => j == 0 ? 1.0 : p.random.Next(3) == 0 ? p.NonZero(3) : 0)];
        p.cost[0] = -1;
        for (int j = 0; j < p.n; j++)
        {
            (p.lower[j], p.upper[j]) = (ray[j] < 0 ? -Infinity : p.lower[j], ray[j] > 0 ? Infinity : p.upper[j]);
            p.cost[j] += j == 0 ? 0 : p.random.Next(-3, 4);
            p.cost[0] -= j == 0 ? 0 : p.cost[j] * ray[j];
        }

        for (int i = 0; i < p.m; i++)
        {
            double move = p.Activity(i, ray);
            (p.rowLower[i], p.rowUpper[i]) = (move < 0 ? -Infinity : p.rowLower[i], move > 0 ? Infinity : p.rowUpper[i]);
        }

        return p.Build(1, 0);
    }

    /// <summary>The same program with its rows and columns shuffled, and each rescaled by up to 10^±decades.</summary>
    public static LinearProgram Disguise(LinearProgram p, int seed, double decades)
    {
        var random = new Random(seed);
        int m = p.RowCount, n = p.VariableCount;
        int[] rows = [.. Enumerable.Range(0, m)], columns = [.. Enumerable.Range(0, n)];
        random.Shuffle(rows);
        random.Shuffle(columns);
        double[] Factors(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, decades * ((2 * random.NextDouble()) - 1)))];
        double[] r = Factors(m), c = Factors(n), cost = new double[n], lower = new double[n], upper = new double[n],
            rowLower = new double[m], rowUpper = new double[m];
        List<int> rowIndices = [], columnIndices = [];
        List<double> values = [];
        for (int j = 0; j < n; j++)
        {
            (cost[columns[j]], lower[columns[j]], upper[columns[j]]) = (p.Objective[j] * c[j], p.Lower[j] / c[j], p.Upper[j] / c[j]);
            for (int k = p.Matrix.ColumnStarts[j]; k < p.Matrix.ColumnStarts[j + 1]; k++)
            {
                rowIndices.Add(rows[p.Matrix.RowIndices[k]]);
                columnIndices.Add(columns[j]);
                values.Add(p.Matrix.Values[k] * r[p.Matrix.RowIndices[k]] * c[j]);
            }
        }

        for (int i = 0; i < m; i++)
        {
            (rowLower[rows[i]], rowUpper[rows[i]]) = (p.RowLower[i] * r[i], p.RowUpper[i] * r[i]);
        }

        return new LinearProgram(
            SparseMatrix.FromEntries(m, n, [.. rowIndices], [.. columnIndices], [.. values]), cost, rowLower, rowUpper, lower, upper)
        {
            Sense = p.Sense,
            ObjectiveConstant = p.ObjectiveConstant,
        };
    }

    private (double[] X, double[] Y, double[] Z) PlantPair()
    {
        double[] x = new double[n], y = new double[m], z = new double[n];
        for (int j = 0; j < n; j++)
        {
            x[j] = random.Next(3) == 0 ? 0 : random.Next(-9, 10);
            (lower[j], upper[j], z[j]) = BoundsAround(x[j]);
        }

        for (int i = 0; i < m; i++)
        {
            (rowLower[i], rowUpper[i], y[i]) = BoundsAround(Activity(i, x));
        }

        return (x, y, z);
    }

    /// <summary>Each side is tight, slack or absent. A tight side may still have no multiplier, which is degeneracy.</summary>
    private (double Lower, double Upper, double Multiplier) BoundsAround(double value)
    {
        double Room() => random.Next(5) switch { 0 or 1 => 0, 2 => random.Next(1, 9), _ => Infinity };
        (double below, double above) = (Room(), Room());
        return (value - below, value + above, (below == 0 ? random.Next(5) : 0) - (above == 0 ? random.Next(5) : 0));
    }

    private int NonZero(int largest) => random.Next(1, largest + 1) * ((2 * random.Next(2)) - 1);

    private double Activity(int i, double[] x) => Enumerable.Range(0, n).Sum(j => a[i, j] * x[j]);

    private double Price(int j, double[] y) => Enumerable.Range(0, m).Sum(i => a[i, j] * y[i]);

    private LinearProgram Build(double sign, double constant) =>
        new(SparseMatrix.FromDense(a), [.. cost.Select(c => sign * c)], rowLower, rowUpper, lower, upper)
        {
            Sense = sign > 0 ? ObjectiveSense.Minimize : ObjectiveSense.Maximize,
            ObjectiveConstant = constant,
        };
}
