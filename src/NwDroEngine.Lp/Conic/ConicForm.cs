using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp.Conic;

/// <summary>The rows or the columns that make up one second-order cone, the head first.</summary>
internal readonly record struct ConeMembers(bool AreRows, int[] Indices);

/// <summary>
/// A minimisation with its cones in the two forms that the iteration takes, and the way back. A rotated cone is turned into a
/// second-order one. A cone whose rows are mostly lone free variables becomes a cone of columns, which saves those rows and
/// gives the variables a curvature; its other rows become equalities with a new column each.
/// </summary>
internal sealed class ConicForm
{
    private const int None = -1;

    private readonly LinearProgram source;

    /// <summary>Each source row's place here, or None if a variable stands for it.</summary>
    private readonly int[] rowPlaces = [];

    /// <summary>The source row that each column stands for, or None, and the column's entry in it.</summary>
    private readonly (int Row, double Entry)[] owners = [];

    /// <summary>For each row and column here, its part in turning a rotated cone.</summary>
    private readonly Turn[] rowTurns = [], columnTurns = [];

    public ConicForm(LinearProgram source)
    {
        Program = this.source = source;
        if (source.Cones.Count == 0)
        {
            return;
        }

        (owners, rowPlaces) = (new (int, double)[source.VariableCount], new int[source.RowCount]);
        Array.Fill(owners, (None, 0));
        int[] columnOfRow = ChooseColumns(out int columns);
        int rows = 0;
        for (int i = 0; i < rowPlaces.Length; i++)
        {
            rowPlaces[i] = columnOfRow[i] is > None and var j && j < owners.Length ? None : rows++;
        }

        (rowTurns, columnTurns, Cones) = (new Turn[rows], new Turn[columns], new ConeMembers[source.Cones.Count]);
        for (int c = 0; c < Cones.Length; c++)
        {
            Cone cone = source.Cones[c];
            bool areRows = columnOfRow[cone.FirstRow] == None;
            int[] members = cone.Of(areRows ? rowPlaces : columnOfRow).ToArray();
            Cones[c] = new ConeMembers(areRows, members);
            if (cone.Kind == ConeKind.Rotated)
            {
                Turn[] turns = areRows ? rowTurns : columnTurns;
                (turns[members[0]], turns[members[1]]) = (new(members[1], 1), new(members[0], -1));
            }
        }

        if (rows < source.RowCount || source.Cones.Any(cone => cone.Kind == ConeKind.Rotated))
        {
            Program = Build(columnOfRow, out double offset);
            Offset = offset;
        }
    }

    /// <summary>
    /// The linear part, whose own list of cones is not to be read. A cone's columns are free, and its rows have the apex as their
    /// lower bound.
    /// </summary>
    public LinearProgram Program { get; }

    public ConeMembers[] Cones { get; } = [];

    /// <summary>The cost of moving variables to their cones' apexes.</summary>
    public double Offset { get; }

    /// <summary>The source's variables, or its direction.</summary>
    public double[] Variables(double[] x, bool isRay)
    {
        if (Program == source)
        {
            return x;
        }

        var values = new double[owners.Length];
        for (int j = 0; j < values.Length; j++)
        {
            (int i, double a) = owners[j];
            values[j] = i == None ? x[j] : (columnTurns[j].Apply(x, j) + (isRay ? 0 : source.RowLowers[i])) / a;
        }

        return values;
    }

    /// <summary>The source's multipliers. A row that a variable stood for takes that variable's reduced cost.</summary>
    public double[] Duals(double[] y, bool isRay)
    {
        if (Program == source)
        {
            return y;
        }

        double[] duals = Array.ConvertAll(rowPlaces, place => place == None ? 0 : rowTurns[place].Apply(y, place));
        var priced = new double[owners.Length];
        source.Matrix.MultiplyTransposed(duals, priced);
        for (int j = 0; j < owners.Length; j++)
        {
            if (owners[j] is ( > None and var i, double a))
            {
                duals[i] = ((isRay ? 0 : source.Costs[j]) - priced[j]) / a;
            }
        }

        return duals;
    }

