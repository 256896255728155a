using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// The scenario back end. Eliminating the private columns, and then every row but the link equalities C₌, leaves the core
/// <code>
/// [ −(D + BᵀWB + CᵀE⁻¹C)  C₌ᵀ ]
/// [  C₌                   E   ]
/// </code>
/// whose order does not grow with the scenarios. One weighted rank-n update builds it, in O(n·d²).
/// </summary>
internal sealed unsafe class ScenarioSystem : IKktSystem
{
    private readonly ScenarioMatrix a;
    private readonly DenseLdl core;

    /// <summary>The rows that are eliminated: scenarios, then link inequalities.</summary>
    private readonly int eliminated;

    /// <summary>w = 1/(E + S·D⁻¹·Sᵀ) for each eliminated row.</summary>
    private readonly double* weights;

    /// <summary>1/D for each single, then 1/(D + Σ w·h²) for each hub.</summary>
    private readonly double* inverses;

    private readonly double* reduced, remainder;

    /// <summary>Room for the rows of one batch of hubs, centred, and their weights.</summary>
    private readonly Panel centred;
    private readonly double* centredWeights;

    public ScenarioSystem(ScenarioMatrix matrix, Arena arena, Budget budget)
    {
        a = matrix;
        Debug.Assert(a.Block.Rows <= a.Shared && a.HubStarts[^1] <= a.Scenarios && a.Equalities <= a.Links.ColumnCount);
        eliminated = a.Scenarios + a.Links.ColumnCount - a.Equalities;
        int order = a.Shared + a.Equalities, batch = a.Hubs == 0 ? 0 : 256;
        core = new DenseLdl(order, Math.Max(a.Scenarios, batch), arena, budget);
        weights = arena.Uninitialized(eliminated);
        inverses = arena.Uninitialized(a.Singles + a.Hubs);
        reduced = arena.Uninitialized(order);
        remainder = arena.Uninitialized(eliminated);
        centred = arena.Matrix(a.Block.Rows, batch);
        centredWeights = arena.Uninitialized(batch);
    }

    public double FactorCost => core.Matrix.Rows / 16.0;

    public void Multiply(double* x, double* result) => a.Multiply(x, result);

    public void MultiplyTransposed(double* y, double* result) => a.MultiplyTransposed(y, result);

