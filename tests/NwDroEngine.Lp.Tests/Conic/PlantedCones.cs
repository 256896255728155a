using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp.Tests.Conic;

/// <summary>
/// Random cone programs whose answer is known by construction: small and large cones of both kinds, over lone variables or over
/// expressions, that are slack, at their apex or on their boundary at the optimum, beside ordinary rows and bounds.
/// </summary>
internal sealed class PlantedCones
{
    private const double None = double.PositiveInfinity;

    private readonly Random random;
    private readonly ProgramBuilder program = new();
    private readonly List<double> x = [];

    private PlantedCones(int seed)
    {
        random = new Random(seed);
        for (int count = random.Next(2, 12); count > 0; count--)
        {
            (double value, int kind) = (Normal(), random.Next(4));
            int j = AddVariable(value, kind < 2 ? value - kind : -None, random.Next(4) == 0 ? value + 1 : None);
            program.Costs[j] = kind == 0 ? Positive() : 0;
        }

        for (int count = random.Next(1, 8); count > 0; count--)
        {
            AddCone();
        }

        for (int count = random.Next(0, x.Count); count > 0; count--)
        {
            int kind = random.Next(3), row = program.AddRow(null, 0, None);
            double value = Fill(row, kind == 0 ? Normal() : kind == 1 ? Positive() : 0);
            (program.RowLower[row], program.RowUpper[row]) = (kind == 2 ? value - Positive() : value, kind == 0 ? value : None);
        }
    }

    private double Optimum => program.Costs.Zip(x, (cost, value) => cost * value).Sum();

    public static (LinearProgram Program, double Optimum) Optimal(int seed)
    {
        var p = new PlantedCones(seed);
        double sign = p.random.Next(2) == 0 ? 1 : -1, optimum = sign * p.Optimum;
        p.program.Sense = sign > 0 ? ObjectiveSense.Minimize : ObjectiveSense.Maximize;
        for (int j = 0; j < p.x.Count; j++)
        {
            p.program.Costs[j] *= sign;
        }

        return (p.program.Build(), optimum);
    }

    /// <summary>A feasible program plus one row that demands a cost below the least possible.</summary>
    public static LinearProgram Infeasible(int seed)
    {
        var p = new PlantedCones(seed);
        int row = p.program.AddRow(null, -None, p.Optimum - 1);
        for (int j = 0; j < p.x.Count; j++)
        {
            p.program.Add(row, j, p.program.Costs[j]);
            p.program.Costs[j] = p.Normal();
        }

        return p.program.Build();
    }

    /// <summary>A feasible program plus a variable that gains as it moves every cone's members further inside.</summary>
    public static LinearProgram Unbounded(int seed)
    {
        var p = new PlantedCones(seed);
        int j = p.AddVariable(0, 0, None);
        p.program.Costs[j] = -p.Positive();
        foreach (Cone cone in p.program.Cones)
        {
            double[] move = Members(cone.Kind, p.Direction(cone.RowCount), 1 + p.Positive(), 1);
            for (int k = 0; k < move.Length; k++)
            {
                p.program.Add(cone.FirstRow + k, j, move[k]);
            }
        }

        return p.program.Build();
    }

    private void AddCone()
    {
        (ConeKind kind, int size) = ((ConeKind)random.Next(2), random.Next(4) == 0 ? random.Next(6, 20) : random.Next(2, 6));
        (double[] direction, int state, double loneShare) = (Direction(size), random.Next(5), random.Next(3) / 2.0);
        (double s, double z) = (state == 0 ? 0 : Positive(), state == 1 ? 0 : Positive());
        double[] members = Members(kind, direction, state == 1 ? 2 * s : s, s),
            duals = Members(kind, direction, state == 0 ? 2 * z : z, -z);
        for (int k = 0, first = program.AddCone(kind, new double[size], name: null); k < size; k++)
        {
            if (random.NextDouble() < loneShare)
            {
                (double entry, double value) = (Positive() * (random.Next(3) == 0 ? -1 : 1), Normal());
                program.RowLower[first + k] = Add(first + k, AddVariable(value, -None, None), entry, duals[k]) - members[k];
            }
            else
            {
                program.RowLower[first + k] = Fill(first + k, duals[k]) - members[k];
            }
        }
    }

    /// <summary>A unit vector for the tail of a second-order cone of this size.</summary>
    private double[] Direction(int size)
    {
        double[] tail = [.. Enumerable.Range(1, size - 1).Select(_ => Normal())];
        double norm = Math.Sqrt(tail.Sum(value => value * value));
        return [.. tail.Select(value => value / norm)];
    }

    private static double[] Members(ConeKind kind, double[] direction, double head, double radius)
    {
        double[] r = [head, .. direction.Select(value => value * radius)];
        return kind == ConeKind.Rotated ? [(r[0] + r[1]) / Math.Sqrt(2), (r[0] - r[1]) / Math.Sqrt(2), .. r[2..]] : r;
    }

    /// <summary>Gives a row up to four entries, and returns its value.</summary>
    private double Fill(int row, double dual) =>
        Enumerable.Range(0, random.Next(5)).Sum(_ => Add(row, random.Next(x.Count), Normal(), dual));

    private double Add(int row, int j, double entry, double dual)
    {
        program.Add(row, j, entry);
        program.Costs[j] += entry * dual;
        return entry * x[j];
    }

    private int AddVariable(double value, double lower, double upper)
    {
        x.Add(value);
        return program.AddVariable(null, lower, upper);
    }

    private double Positive() => 0.2 + (2 * random.NextDouble());

    private double Normal() => Positive() * ((2 * random.Next(2)) - 1);
}
