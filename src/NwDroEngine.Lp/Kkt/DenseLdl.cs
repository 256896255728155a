using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Kkt;

/// <summary>A dense quasi-definite matrix, assembled in its lower triangle and factored in place.</summary>
internal sealed unsafe class DenseLdl
{
    // Columns factored between looks at the clock: one full-depth pass of the product kernel.
    private const int BlockColumns = 256;

    private readonly Budget budget;
    private readonly int depth;
    private readonly double* pivots, scratch;

    /// <param name="order">The number of rows and columns.</param>
    /// <param name="depth">The most columns that <see cref="SubtractGram"/> will be given.</param>
    /// <param name="arena">The memory to use.</param>
    /// <param name="budget">The limits of the solve.</param>
    public DenseLdl(int order, int depth, Arena arena, Budget budget)
    {
        (this.budget, this.depth) = (budget, depth);
        Matrix = arena.Matrix(order, order);
        pivots = arena.Uninitialized(order);
        scratch = arena.Uninitialized(Kernels.ScratchSize(order, Math.Max(order, depth)));
    }

    public Panel Matrix { get; }

    /// <summary>Subtracts A·diag(w)·Aᵀ from the leading block.</summary>
    public void SubtractGram(in Panel a, double* w)
    {
        Debug.Assert(a.Rows <= Matrix.Rows && a.Columns <= depth);
        Update(Matrix.Slice(0, 0, a.Rows, a.Rows), a, w);
    }

    /// <summary>Factors the matrix. Each pivot keeps the sign of its diagonal entry.</summary>
    public void Factor()
    {
        Panel matrix = Matrix;
        for (int j = 0; j < matrix.Columns; j++)
        {
            pivots[j] = Pivot.Prepare(ref matrix[j, j]);
        }

        for (int j = 0; j < matrix.Columns && !budget.OutOfTime; j += BlockColumns)
        {
            int width = Math.Min(BlockColumns, matrix.Columns - j), next = j + width, rest = matrix.Rows - next;
            Kernels.Best.Factor(matrix.Slice(j, j, matrix.Rows - j, width), pivots + j, scratch);
            Update(matrix.Slice(next, next, rest, rest), matrix.Slice(next, j, rest, width), pivots + j);
        }
    }

    /// <summary>x = (LDLᵀ)⁻¹·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* x)
    {
        Panel factor = Matrix;
        Kernels.Best.SolveLower(factor, x);
        for (int j = 0; j < factor.Columns; j++)
        {
            x[j] /= pivots[j];
        }

        Kernels.Best.SolveUpper(factor, x);
    }

    /// <summary>C −= A·diag(w)·Aᵀ, in pieces of at most a few billion operations so that limits take effect promptly.</summary>
    private void Update(in Panel c, in Panel a, double* w)
    {
        const int Columns = 504, Depth = 1024;
        for (int j = 0; j < c.Columns; j += Columns)
        {
            int width = Math.Min(Columns, c.Columns - j), height = c.Rows - j;
            for (int k = 0; k < a.Columns && !budget.OutOfTime; k += Depth)
            {
                Panel left = a.Slice(j, k, height, Math.Min(Depth, a.Columns - k));
                Kernels.Best.SubtractProduct(
                    c.Slice(j, j, height, width), left, w + k, left.Slice(0, 0, width, left.Columns), true, scratch);
            }
        }
    }
}
