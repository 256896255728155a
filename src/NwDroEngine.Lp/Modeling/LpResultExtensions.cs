namespace NwDroEngine.Lp;

/// <summary>Reads the result of solving an <see cref="LpModel"/> by the model's own variables and constraints.</summary>
public static class LpResultExtensions
{
    /// <summary>The value of a variable or an expression.</summary>
    /// <exception cref="ArgumentException">The result holds no point, or is older than a variable.</exception>
    public static double ValueOf(this LpResult result, LinearExpression expression)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(expression);
        (List<(Variable Variable, double Coefficient)> terms, double constant) = expression.Flatten();
        return constant + terms.Sum(term => term.Coefficient * Entry(result, result.Values, term.Variable.Index, term.Variable.Name));
    }

    /// <summary>The rate at which the objective changes with a constraint's right-hand side.</summary>
    /// <exception cref="ArgumentException">The result holds no duals, or is older than the constraint.</exception>
    public static double DualOf(this LpResult result, Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(constraint);
        return Entry(result, result.Duals, constraint.Index, constraint.Name);
    }

    /// <summary>The rate at which the objective changes with a variable's binding bound.</summary>
    /// <exception cref="ArgumentException">The result holds no duals, or is older than the variable.</exception>
    public static double ReducedCostOf(this LpResult result, Variable variable)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(variable);
        return Entry(result, result.ReducedCosts, variable.Index, variable.Name);
    }

    private static double Entry(LpResult result, IReadOnlyList<double> values, int index, string name) => index < values.Count
        ? values[index]
        : throw new ArgumentException(
            $"The result has no value for {name}. {(result.Status == SolveStatus.Optimal ? "It was added after the solve." : result.Reason)}",
            nameof(result));
}
