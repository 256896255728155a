namespace NwDroEngine.Lp;

/// <summary>The condition that a <see cref="Cone"/> puts on its members r₀, r₁, ….</summary>
public enum ConeKind
{
    /// <summary>r₀ ≥ ‖(r₁, r₂, …)‖, in the Euclidean norm.</summary>
    SecondOrder,

    /// <summary>2·r₀·r₁ ≥ ‖(r₂, r₃, …)‖², with r₀ ≥ 0 and r₁ ≥ 0.</summary>
    Rotated,
}

/// <summary>
/// A run of rows whose values, less their lower bounds, lie in a cone together rather than each being at least zero. Their
/// upper bounds are infinite. When minimising, their duals lie in the same cone.
/// </summary>
/// <param name="Kind">The condition.</param>
/// <param name="FirstRow">The row of the first member.</param>
/// <param name="RowCount">The number of members: at least 1, or 2 if the cone is rotated.</param>
public readonly record struct Cone(ConeKind Kind, int FirstRow, int RowCount)
{
    /// <summary>How many members come before those under the norm.</summary>
    internal int Heads => Kind == ConeKind.Rotated ? 2 : 1;

    internal int End => FirstRow + RowCount;

    internal Span<T> Of<T>(T[] rows) => rows.AsSpan(FirstRow, RowCount);
}
