using NwDroEngine.Certification;
using NwDroEngine.Weighting;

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
            Sums.AddMultiple(sample.Weights[i], sample.Point(i), mean);
        }

        return mean;
    }

    /// <summary>
    /// The median of each column, and a winsorised mean distance from it to measure the column in. Both take the fourth root of each
    /// weight: when one sample has nearly all the weight, the others then still lie within 10⁵ spreads.
    /// </summary>
    public static (double[] Centres, double[] Spreads) CentresAndSpreads(WeightedSample sample)
    {
        int d = sample.Dimension;
        double[] centres = new double[d], spreads = new double[d], column = new double[sample.Count];
        double[] weights = Array.ConvertAll(sample.Weights.ToArray(), weight => Math.Sqrt(Math.Sqrt(Counted(weight))));
        Sums.Normalise(weights);
        for (int j = 0; j < d; j++)
        {
            ReadOnlySpan<double> cells = sample.Points[j..];
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = cells[i * d];
            }

            (centres[j], spreads[j]) = CostScale.Of(column, weights);

            // A constant column has no spread of its own.
            spreads[j] = Math.Max(spreads[j], 1e-9 * Math.Abs(centres[j]));
        }

        return (centres, spreads);
    }
}
