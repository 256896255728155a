using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Kkt;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Conic;

/// <summary>
/// The change of variables that makes a cone's block of the Newton system diagonal, so that every back end serves cones as it
/// is. The block is W² for a cone of rows (ε = 1) and W⁻² for a cone of columns (ε = −1). With α = w₀² + ‖w₁‖² its LDLᵀ is
/// <code>
/// η^2ε · Tᵀ·diag(1/α, I + 2w₁w₁ᵀ)·T      T·u = (u₀, u₁ + ε·g·u₀)      g = 2w₀w₁/α
/// </code>
/// All terms are positive and ‖g‖ &lt; 1, so the small eigenvalue survives, which forming 2wwᵀ − J would lose. In a small cone T
/// also reflects w₁ onto the first axis, leaving diag(1/α, α, 1, …). A large cone keeps its tail sparse, and the rank-one term
/// becomes an auxiliary line with the entries w₁/w₀. The matrix's lines, like right-hand sides, are multiplied by T⁻ᵀ.
/// </summary>
internal sealed unsafe class ConeTransform
{
    private readonly TransformedMatrix matrix;
    private readonly int coefficientBlocks;

    /// <summary>The rows or columns of all members, those of columns first, and their doubles in a packed vector.</summary>
    private readonly int[] indices, slots;
    private readonly int columnMembers;

    /// <summary>For each pack, −ε·g and then either the reflection by columns or the auxiliary line.</summary>
    private readonly Vector<double>* coefficients;

    /// <summary>The packed h of each reflection I − hhᵀ, and a packed vector to work in.</summary>
    private readonly Vector<double>* reflections, packed;
    private readonly double* x, y;

    /// <summary>Takes the places of the rows and columns in the back end's order. Call <see cref="Reset"/> next.</summary>
    public ConeTransform(ConeLayout layout, TransformedMatrix matrix, int[] rowPlaces, int[] columnPlaces, Arena arena)
    {
        (this.matrix, Packs, Blocks, Count, coefficientBlocks) =
            (matrix, layout.Packs, layout.Blocks, layout.Cones.Length, layout.CoefficientBlocks);
        Auxiliaries =
            [.. layout.Auxiliaries.Select((line, p) => line < 0 ? line : (Packs[p].AreRows ? columnPlaces : rowPlaces)[line])];
        int members = layout.Cones.Sum(cone => cone.Indices.Length);
        (indices, slots) = (new int[members], new int[members]);
        for (int c = 0, at = 0; c < Count; c++)
        {
            (bool areRows, int[] lines) = layout.Cones[c];
            columnMembers += areRows ? 0 : lines.Length;
            for (int k = 0; k < lines.Length; k++, at++)
            {
                (indices[at], slots[at]) = ((areRows ? rowPlaces : columnPlaces)[lines[k]], layout.Slot(c, k));
                Debug.Assert(slots[at] < Blocks * Vector<double>.Count);
            }
        }

        coefficients = arena.Vectors(ArrayLength.Of((long)coefficientBlocks * Vector<double>.Count));
        reflections = arena.Vectors(Blocks * Vector<double>.Count);
        packed = arena.Vectors(Blocks * Vector<double>.Count);
        x = arena.Zeros(layout.Columns);
        y = arena.Zeros(layout.Rows);
        *coefficients = Vector<double>.One;
    }

    public ConePack[] Packs { get; }

    /// <summary>The place of each pack's auxiliary line, or −1.</summary>
    public int[] Auxiliaries { get; }

    /// <summary>Registers in a packed vector.</summary>
    public int Blocks { get; }

    /// <summary>The number of cones.</summary>
    public int Count { get; }

    /// <summary>Makes T the identity, and the auxiliary lines zero.</summary>
    public void Reset(IKktSystem system)
    {
        new Span<double>(packed, Blocks * Vector<double>.Count).Clear();
        Update(packed, system);
    }

    /// <summary>Sets T from the packed scaling points, and brings the back end's matrix into step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(Vector<double>* points, IKktSystem system)
    {
        Vector<double> one = Vector<double>.One;
        foreach (ref readonly ConePack pack in Packs.AsSpan())
        {
            Vector<double>* w = points + pack.Start, shear = Shear(pack), mix = shear + pack.Tail;
            Vector<double> squares = pack.Dot(w, w), w0 = Vector.SquareRoot(one + squares);
            Vector<double> factor = (pack.AreRows ? -2 : 2) * w0 / (one + squares + squares);
            for (int k = 1; k <= pack.Tail; k++)
            {
                (shear[k], mix[k]) = (factor * w[k], w[k] / w0);
            }

            if (!pack.IsLarge)
            {
                SetReflection(pack, w, Vector.SquareRoot(squares), mix);
            }
        }

        matrix.Update(new ReadOnlySpan<double>(coefficients, coefficientBlocks * Vector<double>.Count), system);
    }