    public void Reload(ReadOnlySpan<MatrixEntry> entries)
    {
        foreach ((int j, int k) in entries)
        {
            a.Load(j, k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double* d, double* e)
    {
        Weigh(d, e);
        Panel matrix = core.Matrix;
        matrix.Clear();
        int plain = a.HubStarts[^1];
        core.SubtractGram(a.Block.Slice(0, plain, a.Block.Rows, a.Scenarios - plain), weights + plain);
        if (a.Hubs > 0)
        {
            SubtractHubs(d + a.Shared + a.Singles);
        }

        for (int j = 0; j < a.Shared; j++)
        {
            matrix[j, j] -= d[j];
        }

        AddLinks(matrix, e);
        core.Factor();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* f, double* g, double* x, double* y)
    {
        // A single's equation gives x = (s·y − f)/D, which moves s·f/D to the right-hand side of its row.
        (int shared, int scenarios, int singles, int equalities, int count) =
            (a.Shared, a.Scenarios, a.Singles, a.Equalities, eliminated);
        int* rows = a.SingleRows;
        double* values = a.SingleValues, singleF = f + shared, inverse = inverses, q = remainder, rhs = reduced;
        Copy(g, q, count);
        for (int k = 0; k < singles; k++)
        {
            q[rows[k]] += values[k] * singleF[k] * inverse[k];
        }

        // The multipliers that the rows would have with the shared columns at zero give the core its right-hand side.
        SolveRows(f, x, y);
        Copy(f, rhs, shared);
        Copy(g + count, rhs + shared, equalities);
        a.AddShared(-1, y, count - scenarios, rhs);
        core.Solve(rhs);
        Copy(rhs, x, shared);

        Kernels.Best.MultiplyTransposed(a.Block, -1, x, q);
        a.Links.MultiplyTransposed(new Span<double>(x, shared), new Span<double>(y + scenarios, a.Links.ColumnCount));
        for (int i = scenarios; i < count; i++)
        {
            q[i] -= y[i];
        }

        SolveRows(f, x, y);
        Copy(rhs + shared, y + count, equalities);
        for (int k = 0; k < singles; k++)
        {
            x[shared + k] = ((values[k] * y[rows[k]]) - singleF[k]) * inverse[k];
        }
    }

    private static void Copy(double* source, double* target, int count) =>
        new Span<double>(source, count).CopyTo(new Span<double>(target, count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(double* d, double* e)
    {
        var w = new Span<double>(weights, eliminated);
        new Span<double>(e, eliminated).CopyTo(w);
        for (int k = 0; k < a.Singles; k++)
        {
            inverses[k] = 1 / d[a.Shared + k];
            w[a.SingleRows[k]] += a.SingleValues[k] * a.SingleValues[k] * inverses[k];
        }

        for (int i = 0; i < w.Length; i++)
        {
            w[i] = 1 / w[i];
        }
    }

    /// <summary>With remainder q: each hub is (Σ w·h·q − f)/(D + Σ w·h²), and each multiplier is w·(q − h·hub).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveRows(double* f, double* x, double* y)
    {
        for (int h = 0, column = a.Shared + a.Singles; h < a.Hubs; h++, column++)
        {
            double sum = -f[column];
            for (int r = a.HubStarts[h]; r < a.HubStarts[h + 1]; r++)
            {
                sum += weights[r] * a.HubValues[r] * remainder[r];
            }

            x[column] = sum * inverses[a.Singles + h];
            for (int r = a.HubStarts[h]; r < a.HubStarts[h + 1]; r++)
            {
                y[r] = weights[r] * (remainder[r] - (a.HubValues[r] * x[column]));
            }
        }

        double* w = weights, q = remainder;
        int row = a.HubStarts[^1], end = eliminated;
        for (; row + Vector<double>.Count <= end; row += Vector<double>.Count)
        {
            (Vector.Load(w + row) * Vector.Load(q + row)).Store(y + row);
        }

        for (; row < end; row++)
        {
            y[row] = w[row] * q[row];
        }
    }

    /// <summary>
    /// A hub's rows contribute Σ w·(b − h·m)(b − h·m)ᵀ + D·m·mᵀ, about the mean m = Σ w·h·b/(D + Σ w·h²). As with a variance,
    /// centring first avoids the difference of two huge terms.
    /// </summary>
    private void SubtractHubs(double* d)
    {
        int width = centred.Rows, used = 0;
        double* mean = reduced;
        for (int h = 0; h < a.Hubs; h++)
        {
            int first = a.HubStarts[h], count = a.HubStarts[h + 1] - first;
            double total = d[h];
            for (int r = first; r < first + count; r++)
            {
                remainder[r] = weights[r] * a.HubValues[r];
                total += remainder[r] * a.HubValues[r];
            }

            inverses[a.Singles + h] = 1 / total;
            new Span<double>(mean, width).Clear();
            Kernels.Best.Multiply(a.Block.Slice(0, first, width, count), 1 / total, remainder + first, mean);
            new Span<double>(mean, width).CopyTo(NextTerm(d[h], ref used));
            for (int r = first; r < first + count; r++)
            {
                TensorPrimitives.MultiplyAdd(
                    new ReadOnlySpan<double>(mean, width), -a.HubValues[r], new ReadOnlySpan<double>(a.Block.Column(r), width),
                        NextTerm(weights[r], ref used));
            }
        }

        core.SubtractGram(centred.Slice(0, 0, width, used), centredWeights);
    }

    private Span<double> NextTerm(double weight, ref int used)
    {
        if (used == centred.Columns)
        {
            core.SubtractGram(centred, centredWeights);
            used = 0;
        }

        Debug.Assert(used < centred.Columns);
        centredWeights[used] = weight;
        return new Span<double>(centred.Column(used++), centred.Rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLinks(in Panel matrix, double* e)
    {
        for (int link = 0, row = a.Scenarios; link < a.Links.ColumnCount; link++, row++)
        {
            ReadOnlySpan<int> columns = a.Links.RowsOf(link);
            ReadOnlySpan<double> values = a.Links.ValuesOf(link);
            if (row >= eliminated)
            {
                int at = a.Shared + row - eliminated;
                matrix[at, at] = e[row];
                for (int p = 0; p < columns.Length; p++)
                {
                    matrix[at, columns[p]] = values[p];
                }

                continue;
            }

            for (int p = 0; p < columns.Length; p++)
            {
                for (int q = p; q < columns.Length; q++)
                {
                    matrix[columns[q], columns[p]] -= weights[row] * values[p] * values[q];
                }
            }
        }
    }
}