    /// <summary>For each row of a cone of columns, the variable that stands for it or else a new column; for the rest, None.</summary>
    private int[] ChooseColumns(out int columns)
    {
        // The count of each row's entries, and its last one.
        var entries = new (int Count, int Column, double Value)[source.RowCount];
        for (int j = 0, k = 0; j < owners.Length; j++)
        {
            for (int end = source.Matrix.Starts[j + 1]; k < end; k++)
            {
                ref (int Count, int, double) row = ref entries[source.Matrix.Indices[k]];
                row = (row.Count + 1, j, source.Matrix.Entries[k]);
            }
        }

        var columnOfRow = new int[source.RowCount];
        Array.Fill(columnOfRow, None);
        columns = owners.Length;
        foreach (Cone cone in source.Cones)
        {
            int owned = 0;
            for (int i = cone.FirstRow; i < cone.End; i++)
            {
                (int count, int j, double a) = entries[i];
                if (count == 1 && owners[j].Row == None && NeedsNoBounds(j, a, i, isHead: i < cone.FirstRow + cone.Heads))
                {
                    (owners[j], columnOfRow[i], owned) = ((i, a), j, owned + 1);
                }
            }

            bool isOfColumns = 2 * owned >= cone.RowCount;
            foreach (ref int j in cone.Of(columnOfRow))
            {
                if (isOfColumns)
                {
                    j = j == None ? columns++ : j;
                }
                else if (j != None)
                {
                    (owners[j], j) = ((None, 0), None);
                }
            }
        }

        return columnOfRow;
    }

    /// <summary>Whether a variable is free, or is a head with no bound but one that the cone implies.</summary>
    private bool NeedsNoBounds(int j, double a, int i, bool isHead)
    {
        (double low, double high) = Presolve.Activity.Scale(a, source.Lowers[j], source.Uppers[j]);
        return double.IsInfinity(high) && (double.IsInfinity(low) || (isHead && low <= source.RowLowers[i]));
    }

    private LinearProgram Build(int[] columnOfRow, out double offset)
    {
        var built = new ProgramBuilder();
        void AddEntry(int row, int column, double value)
        {
            if (rowTurns[row].IsTurned)
            {
                AddToColumns(rowTurns[row].Other, column, ConeGeometry.RootHalf * value);
            }

            AddToColumns(row, column, rowTurns[row].OwnWeight * value);
        }

        void AddToColumns(int row, int column, double value)
        {
            if (columnTurns[column].IsTurned)
            {
                built.Add(row, columnTurns[column].Other, ConeGeometry.RootHalf * value);
            }

            built.Add(row, column, columnTurns[column].OwnWeight * value);
        }

        double[] costs = new double[columnTurns.Length], lower = new double[costs.Length], upper = new double[costs.Length];
        double[] rowLower = new double[rowTurns.Length], rowUpper = new double[rowTurns.Length];
        Array.Fill(lower, double.NegativeInfinity);
        Array.Fill(upper, double.PositiveInfinity);
        for (int i = 0; i < rowPlaces.Length; i++)
        {
            if (rowPlaces[i] is > None and var place)
            {
                (rowLower[place], rowUpper[place]) =
                    (source.RowLowers[i], columnOfRow[i] == None ? source.RowUppers[i] : source.RowLowers[i]);
                if (columnOfRow[i] != None)
                {
                    AddEntry(place, columnOfRow[i], -1);
                }
            }
        }

        // A variable that stands for the member u = a·x − apex is x = u/a + shift.
        offset = 0;
        for (int j = 0; j < owners.Length; j++)
        {
            (int owner, double a) = owners[j];
            (double unit, double shift) = owner == None ? (1, 0) : (1 / a, source.RowLowers[owner] / a);
            (costs[j], offset) = (source.Costs[j] * unit, offset + (source.Costs[j] * shift));
            (lower[j], upper[j]) = owner == None ? (source.Lowers[j], source.Uppers[j]) : (lower[j], upper[j]);
            for (int k = source.Matrix.Starts[j]; k < source.Matrix.Starts[j + 1]; k++)
            {
                if (rowPlaces[source.Matrix.Indices[k]] is > None and var place)
                {
                    double entry = source.Matrix.Entries[k];
                    AddEntry(place, j, entry * unit);
                    (rowLower[place], rowUpper[place]) = (rowLower[place] - (entry * shift), rowUpper[place] - (entry * shift));
                }
            }
        }

        return new LinearProgram(
            built.Matrix(rowTurns.Length, costs.Length), Turned(costs, columnTurns), (Turned(rowLower, rowTurns), rowUpper),
            (lower, upper));
    }

    private static double[] Turned(double[] values, Turn[] turns) => [.. turns.Select((turn, k) => turn.Apply(values, k))];

    /// <summary>One row of the symmetric orthogonal map (u, v) → (u + v, u − v)/√2. The default is the identity.</summary>
    private readonly record struct Turn(int Other, int Sign)
    {
        public bool IsTurned => Sign != 0;

        public double OwnWeight => IsTurned ? Sign * ConeGeometry.RootHalf : 1;

        public double Apply(double[] values, int own) =>
            IsTurned ? ((Sign * values[own]) + values[Other]) * ConeGeometry.RootHalf : values[own];
    }
}
