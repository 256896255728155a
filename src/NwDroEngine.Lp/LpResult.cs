namespace NwDroEngine.Lp;

/// <summary>How a solve ended. The first three are claims that were checked on the caller's own program.</summary>
public enum SolveStatus
{
    /// <summary>Residuals and gap are within the tolerance.</summary>
    Optimal,

    /// <summary>No point meets the constraints.</summary>
    Infeasible,

    /// <summary>A feasible point exists and the objective improves without end.</summary>
    Unbounded,

    /// <summary>The solver stalled near an optimum and returns its best point.</summary>
    Inaccurate,

    /// <summary>The iterations ran out.</summary>
    IterationLimit,

    /// <summary>The time ran out.</summary>
    TimeLimit,

    /// <summary>The solver stalled far from any answer.</summary>
    NumericalFailure,
}

/// <summary>One bound that takes part in a proof of infeasibility.</summary>
/// <param name="IsRow">True for a row's bound, false for a variable's.</param>
/// <param name="Index">The index of the row or variable.</param>
/// <param name="Name">The name of the row or variable.</param>
/// <param name="IsUpper">True for the upper bound, false for the lower.</param>
public readonly record struct ConflictBound(bool IsRow, int Index, string Name, bool IsUpper)
{
    /// <summary>True if this is a whole cone, and the row is its first.</summary>
    public bool IsCone { get; internal init; }

    /// <summary>Describes the bound, as in "the upper bound of row capacity".</summary>
    public override string ToString() =>
        IsCone
            ? $"the cone that starts at row {Name}"
            : $"the {(IsUpper ? "upper" : "lower")} bound of {(IsRow ? "row" : "variable")} {Name}";
}

/// <summary>The outcome of solving a <see cref="LinearProgram"/>. A list that does not apply to the status is empty.</summary>
public sealed record LpResult
{
    internal LpResult()
    {
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The status explained in a sentence.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>The objective at <see cref="Values"/>; infinite when infeasible or unbounded, NaN when there is no point.</summary>
    public double Objective { get; internal init; } = double.NaN;

    /// <summary>The value of each variable: the optimum, the best point found, or a feasible point when unbounded.</summary>
    public IReadOnlyList<double> Values { get; internal init => field = [.. value]; } = [];

    /// <summary>The value of each row at <see cref="Values"/>.</summary>
    public IReadOnlyList<double> RowActivities { get; internal init => field = [.. value]; } = [];

    /// <summary>For each row, the rate at which the objective changes with its binding bound.</summary>
    public IReadOnlyList<double> Duals { get; internal init => field = [.. value]; } = [];

    /// <summary>For each variable, its objective coefficient less the dual value of its column: c − Aᵀy.</summary>
    public IReadOnlyList<double> ReducedCosts { get; internal init => field = [.. value]; } = [];

    /// <summary>The largest relative violation of a row or a cone.</summary>
    public double PrimalResidual { get; internal init; } = double.NaN;

    /// <summary>The largest relative reduced cost that points at a missing bound.</summary>
    public double DualResidual { get; internal init; } = double.NaN;

    /// <summary>The relative distance between the primal and the dual objective.</summary>
    public double Gap { get; internal init; } = double.NaN;

    /// <summary>
    /// When unbounded, a direction over the variables that stays feasible and improves the objective. When infeasible, a
    /// multiplier y for each row, positive on a lower bound, such that the row bounds force yᵀAx above all that the
    /// variable bounds allow; it is empty when a single pair of bounds crosses.
    /// </summary>
    public IReadOnlyList<double> Ray { get; internal init => field = [.. value]; } = [];

    /// <summary>When infeasible, bounds that cannot all hold.</summary>
    public IReadOnlyList<ConflictBound> Conflict { get; internal init => field = [.. value]; } = [];

    /// <summary>The number of interior-point iterations.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The factorisation used; <see cref="Backend.Automatic"/> if none was needed.</summary>
    public Backend Backend { get; internal init; }

    /// <summary>Stands for the model that built the program, if one did.</summary>
    internal object? Origin { get; init; }
}
