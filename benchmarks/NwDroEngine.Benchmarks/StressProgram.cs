using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks;

/// <summary>
/// A seeded random LP with the numbers that defeat solvers. It starts as small whole numbers around a planted, often degenerate,
/// optimum, infeasibility or ray. Then it takes one or two hazards. <see cref="Plain"/> has whole numbers only, and
/// <see cref="Scaled"/> differs from it by powers of two, so exact arithmetic on the first settles the second.
/// </summary>
internal sealed class StressProgram
{
    private const double None = double.PositiveInfinity;

    private readonly Random random;
    private readonly List<double> cost = [], lower = [], upper = [], rowLower = [], rowUpper = [];
    private readonly Dictionary<(int Row, int Column), double> entries = [];

    public StressProgram(int seed)
    {
        random = new Random(seed);
        int size = random.Next(10) == 0 ? 60 : random.Next(2) == 0 ? 25 : 10, kind = random.Next(100);
        double optimum = PlantOptimum(random.Next(2, size), random.Next(2, size));
        if (kind < 20)
        {
            AddRow([.. cost], -None, optimum - random.Next(1, 10));
        }
        else if (kind < 48)
        {
            PlantRay();
        }

        Hazards = (Hazard)((1 << random.Next(5)) | (random.Next(2) == 0 ? 1 << random.Next(5) : 0));
        foreach ((Hazard hazard, Action<double> add) in (ReadOnlySpan<(Hazard, Action<double>)>)
            [(Hazard.BigM, AddBigM), (Hazard.Penalties, AddPenalties), (Hazard.Sides, AddSides), (Hazard.Bounds, AddBounds)])
        {
            if (Hazards.HasFlag(hazard))
            {
                add(Math.Pow(10, random.Next(6, 13)));
            }
        }

        Plain = Build(() => 1, 1);
        int octaves = Hazards.HasFlag(Hazard.Scales) ? random.Next(2) == 0 ? 20 : random.Next(5, 21) : 0;
        double Unit() => Math.ScaleB(1, random.Next(-octaves, octaves + 1));
        ObjectiveScale = (random.Next(2) == 0 ? 1 : -1) * (random.Next(3) == 0 ? Unit() : 1);
        Scaled = Build(Unit, ObjectiveScale);
    }

    [Flags]
    public enum Hazard
    {
        /// <summary>Missing bounds of variables become 1e6 to 1e12. Those that stop a ray bind.</summary>
        Bounds = 1,

        /// <summary>The same for rows, with one more row of that size.</summary>
        Sides = 2,

        /// <summary>Rows x ≤ M·u with u in [0, 1] and M from 1e6 to 1e12.</summary>
        BigM = 4,

        /// <summary>Some rows may be violated, at 1e6 to 1e12 a unit.</summary>
        Penalties = 8,

        /// <summary>Each row and column, and at times the objective, has a unit of its own, from 1e-6 to 1e6.</summary>
        Scales = 16,
    }

    public Hazard Hazards { get; }

    public LinearProgram Plain { get; }

    public LinearProgram Scaled { get; }

    /// <summary>The objective of <see cref="Scaled"/> over that of <see cref="Plain"/>; negative if it is maximised.</summary>
    public double ObjectiveScale { get; }

    private double PlantOptimum(int m, int n)
    {
        double[] x = [.. Enumerable.Range(0, n).Select(_ => random.Next(3) == 0 ? 0.0 : random.Next(-9, 10))];
        foreach (double value in x)
        {
            (double low, double high, double multiplier) = BoundsAround(value);
            AddColumn(multiplier, low, high);
        }

        double density = Math.Min(0.8, (2 + (6 * random.NextDouble())) / n);
        for (int i = 0; i < m; i++)
        {
            double[] row = RandomRow(density);
            (double low, double high, double multiplier) = BoundsAround(Dot(row, x));
            AddRow(row, low, double.IsInfinity(low) && double.IsInfinity(high) ? Dot(row, x) + random.Next(1, 50) : high);
            for (int j = 0; j < n; j++)
            {
                cost[j] += multiplier * row[j];
            }
        }

        return Dot(cost, x);
    }

