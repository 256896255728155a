using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Kkt;

/// <summary>The dense back end: the normal equations (E + A·D⁻¹·Aᵀ)·y = g + A·D⁻¹·f, then x = D⁻¹·(Aᵀy − f).</summary>
internal sealed unsafe class DenseSystem : IKktSystem
{
    private readonly SparseMatrix source;
    private readonly Panel a;
    private readonly DenseLdl normal;

    /// <summary>−D⁻¹: the kernel subtracts its product.</summary>
    private readonly double* weights;

    public DenseSystem(SparseMatrix matrix, Arena arena, Budget budget)
    {
        int m = matrix.RowCount, n = matrix.ColumnCount;
        budget.RequireRoom((double)Arena.Padded(m) * ((double)m + n));
        (source, a) = (matrix, arena.Matrix(m, n));
        a.Clear();
        for (int j = 0; j < n; j++)
        {
            for (int k = matrix.Starts[j]; k < matrix.Starts[j + 1]; k++)
            {
                a[matrix.Indices[k], j] = matrix.Entries[k];
            }
        }

        normal = new DenseLdl(m, n, arena, budget);
        weights = arena.Uninitialized(n);
    }

    public double FactorCost => a.Rows / 16.0;

    public void Multiply(double* x, double* result)
    {
        new Span<double>(result, a.Rows).Clear();
        Kernels.Best.Multiply(a, 1, x, result);
    }

    public void MultiplyTransposed(double* y, double* result)
    {
        new Span<double>(result, a.Columns).Clear();
        Kernels.Best.MultiplyTransposed(a, 1, y, result);
    }

    public void Reload(ReadOnlySpan<MatrixEntry> entries)
    {
        foreach ((int j, int k) in entries)
        {
            a[source.Indices[k], j] = source.Entries[k];
        }
    }

    public void Factor(double* d, double* e)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            weights[j] = -1 / d[j];
        }

        normal.Matrix.Clear();
        for (int i = 0; i < a.Rows; i++)
        {
            normal.Matrix[i, i] = e[i];
        }

        normal.SubtractGram(a, weights);
        normal.Factor();
    }

    public void Solve(double* f, double* g, double* x, double* y)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            x[j] = weights[j] * f[j];
        }

        new Span<double>(g, a.Rows).CopyTo(new Span<double>(y, a.Rows));
        Kernels.Best.Multiply(a, -1, x, y);
        normal.Solve(y);
        MultiplyTransposed(y, x);
        for (int j = 0; j < a.Columns; j++)
        {
            x[j] = weights[j] * (f[j] - x[j]);
        }
    }
}
