using System.Globalization;
using NwDroEngine.Lp.Conic;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Solving;

namespace NwDroEngine.Lp;

/// <summary>Whether the objective is a cost or a reward.</summary>
public enum ObjectiveSense
{
    /// <summary>Seek the least objective.</summary>
    Minimize,

    /// <summary>Seek the greatest objective.</summary>
    Maximize,
}

/// <summary>
/// An immutable linear program: optimise cᵀx + constant subject to rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper.
/// A bound of 1e20 or more in size is infinite, an infinite bound is no bound, and equal bounds make an equality.
/// Runs of rows may be <see cref="Cones"/>, which makes it a second-order cone program.
/// </summary>
public sealed class LinearProgram
{
    private readonly bool[]? inCone;

    /// <summary>Copies and checks a program given as arrays.</summary>
    /// <param name="matrix">The constraint matrix A.</param>
    /// <param name="objective">The objective coefficient of each variable.</param>
    /// <param name="rowLower">The least value of each row.</param>
    /// <param name="rowUpper">The greatest value of each row.</param>
    /// <param name="lower">The least value of each variable.</param>
    /// <param name="upper">The greatest value of each variable.</param>
    /// <exception cref="ArgumentException">A length differs from the matrix's, a value is NaN or a cost is infinite.</exception>
    public LinearProgram(
        SparseMatrix matrix,
        ReadOnlySpan<double> objective,
        ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Matrix = matrix;
        Costs = Checked(objective, VariableCount, "variable", nameof(objective), allowInfinite: false);
        RowLowers = Checked(rowLower, RowCount, "row", nameof(rowLower), allowInfinite: true);
        RowUppers = Checked(rowUpper, RowCount, "row", nameof(rowUpper), allowInfinite: true);
        Lowers = Checked(lower, VariableCount, "variable", nameof(lower), allowInfinite: true);
        Uppers = Checked(upper, VariableCount, "variable", nameof(upper), allowInfinite: true);
    }

    /// <summary>Takes ownership of arrays that the solver derived from a checked program.</summary>
    internal LinearProgram(
        SparseMatrix matrix, double[] costs, (double[] Lower, double[] Upper) rows, (double[] Lower, double[] Upper) variables) =>
        (Matrix, Costs, RowLowers, RowUppers, Lowers, Uppers) =
            (matrix, costs, rows.Lower, rows.Upper, variables.Lower, variables.Upper);

    /// <summary>The constraint matrix.</summary>
    public SparseMatrix Matrix { get; }

    /// <summary>The number of constraints.</summary>
    public int RowCount => Matrix.RowCount;

    /// <summary>The number of variables.</summary>
    public int VariableCount => Matrix.ColumnCount;

    /// <summary>The objective coefficient of each variable.</summary>
    public ReadOnlySpan<double> Objective => Costs;

    /// <summary>The least value of each row.</summary>
    public ReadOnlySpan<double> RowLower => RowLowers;

    /// <summary>The greatest value of each row.</summary>
    public ReadOnlySpan<double> RowUpper => RowUppers;

    /// <summary>The least value of each variable.</summary>
    public ReadOnlySpan<double> Lower => Lowers;

    /// <summary>The greatest value of each variable.</summary>
    public ReadOnlySpan<double> Upper => Uppers;

