using System.Numerics.Tensors;

namespace NwDroEngine.Robust;

/// <summary>Weighted summaries of each column of a sample.</summary>
internal static class Moments
{
    /// <summary>The weight, or 0 if it is too small to show in a cost; a linear program then leaves its sample out.</summary>
    public static double Counted(double weight) => weight > 1e-20 ? weight : 0;

    public static double[] Mean(WeightedSample sample)
    {
        var mean = new double[sample.Dimension];
        for (int i = 0; i < sample.Count; i++)
        {
            TensorPrimitives.MultiplyAdd(sample.Point(i), Counted(sample.Weights[i]), mean, mean);
        }

        return mean;
    }

    /// <summary>
    /// A mean distance from the centre, to measure the column in. It takes the fourth root of each weight: when one sample has
    /// nearly all the weight, the others then still lie within 10⁵ spreads.
    /// </summary>
    public static double[] Spread(WeightedSample sample, double[] centre)
    {
        var spread = new double[centre.Length];
        double total = 0;
        for (int i = 0; i < sample.Count; i++)
        {
            ReadOnlySpan<double> point = sample.Point(i);
            double weight = Math.Sqrt(Math.Sqrt(Counted(sample.Weights[i])));
            total += weight;
            for (int j = 0; j < point.Length; j++)
            {
                spread[j] += weight * Math.Abs(point[j] - centre[j]);
            }
        }

        // The floor is for a constant column, whose distances are only the rounding of its mean.
        return [.. spread.Zip(centre, (sum, level) => Math.Max(sum / total, 1e-9 * Math.Abs(level)))];
    }
}
