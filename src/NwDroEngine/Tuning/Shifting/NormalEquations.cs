using System.Buffers;
using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>XᵀX and XᵀY for centred features X and outcomes Y in standard units, gathered a block of rows at a time.</summary>
internal sealed class NormalEquations
{
    /// <summary>A block of a hundred features then fits the second-level cache.</summary>
    public const int BlockRows = 256;

    public NormalEquations(History history, List<Basis> groups)
    {
        Rows = history.Count;
        int p = groups.Sum(group => group.Size), d = history.Dimension;
        (Gram, Moments, FeatureMeans) = (new double[p * p], new double[p * d], new double[p]);
        Outcomes = new ColumnSummary[d];
        var standard = new double[d][];
        for (int k = 0; k < d; k++)
        {
            standard[k] = Standardised(history, k, out Outcomes[k]);
        }

        double[] block = ArrayPool<double>.Shared.Rent(p * BlockRows);
        for (int start = 0; start < Rows; start += BlockRows)
        {
            int length = Math.Min(BlockRows, Rows - start);
            Expand(history, groups, start, length, block);
            Accumulate(block, length, standard, start);
        }

        ArrayPool<double>.Shared.Return(block);
        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Gram[b * p + a] = Gram[a * p + b] -= Rows * FeatureMeans[a] * FeatureMeans[b];
            }
        }
    }

    public int Rows { get; }

    /// <summary>XᵀX, p × p.</summary>
    public double[] Gram { get; }

    /// <summary>XᵀY, with one row for each feature.</summary>
    public double[] Moments { get; }

    public double[] FeatureMeans { get; }

    public ColumnSummary[] Outcomes { get; }

    /// <summary>Writes the features of a run of rows, one feature after another.</summary>
    public static void Expand(History history, List<Basis> groups, int start, int length, Span<double> block)
    {
        foreach (Basis group in groups)
        {
            for (int feature = 0; feature < group.Size; feature++, block = block[length..])
            {
                group.Evaluate(feature, history.Column(group.Covariate).Slice(start, length), block);
            }
        }
    }

    private static double[] Standardised(History history, int outcome, out ColumnSummary summary)
    {
        double[] column = history.OutcomeColumn(outcome);
        summary = new ColumnSummary(column);
        foreach (ref double value in column.AsSpan())
        {
            value = summary.IsConstant ? 0 : (value - summary.Mean) / summary.Deviation;
        }

        return column;
    }

    private void Accumulate(ReadOnlySpan<double> block, int length, double[][] outcomes, int start)
    {
        int p = FeatureMeans.Length;
        for (int a = 0; a < p; a++)
        {
            ReadOnlySpan<double> feature = block.Slice(a * length, length);
            FeatureMeans[a] += Sums.Of(feature) / Rows;
            for (int b = 0; b <= a; b++)
            {
                Gram[a * p + b] += Sums.OfProducts(feature, block.Slice(b * length, length));
            }

            for (int k = 0; k < outcomes.Length; k++)
            {
                Moments[a * outcomes.Length + k] += Sums.OfProducts(feature, outcomes[k].AsSpan(start, length));
            }
        }
    }
}
