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

    /// <summary>Adds to a coefficient of the matrix.</summary>
    public void Add(int row, int column, double value)
    {
        EntryRows.Add(row);
        EntryColumns.Add(column);
        EntryValues.Add(value);
    }

    public LinearProgram Build()
    {
        static ReadOnlySpan<T> All<T>(List<T> list) => CollectionsMarshal.AsSpan(list);

        var matrix = SparseMatrix.FromEntries(RowLower.Count, Costs.Count, All(EntryRows), All(EntryColumns), All(EntryValues));
        return VariableNames.Count + RowNames.Count == 0
            ? new LinearProgram(matrix, All(Costs), All(RowLower), All(RowUpper), All(Lower), All(Upper))
            {
                Name = Name,
                Sense = Sense,
                ObjectiveConstant = ObjectiveConstant,
            }
            : new LinearProgram(matrix, All(Costs), All(RowLower), All(RowUpper), All(Lower), All(Upper))
            {
                Name = Name,
                Sense = Sense,
                ObjectiveConstant = ObjectiveConstant,
                RowNames = RowNames,
                VariableNames = VariableNames,
            };
    }
}