    /// <summary>Whether to minimise, the default, or maximise.</summary>
    public ObjectiveSense Sense
    {
        get;
        init => field = value is ObjectiveSense.Minimize or ObjectiveSense.Maximize
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Sense));
    }

    /// <summary>A constant added to the objective.</summary>
    public double ObjectiveConstant
    {
        get;
        init => field = double.IsFinite(value)
            ? value
            : throw new ArgumentException("The objective constant must be finite.", nameof(ObjectiveConstant));
    }

    /// <summary>The program's name; empty by default.</summary>
    public string Name { get; init => field = value ?? throw new ArgumentNullException(nameof(Name)); } = "";

    /// <summary>The name of each row: <c>r0</c>, <c>r1</c>, … unless given.</summary>
    public IReadOnlyList<string> RowNames
    {
        get => field ??= Numbered("r", RowCount);
        init => field = Checked(value, RowCount, nameof(RowNames));
    }

    /// <summary>The name of each variable: <c>x0</c>, <c>x1</c>, … unless given.</summary>
    public IReadOnlyList<string> VariableNames
    {
        get => field ??= Numbered("x", VariableCount);
        init => field = Checked(value, VariableCount, nameof(VariableNames));
    }

    /// <summary>The second-order and rotated cones, in the order of their rows; none by default.</summary>
    /// <exception cref="ArgumentException">
    /// Cones overlap or leave the matrix, or a row of one lacks a finite lower bound or has an upper bound.
    /// </exception>
    public IReadOnlyList<Cone> Cones
    {
        get;
        init => (field, inCone) = Checked(value, nameof(Cones));
    } = [];

    internal double[] Costs { get; }

    internal double[] RowLowers { get; }

    internal double[] RowUppers { get; }

    internal double[] Lowers { get; }

    internal double[] Uppers { get; }

    /// <summary>Stands for the model that built the program, if one did.</summary>
    internal object? Origin { get; set; }

    /// <summary>Shared by the programs of that model.</summary>
    internal OrderingCache? Orderings { get; set; }

    /// <summary>The factor that makes the objective a cost.</summary>
    internal double Sign => Sense == ObjectiveSense.Maximize ? -1 : 1;

    /// <summary>Solves the program. A numerical outcome is a status, never an exception.</summary>
    /// <param name="options">Limits and switches, or null for the defaults.</param>
    /// <param name="cancellation">Stops the solve, inside a factorisation too.</param>
    /// <exception cref="OperationCanceledException">The caller cancelled.</exception>
    /// <exception cref="InsufficientMemoryException">The factorisation would not fit; the message gives its size.</exception>
    public LpResult Solve(SolverOptions? options = null, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        return Solver.Solve(this, new Budget(options ?? SolverOptions.Default, cancellation) { Orderings = Orderings });
    }

    /// <summary>Models write a missing bound as a large number. CPLEX and HiGHS draw the line at 1e20 too.</summary>
    internal static double AsBound(double value) => Math.Abs(value) >= 1e20 ? value * double.PositiveInfinity : value;

    internal bool IsInCone(int row) => inCone is not null && inCone[row];

    /// <summary>The bound of a row that a multiplier of this sign belongs to, when minimising.</summary>
    internal double PricedBound(int row, double multiplier) => multiplier > 0 || IsInCone(row) ? RowLowers[row] : RowUppers[row];

    /// <summary>Clears each multiplier that belongs to a missing bound, and moves those of each cone into it.</summary>
    internal void ClipDuals(double[] y)
    {
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = double.IsInfinity(PricedBound(i, y[i])) ? 0 : y[i];
        }

        foreach (Cone cone in Cones)
        {
            ConeGeometry.Lift(cone.Kind, cone.Of(y));
        }
    }

    private (IReadOnlyList<Cone>, bool[]?) Checked(IReadOnlyList<Cone> cones, string argument)
    {
        ArgumentNullException.ThrowIfNull(cones, argument);
        IReadOnlyList<Cone> copy = [.. cones];
        bool[]? members = copy.Count == 0 ? null : new bool[RowCount];
        for (int c = 0; c < copy.Count; c++)
        {
            Cone cone = copy[c];
            string? fault = cone.Kind is not (ConeKind.SecondOrder or ConeKind.Rotated) ? "is of no known kind"
                : cone.RowCount < cone.Heads ? $"has {cone.RowCount} rows, but needs at least {cone.Heads}"
                : cone.FirstRow < 0 || cone.RowCount > RowCount - cone.FirstRow ? $"is not within the {RowCount} rows"
                : c > 0 && cone.FirstRow < copy[c - 1].End ? $"starts before cone {c - 1} ends"
                : null;
            for (int i = cone.FirstRow; fault is null && i < cone.End; i++)
            {
                members![i] = true;
                fault = !double.IsFinite(RowLowers[i]) ? $"needs a lower bound under 1e20 in size for row {i}"
                    : !double.IsPositiveInfinity(RowUppers[i]) ? $"allows no upper bound on row {i}"
                    : null;
            }

            if (fault is not null)
            {
                throw new ArgumentException($"Cone {c} {fault}.", argument);
            }
        }

        return (copy, members);
    }

    private static double[] Checked(ReadOnlySpan<double> values, int count, string item, string argument, bool allowInfinite)
    {
        if (values.Length != count)
        {
            throw new ArgumentException($"Expected one value per {item}, {count} in all, but got {values.Length}.", argument);
        }

        for (int i = 0; i < count; i++)
        {
            if (allowInfinite ? double.IsNaN(values[i]) : !double.IsFinite(values[i]))
            {
                throw new ArgumentException(
                    string.Create(CultureInfo.InvariantCulture, $"The value for {item} {i} is {values[i]}."), argument);
            }
        }

        double[] copy = values.ToArray();
        for (int i = 0; allowInfinite && i < count; i++)
        {
            copy[i] = AsBound(copy[i]);
        }

        return copy;
    }

    private static IReadOnlyList<string> Checked(IReadOnlyList<string> names, int count, string argument)
    {
        ArgumentNullException.ThrowIfNull(names, argument);
        string[] copy = [.. names];
        if (copy.Length != count)
        {
            throw new ArgumentException($"Expected {count} names but got {copy.Length}.", argument);
        }

        int missing = Array.IndexOf(copy, null);
        return missing < 0 ? [.. copy] : throw new ArgumentException($"Name {missing} is null.", argument);
    }

    private static IReadOnlyList<string> Numbered(string prefix, int count) =>
        [.. Enumerable.Range(0, count).Select(i => prefix + i.ToString(CultureInfo.InvariantCulture))];
}
