using System.Runtime.InteropServices;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp;

/// <summary>A variable of an <see cref="LpModel"/>.</summary>
public sealed class Variable : LinearExpression
{
    internal Variable(LpModel model, int index, string name)
        : base(0) => (Model, Index, Name) = (model, index, name);

    /// <summary>Its place among the program's variables.</summary>
    public int Index { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal LpModel Model { get; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}

/// <summary>A constraint of an <see cref="LpModel"/>.</summary>
public sealed class Constraint
{
    internal Constraint(LpModel model, int index, string name) => (Model, Index, Name) = (model, index, name);

    /// <summary>Its place among the program's rows.</summary>
    public int Index { get; }

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal LpModel Model { get; }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;
}

/// <summary>Builds a linear program from named variables and expressions. A call that throws changes nothing.</summary>
public sealed class LpModel
{
    private readonly ProgramBuilder _program = new();
    private readonly HashSet<string> _variableNames = new(StringComparer.Ordinal), _rowNames = new(StringComparer.Ordinal);

    /// <summary>The program's name; empty by default.</summary>
    public string Name { get => _program.Name; init => _program.Name = value ?? throw new ArgumentNullException(nameof(Name)); }

    /// <summary>What the model's programs and results carry, so that they need not keep the model alive.</summary>
    internal object Identity { get; } = new();

    /// <summary>Adds a variable.</summary>
    /// <param name="name">A name that no other variable has.</param>
    /// <param name="lower">Its least value; negative infinity for none.</param>
    /// <param name="upper">Its greatest value.</param>
    public Variable AddVariable(string name, double lower = 0, double upper = double.PositiveInfinity)
    {
        if (double.IsNaN(lower) || double.IsNaN(upper))
        {
            throw new ArgumentException($"A bound of variable {name} is NaN.", double.IsNaN(lower) ? nameof(lower) : nameof(upper));
        }

        Claim(_variableNames, name, "variable");
        return new Variable(this, _program.AddVariable(name, lower, upper), name);
    }

    /// <summary>Adds a constraint, such as <c>x + y &lt;= 4</c>, <c>x.EqualTo(2 * y)</c> or <c>(x - y).Between(1, 3)</c>.</summary>
    /// <param name="name">A name that no other constraint has.</param>
    /// <param name="relation">The condition. Its dual is the objective's rate of change as the right-hand side rises.</param>
    public Constraint AddConstraint(string name, LinearRelation relation)
    {
        ArgumentNullException.ThrowIfNull(relation);
        (List<(Variable, double)> terms, double constant) = Own(relation.Expression, nameof(relation));
        Claim(_rowNames, name, "constraint");
        int row = _program.AddRow(name, relation.Lower - constant, relation.Upper - constant);
        foreach ((Variable variable, double coefficient) in terms)
        {
            _program.Add(row, variable.Index, coefficient);
        }

        return new Constraint(this, row, name);
    }

    /// <summary>Makes the least value of an expression the goal, in place of any earlier one.</summary>
    public void Minimize(LinearExpression objective) => SetObjective(objective, ObjectiveSense.Minimize);

    /// <summary>Makes the greatest value of an expression the goal, in place of any earlier one.</summary>
    public void Maximize(LinearExpression objective) => SetObjective(objective, ObjectiveSense.Maximize);

    /// <summary>The program as it now stands, to solve or write. The model can go on growing.</summary>
    public LinearProgram Build()
    {
        LinearProgram program = _program.Build();
        program.Origin = Identity;
        return program;
    }

    private static void Claim(HashSet<string> names, string name, string kind)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (!names.Add(name))
        {
            throw new ArgumentException($"The model already has a {kind} named {name}.", nameof(name));
        }
    }

    private void SetObjective(LinearExpression objective, ObjectiveSense sense)
    {
        (List<(Variable, double)> terms, _program.ObjectiveConstant) = Own(objective, nameof(objective));
        _program.Sense = sense;
        CollectionsMarshal.AsSpan(_program.Costs).Clear();
        foreach ((Variable variable, double coefficient) in terms)
        {
            _program.Costs[variable.Index] = coefficient;
        }
    }

    private (List<(Variable, double)> Terms, double Constant) Own(LinearExpression expression, string argument)
    {
        ArgumentNullException.ThrowIfNull(expression, argument);
        (List<(Variable Variable, double)> terms, double constant) = expression.Flatten();
        return terms.Find(term => term.Variable.Model != this).Variable is { } stranger
            ? throw new ArgumentException($"The variable {stranger.Name} belongs to another model.", argument)
            : (terms, constant);
    }
}
