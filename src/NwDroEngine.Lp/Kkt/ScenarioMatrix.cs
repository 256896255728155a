using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Lp.Kkt;

/// <summary>
/// A constraint matrix in scenario form, its columns and rows in this order:
/// <code>
///                 dense | other shared | singles | hubs
/// scenario rows [   B   |      0       |    S    |  H   ]
/// link rows     [          C           |    0    |  0   ]
/// </code>
/// A single has one entry. A hub spans a run of rows that no other hub touches. Link rows are few and sparse.
/// </summary>
internal sealed unsafe class ScenarioMatrix
{
    /// <summary>Bᵀ, so that each scenario row is contiguous.</summary>
    public required Panel Block { get; init; }

    /// <summary>Cᵀ: one column for each link row, over all shared columns.</summary>
    public required SparseMatrix Links { get; init; }

    /// <summary>How many of the link rows, the last ones, are equalities.</summary>
    public required int Equalities { get; init; }

    public required int Singles { get; init; }

    public required int* SingleRows { get; init; }

    public required double* SingleValues { get; init; }

    /// <summary>Hub h spans the rows from HubStarts[h] up to HubStarts[h + 1]; rows with hubs come first.</summary>
    public required int[] HubStarts { get; init; }

    /// <summary>Each row's entry in its hub.</summary>
    public required double* HubValues { get; init; }

    /// <summary>The same matrix in one piece.</summary>
    public required SparseMatrix Source { get; init; }

    public int Scenarios => Block.Columns;

    public int Shared => Links.RowCount;

    public int Hubs => HubStarts.Length - 1;

    /// <summary>Copies entry k, which lies in column j, from the source to its part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(int j, int k)
    {
        (int i, double value) = (Source.Indices[k], Source.Entries[k]);
        if (i >= Scenarios)
        {
            Links.Entries[Links.Starts[i - Scenarios] + Links.RowsOf(i - Scenarios).BinarySearch(j)] = value;
        }
        else if (j < Block.Rows)
        {
            Block[j, i] = value;
        }
        else if (j < Shared + Singles)
        {
            Debug.Assert(j >= Shared);
            SingleRows[j - Shared] = i;
            SingleValues[j - Shared] = value;
        }
        else
        {
            Debug.Assert(i < HubStarts[^1]);
            HubValues[i] = value;
        }
    }

    /// <summary>result = A·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double* x, double* result)
    {
        new Span<double>(result, Scenarios).Clear();
        Kernels.Best.MultiplyTransposed(Block, 1, x, result);
        Links.MultiplyTransposed(new Span<double>(x, Shared), new Span<double>(result + Scenarios, Links.ColumnCount));
        double* singles = x + Shared, hubs = singles + Singles, values = SingleValues;
        int* rows = SingleRows;
        for (int k = 0, count = Singles; k < count; k++)
        {
            Debug.Assert((uint)rows[k] < Scenarios);
            result[rows[k]] += values[k] * singles[k];
        }

        for (int h = 0; h < Hubs; h++)
        {
            for (int r = HubStarts[h]; r < HubStarts[h + 1]; r++)
            {
                result[r] += HubValues[r] * hubs[h];
            }
        }
    }

    /// <summary>result = Aᵀ·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(double* y, double* result)
    {
        new Span<double>(result, Shared).Clear();
        AddShared(1, y, Links.ColumnCount, result);
        double* singles = result + Shared, hubs = singles + Singles, values = SingleValues;
        int* rows = SingleRows;
        for (int k = 0, count = Singles; k < count; k++)
        {
            singles[k] = values[k] * y[rows[k]];
        }

        for (int h = 0; h < Hubs; h++)
        {
            hubs[h] = 0;
            for (int r = HubStarts[h]; r < HubStarts[h + 1]; r++)
            {
                hubs[h] += HubValues[r] * y[r];
            }
        }
    }

    /// <summary>result += scale·[Bᵀ Cᵀ]·y over the shared columns, using only the first <paramref name="links"/> link rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddShared(double scale, double* y, int links, double* result)
    {
        Debug.Assert(links <= Links.ColumnCount);
        Kernels.Best.Multiply(Block, scale, y, result);
        fixed (int* starts = Links.Starts, indices = Links.Indices)
        fixed (double* entries = Links.Entries)
        {
            double* multipliers = y + Scenarios;
            for (int i = 0, k = 0; i < links; i++)
            {
                double factor = scale * multipliers[i];
                for (int end = starts[i + 1]; k < end; k++)
                {
                    result[indices[k]] += factor * entries[k];
                }
            }
        }
    }
}
