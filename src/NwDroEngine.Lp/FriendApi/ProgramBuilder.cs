using System.Runtime.InteropServices;

namespace NwDroEngine.Lp.Modeling;

/// <summary>Collects a linear program piece by piece. Either every row and variable has a name, or none has.</summary>
internal sealed class ProgramBuilder
{
    public List<double> Costs { get; } = [];

    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    public List<double> RowLower { get; } = [];

    public List<double> RowUpper { get; } = [];

    public List<string> VariableNames { get; } = [];

    public List<string> RowNames { get; } = [];

    public List<int> EntryRows { get; } = [];

    public List<int> EntryColumns { get; } = [];

    public List<double> EntryValues { get; } = [];

    /// <summary>In the order of their rows.</summary>
    public List<Cone> Cones { get; } = [];

    public string Name { get; set; } = "";

    public ObjectiveSense Sense { get; set; }

    public double ObjectiveConstant { get; set; }

    public int AddVariable(string? name, double lower, double upper)
    {
        if (name is not null)
        {
            VariableNames.Add(name);
        }

        Lower.Add(lower);
        Upper.Add(upper);
        Costs.Add(0);
        return Costs.Count - 1;
    }

    public int AddRow(string? name, double lower, double upper)
    {
        if (name is not null)
        {
            RowNames.Add(name);
        }

        RowLower.Add(lower);
        RowUpper.Add(upper);
        return RowLower.Count - 1;
    }

    /// <summary>
    /// Adds a cone whose member k is row first + k plus constants[k], and returns first. The rows are name_0, name_1, ….
    /// </summary>
    public int AddCone(ConeKind kind, ReadOnlySpan<double> constants, string? name)
    {
        Cones.Add(new Cone(kind, RowLower.Count, constants.Length));
        for (int k = 0; k < constants.Length; k++)
        {
            AddRow(name is null ? null : MemberName(name, k), 0 - constants[k], double.PositiveInfinity);
        }

        return Cones[^1].FirstRow;
    }

    public static string MemberName(string cone, int member) => FormattableString.Invariant($"{cone}_{member}");

    /// <summary>Adds to a coefficient of the matrix.</summary>
    public void Add(int row, int column, double value)
    {
        EntryRows.Add(row);
        EntryColumns.Add(column);
        EntryValues.Add(value);
    }

    /// <summary>The entries so far, as a matrix of the given size.</summary>
    public SparseMatrix Matrix(int rows, int columns) =>
        SparseMatrix.FromEntries(rows, columns, All(EntryRows), All(EntryColumns), All(EntryValues));

    public LinearProgram Build() => Build(Matrix(RowLower.Count, Costs.Count));

    /// <summary>The program, given the matrix of its entries.</summary>
    public LinearProgram Build(SparseMatrix matrix)
    {
        return VariableNames.Count + RowNames.Count == 0
            ? new LinearProgram(matrix, All(Costs), All(RowLower), All(RowUpper), All(Lower), All(Upper))
            {
                Name = Name,
                Sense = Sense,
                ObjectiveConstant = ObjectiveConstant,
                Cones = Cones,
            }
            : new LinearProgram(matrix, All(Costs), All(RowLower), All(RowUpper), All(Lower), All(Upper))
            {
                Name = Name,
                Sense = Sense,
                ObjectiveConstant = ObjectiveConstant,
                Cones = Cones,
                RowNames = RowNames,
                VariableNames = VariableNames,
            };
    }

    private static ReadOnlySpan<T> All<T>(List<T> list) => CollectionsMarshal.AsSpan(list);
}
