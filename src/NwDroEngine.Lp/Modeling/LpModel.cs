using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Modeling;

namespace NwDroEngine.Lp;

/// <summary>
/// Builds a linear or second-order cone program from named variables and expressions, and edits its numbers between solves.
/// A call that throws changes nothing.
/// </summary>
public sealed class LpModel
{
    private readonly ProgramBuilder _program = new();
    private readonly HashSet<string> _variableNames = new(StringComparer.Ordinal), _rowNames = new(StringComparer.Ordinal);
    private readonly OrderingCache _orderings = new();

    /// <summary>The matrix of the last build. Entries come only with new rows, so it stands while its size is right.</summary>
    private SparseMatrix? _matrix;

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
        RequireNumbers(lower, upper, "variable", name);
        Claim(_variableNames, name, "variable");
        return new Variable(this, _program.AddVariable(name, lower, upper), name);
    }

    /// <summary>Adds a constraint, such as <c>x + y &lt;= 4</c>, <c>x.EqualTo(2 * y)</c> or <c>(x - y).Between(1, 3)</c>.</summary>
    /// <param name="name">A name that no other constraint has.</param>
    /// <param name="relation">The condition. Its dual is the objective's rate of change as the right-hand side rises.</param>
    public Constraint AddConstraint(string name, LinearRelation relation)
    {
        ArgumentNullException.ThrowIfNull(relation);
        List<(Variable, double)> terms = Own(relation.Expression, nameof(relation));
        Claim(_rowNames, name, "constraint");
        int row = _program.AddRow(name, relation.Lower - relation.LeftConstant, relation.Upper - relation.LeftConstant);
        AddTerms(row, terms);
        return new Constraint(this, row, name, relation);
    }

    /// <summary>Adds the second-order cone ‖terms‖ ≤ bound, in the Euclidean norm.</summary>
    /// <param name="name">A name that no other constraint has. The cone's rows take it too, as name_0, name_1 and so on.</param>
    /// <param name="bound">The most that the norm may be; member 0.</param>
    /// <param name="terms">The entries of the vector; the other members.</param>
    public ConeConstraint AddCone(string name, LinearExpression bound, params IEnumerable<LinearExpression> terms) =>
        AddCone(name, ConeKind.SecondOrder, [bound, .. terms ?? throw new ArgumentNullException(nameof(terms))]);

    /// <summary>Adds the rotated cone ‖terms‖² ≤ 2·first·second, where neither factor may be negative.</summary>
    /// <param name="name">A name that no other constraint has. The cone's rows take it too, as name_0, name_1 and so on.</param>
    /// <param name="first">Member 0.</param>
    /// <param name="second">Member 1. With 0.5 here, <paramref name="first"/> bounds the sum of squares.</param>
    /// <param name="terms">The entries of the vector; the other members.</param>
    public ConeConstraint AddRotatedCone(
        string name, LinearExpression first, LinearExpression second, params IEnumerable<LinearExpression> terms) =>
        AddCone(name, ConeKind.Rotated, [first, second, .. terms ?? throw new ArgumentNullException(nameof(terms))]);

    /// <summary>Changes the bounds of a variable. Either may be infinite.</summary>
    public void SetBounds(Variable variable, double lower, double upper)
    {
        RequireOwn(variable?.Model, variable, nameof(variable));
        RequireNumbers(lower, upper, "variable", variable.Name);
        (_program.Lower[variable.Index], _program.Upper[variable.Index]) = (lower, upper);
    }

    /// <summary>Makes a constraint a range for its left side, less any variables on its right. Either end may be infinite.</summary>
    public void SetBounds(Constraint constraint, double lower, double upper)
    {
        RequireOwn(constraint?.Model, constraint, nameof(constraint));
        RequireNumbers(lower, upper, "constraint", constraint.Name);
        constraint.Sense = LinearRelation.SenseOf(lower, upper);
        SetRow(constraint, lower, upper);
    }

    /// <summary>
    /// Changes the constant on a constraint's right side, as it was written: with 12, <c>x + 3 &lt;= y + 10</c> becomes
    /// <c>x + 3 &lt;= y + 12</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The constraint is a range, which has two sides; use <c>SetBounds</c>.</exception>
    public void SetRightHandSide(Constraint constraint, double value)
    {
        RequireOwn(constraint?.Model, constraint, nameof(constraint));
        if (double.IsNaN(value) || constraint.Sense == RelationSense.Range)
        {
            throw double.IsNaN(value)
                ? new ArgumentException($"The right-hand side of {constraint.Name} is NaN.", nameof(value))
                : new ArgumentException($"The constraint {constraint.Name} is a range. Set both its bounds.", nameof(constraint));
        }

        (double lower, double upper) = LinearRelation.Bounds(constraint.Sense, value);
        SetRow(constraint, lower, upper);
    }

    /// <summary>Changes the constant in one member of a cone, counted from 0.</summary>
    public void SetConstant(ConeConstraint cone, int member, double constant)
    {
        RequireOwn(cone?.Model, cone, nameof(cone));
        ArgumentOutOfRangeException.ThrowIfNegative(member);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(member, cone.Rows.RowCount);
        _program.RowLower[cone.Rows.FirstRow + member] = 0 - InCone(constant, nameof(constant));
    }

    /// <summary>Changes a variable's coefficient in the objective.</summary>
    public void SetCost(Variable variable, double cost)
    {
        RequireOwn(variable?.Model, variable, nameof(variable));
        _program.Costs[variable.Index] =
            double.IsFinite(cost) ? cost : throw new ArgumentException($"The cost of {variable.Name} must be finite.", nameof(cost));
    }

    /// <summary>Makes the least value of an expression the goal, in place of any earlier one.</summary>
    public void Minimize(LinearExpression objective) => SetObjective(objective, ObjectiveSense.Minimize);

    /// <summary>Makes the greatest value of an expression the goal, in place of any earlier one.</summary>
    public void Maximize(LinearExpression objective) => SetObjective(objective, ObjectiveSense.Maximize);

    /// <summary>
    /// The program as it now stands, to solve or write. The model can go on changing, and its programs share the work of ordering
    /// a sparse factorisation for as long as presolve leaves them the same pattern.
    /// </summary>
    public LinearProgram Build()
    {
        (int rows, int columns) = (_program.RowLower.Count, _program.Costs.Count);
        _matrix = (_matrix?.RowCount, _matrix?.ColumnCount) == (rows, columns) ? _matrix! : _program.Matrix(rows, columns);
        LinearProgram program = _program.Build(_matrix);
        (program.Origin, program.Orderings) = (Identity, _orderings);
        return program;
    }

    private static void RequireNumbers(double lower, double upper, string kind, string name)
    {
        if (double.IsNaN(lower) || double.IsNaN(upper))
        {
            throw new ArgumentException($"A bound of {kind} {name} is NaN.", double.IsNaN(lower) ? nameof(lower) : nameof(upper));
        }
    }

    private static double InCone(double constant, string argument) => double.IsFinite(LinearProgram.AsBound(constant))
        ? constant
        : throw new ArgumentException("A constant in a cone must be a number under 1e20 in size.", argument);

    private static void Claim(HashSet<string> names, string name, string kind)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (!names.Add(name))
        {
            throw new ArgumentException($"The model already has a {kind} named {name}.", nameof(name));
        }
    }

    private ConeConstraint AddCone(string name, ConeKind kind, LinearExpression[] members)
    {
        const string Argument = "terms";
        List<(Variable, double)>[] terms = Array.ConvertAll(members, member => Own(member, Argument));
        double[] constants = Array.ConvertAll(members, member => InCone(member.Constant, Argument));
        string[] rowNames = [.. members.Select((_, k) => ProgramBuilder.MemberName(name, k))];
        Claim(_rowNames, Array.Find(rowNames, _rowNames.Contains) ?? name, "constraint");
        _rowNames.UnionWith(rowNames);
        int first = _program.AddCone(kind, constants, name);
        for (int k = 0; k < members.Length; k++)
        {
            AddTerms(first + k, terms[k]);
        }

        return new ConeConstraint(this, _program.Cones[^1], name);
    }

    private void AddTerms(int row, List<(Variable, double)> terms)
    {
        foreach ((Variable variable, double coefficient) in terms)
        {
            _program.Add(row, variable.Index, coefficient);
        }
    }

    private void SetRow(Constraint row, double lower, double upper) => (_program.RowLower[row.Index], _program.RowUpper[row.Index]) =
        (LinearProgram.AsBound(lower) - row.LeftConstant, LinearProgram.AsBound(upper) - row.LeftConstant);

    private void SetObjective(LinearExpression objective, ObjectiveSense sense)
    {
        List<(Variable, double)> terms = Own(objective, nameof(objective));
        (_program.Sense, _program.ObjectiveConstant) = (sense, objective.Constant);
        CollectionsMarshal.AsSpan(_program.Costs).Clear();
        foreach ((Variable variable, double coefficient) in terms)
        {
            _program.Costs[variable.Index] = coefficient;
        }
    }

    private List<(Variable, double)> Own(LinearExpression expression, string argument)
    {
        ArgumentNullException.ThrowIfNull(expression, argument);
        List<(Variable Variable, double)> terms = expression.Flatten();
        return terms.Find(term => term.Variable.Model != this).Variable is { } stranger
            ? throw new ArgumentException($"The variable {stranger.Name} belongs to another model.", argument)
            : terms;
    }

    private void RequireOwn(LpModel? owner, [NotNull] object? part, string argument)
    {
        ArgumentNullException.ThrowIfNull(part, argument);
        if (owner != this)
        {
            throw new ArgumentException($"The {argument} {part} belongs to another model.", argument);
        }
    }
}