    /// <summary>Each side is tight, slack or absent. A tight side may still have no multiplier, which is degeneracy.</summary>
    private (double Lower, double Upper, double Multiplier) BoundsAround(double value)
    {
        double Room() => random.Next(6) switch { 0 or 1 => 0, 2 => random.Next(1, 15), _ => None };
        (double below, double above) = (Room(), Room());
        return (value - below, value + above, (below == 0 ? random.Next(8) : 0) - (above == 0 ? random.Next(8) : 0));
    }

    /// <summary>Adds the column that cancels a random move in every row, at a cost that makes the pair improve.</summary>
    private void PlantRay()
    {
        double[] ray = RandomRow(0.4);
        int added = AddColumn(-Dot(cost, ray) - random.Next(1, 10), 0, None);
        for (int j = 0; j < ray.Length; j++)
        {
            (lower[j], upper[j]) = (ray[j] < 0 ? -None : lower[j], ray[j] > 0 ? None : upper[j]);
        }

        for (int i = 0; i < rowLower.Count; i++)
        {
            entries[(i, added)] = -ray.Select((move, j) => move * entries.GetValueOrDefault((i, j))).Sum();
        }
    }

    private void AddBigM(double big)
    {
        for (int count = random.Next(1, 4), n = cost.Count; count > 0; count--)
        {
            int row = AddRow([], -None, 0);
            entries[(row, random.Next(n))] = 1;
            entries[(row, AddColumn(random.Next(1, 10), 0, 1))] = -big;
        }
    }

    private void AddPenalties(double big)
    {
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            int row = random.Next(rowLower.Count);
            entries[(row, AddColumn(big, 0, None))] = 1;
            entries[(row, AddColumn(big, 0, None))] = -1;
        }
    }

    private void AddSides(double big)
    {
        Close(rowLower, rowUpper, big, 0.3);
        AddRow(RandomRow(0.6), -None, big);
    }

    private void AddBounds(double big) => Close(lower, upper, big, random.Next(2) == 0 ? 1 : 0.3);

    private void Close(List<double> low, List<double> high, double big, double share)
    {
        for (int k = 0; k < low.Count; k++)
        {
            if (random.NextDouble() < share)
            {
                (low[k], high[k]) = (Math.Max(low[k], -big), Math.Min(high[k], big));
            }
        }
    }

    private double[] RandomRow(double density) =>
        [.. cost.Select(_ => random.NextDouble() < density ? random.Next(1, 10) * ((2.0 * random.Next(2)) - 1) : 0)];

    private static double Dot(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (p, q) => p * q).Sum();

    private int AddColumn(double price, double low, double high)
    {
        cost.Add(price);
        lower.Add(low);
        upper.Add(high);
        return cost.Count - 1;
    }

    private int AddRow(double[] row, double low, double high)
    {
        for (int j = 0; j < row.Length; j++)
        {
            entries[(rowLower.Count, j)] = row[j];
        }

        rowLower.Add(low);
        rowUpper.Add(high);
        return rowLower.Count - 1;
    }

    private LinearProgram Build(Func<double> unit, double objectiveScale)
    {
        double[] r = [.. rowLower.Select(_ => unit())], c = [.. cost.Select(_ => unit())];
        SparseMatrix matrix = SparseMatrix.FromEntries(
            r.Length, c.Length, [.. entries.Keys.Select(at => at.Row)], [.. entries.Keys.Select(at => at.Column)],
            [.. entries.Select(entry => entry.Value * r[entry.Key.Row] * c[entry.Key.Column])]);
        return new LinearProgram(
            matrix, [.. cost.Select((value, j) => value * c[j] * objectiveScale)],
            [.. rowLower.Select((value, i) => value * r[i])], [.. rowUpper.Select((value, i) => value * r[i])],
            [.. lower.Select((value, j) => value / c[j])], [.. upper.Select((value, j) => value / c[j])])
        {
            Sense = objectiveScale > 0 ? ObjectiveSense.Minimize : ObjectiveSense.Maximize,
        };
    }
}