    /// <summary>u = T⁻¹·u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Inverse(in ConePack pack, Vector<double>* u)
    {
        Reflect(pack, u);
        ShearTail(pack, u, 1);
    }

    /// <summary>u = Tᵀ·u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Transpose(in ConePack pack, Vector<double>* u)
    {
        Reflect(pack, u);
        *u -= pack.Present * pack.Dot(Shear(pack), u);
    }

    /// <summary>u = T⁻ᵀ·u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void InverseTranspose(in ConePack pack, Vector<double>* u)
    {
        *u += pack.Present * pack.Dot(Shear(pack), u);
        Reflect(pack, u);
    }

    /// <summary>A·v and Aᵀ·u for the original matrix A, through the transformed one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyOriginal(IKktSystem system, double* v, double* u, double* rows, double* columns)
    {
        new Span<double>(v, matrix.Matrix.ColumnCount).CopyTo(new Span<double>(x, matrix.Matrix.ColumnCount));
        new Span<double>(u, matrix.Matrix.RowCount).CopyTo(new Span<double>(y, matrix.Matrix.RowCount));
        Gather(x, y, packed);
        foreach (ref readonly ConePack pack in Packs.AsSpan())
        {
            ShearTail(pack, packed + pack.Start, -1);
            Reflect(pack, packed + pack.Start);
        }

        Scatter(packed, x, y);
        system.Multiply(x, rows);
        system.MultiplyTransposed(y, columns);
        Gather(columns, rows, packed);
        for (int p = 0; p < Packs.Length; p++)
        {
            Transpose(Packs[p], packed + Packs[p].Start);
            if (Packs[p].IsLarge)
            {
                *Auxiliary(p, columns, rows) = 0;
            }
        }

        Scatter(packed, columns, rows);
    }

    /// <summary>The entry of a large pack's auxiliary line, in whichever of two vectors has it.</summary>
    public double* Auxiliary(int pack, double* columns, double* rows)
    {
        Debug.Assert(Auxiliaries[pack] >= 0);
        return (Packs[pack].AreRows ? columns : rows) + Auxiliaries[pack];
    }

    /// <summary>Packs the members' entries of a vector over the columns and of one over the rows. Null skips either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(double* columns, double* rows, Vector<double>* target)
    {
        for (int k = columns is null ? columnMembers : 0, end = rows is null ? columnMembers : slots.Length; k < end; k++)
        {
            ((double*)target)[slots[k]] = (k < columnMembers ? columns : rows)[indices[k]];
        }
    }

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(Vector<double>* source, double* columns, double* rows)
    {
        for (int k = columns is null ? columnMembers : 0, end = rows is null ? columnMembers : slots.Length; k < end; k++)
        {
            (k < columnMembers ? columns : rows)[indices[k]] = ((double*)source)[slots[k]];
        }
    }

    /// <summary>Adds a packed vector's entries for the cones of columns to a vector over the columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToColumns(Vector<double>* source, double* columns)
    {
        for (int k = 0; k < columnMembers; k++)
        {
            columns[indices[k]] += ((double*)source)[slots[k]];
        }
    }

    /// <summary>Indexed from 1, like a tail.</summary>
    private Vector<double>* Shear(in ConePack pack) => coefficients + pack.Coefficients - 1;

    /// <summary>Householder's reflection of w₁ onto the first axis, with the sign that avoids cancellation; none if w₁ is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetReflection(in ConePack pack, Vector<double>* w, Vector<double> norm, Vector<double>* mix)
    {
        const double Tiny = 1e-100;
        Vector<double>* h = reflections + pack.Start;
        Vector<double> scale = Vector.ConditionalSelect(
            Vector.GreaterThan(norm, new Vector<double>(Tiny)),
            Vector<double>.One / Vector.SquareRoot(norm * (norm + Vector.Abs(w[1]))),
            Vector<double>.Zero);
        for (int k = 1; k <= pack.Tail; k++)
        {
            h[k] = scale * w[k];
        }

        h[1] += scale * Vector.ConditionalSelect(Vector.LessThan(w[1], Vector<double>.Zero), -norm, norm);
        for (int l = 1; l <= pack.Tail; l++, mix += pack.Tail)
        {
            for (int k = 1; k <= pack.Tail; k++)
            {
                mix[k] = (k == l ? Vector<double>.One : default) - (h[k] * h[l]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reflect(in ConePack pack, Vector<double>* u)
    {
        if (!pack.IsLarge)
        {
            Vector<double>* h = reflections + pack.Start;
            pack.Set(u, *u, Vector<double>.One, u, -pack.Dot(h, u), h);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ShearTail(in ConePack pack, Vector<double>* u, double sign) =>
        pack.Set(u, *u, Vector<double>.One, u, sign * pack.Head(u), Shear(pack));
}
