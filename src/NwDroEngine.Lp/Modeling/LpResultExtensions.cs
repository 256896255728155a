namespace NwDroEngine.Lp;

/// <summary>Reads the result of solving an <see cref="LpModel"/> by the model's own variables and constraints.</summary>
public static class LpResultExtensions
{
    /// <summary>The value of a variable or an expression.</summary>
    /// <exception cref="ArgumentException">The result holds no point, is of another model, or is older than a variable.</exception>
    public static double ValueOf(this LpResult result, LinearExpression expression)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(expression);
        return expression.Constant + expression.Flatten().Sum(term => term.Coefficient * Entry(result, result.Values, term.Variable));
    }

    /// <summary>The rate at which the objective changes with a constraint's right-hand side.</summary>
    /// <exception cref="ArgumentException">
    /// The result holds no duals, is of another model, or is older than the constraint.
    /// </exception>
    public static double DualOf(this LpResult result, Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(constraint);
        return Entry(result, result.Duals, constraint.Model, constraint.Index, constraint.Name);
    }

    /// <summary>
    /// For each member of a cone, the rate at which the objective changes as that member's constant falls. When minimising they lie
    /// in the same cone, and when maximising their negatives do.
    /// </summary>
    /// <exception cref="ArgumentException">The result holds no duals, is of another model, or is older than the cone.</exception>
    public static IReadOnlyList<double> DualsOf(this LpResult result, ConeConstraint cone)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(cone);
        return [.. Enumerable.Range(cone.Rows.FirstRow, cone.Rows.RowCount)
            .Select(i => Entry(result, result.Duals, cone.Model, i, cone.Name))];
    }

    /// <summary>The rate at which the objective changes with a variable's binding bound.</summary>
    /// <exception cref="ArgumentException">The result holds no duals, is of another model, or is older than the variable.</exception>
    public static double ReducedCostOf(this LpResult result, Variable variable)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(variable);
        return Entry(result, result.ReducedCosts, variable);
    }

    private static double Entry(LpResult result, IReadOnlyList<double> values, Variable variable) =>
        Entry(result, values, variable.Model, variable.Index, variable.Name);

    /// <summary>A program that came from arrays or a file has no model, and may be a copy of any.</summary>
    private static double Entry(LpResult result, IReadOnlyList<double> values, LpModel model, int index, string name)
    {
        string? fault = result.Origin is not null && result.Origin != model.Identity ? "It belongs to another model."
            : index < values.Count ? null
            : result.Status == SolveStatus.Optimal ? "It was added after the solve."
            : result.Reason;
        return fault is null
            ? values[index]
            : throw new ArgumentException($"The result has no value for {name}. {fault}", nameof(result));
    }
}
