namespace NwDroEngine.Lp.Kkt;

/// <summary>An entry of a <see cref="SparseMatrix"/>: its column, and its index among all entries.</summary>
internal readonly record struct MatrixEntry(int Column, int Index);

/// <summary>
/// All that the iteration knows of the m × n constraint matrix A: products with it, and solves with the quasi-definite
/// <code>
/// [ −D  Aᵀ ] [x]   [f]
/// [  A  E  ] [y] = [g]
/// </code>
/// for positive diagonal D and E. How a back end reduces the system is its own affair. No member allocates on one thread.
/// </summary>
internal unsafe interface IKktSystem
{
    /// <summary>The time of a factorisation over that of a solve, roughly. It sets how many correctors are worth trying.</summary>
    double FactorCost { get; }

    /// <summary>result = A·x.</summary>
    void Multiply(double* x, double* result);

    /// <summary>result = Aᵀ·y.</summary>
    void MultiplyTransposed(double* y, double* result);

    /// <summary>Reads these entries again from the matrix that the system was made from. The pattern never changes.</summary>
    void Reload(ReadOnlySpan<MatrixEntry> entries);

    /// <summary>Factors for these diagonals. It may stop short once the budget is out of time.</summary>
    void Factor(double* d, double* e);

    /// <summary>Solves with the last factors. The outputs must not overlap the inputs.</summary>
    void Solve(double* f, double* g, double* x, double* y);
}
