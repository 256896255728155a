namespace NwDroEngine.Robust;

/// <summary>Weighted summaries of each column of a sample.</summary>
internal static class Moments
{
    public static double[] Mean(WeightedSample sample) => Of(sample, new double[sample.Dimension], isAbsolute: false);

    public static double[] AbsoluteDeviation(WeightedSample sample, double[] centre) => Of(sample, centre, isAbsolute: true);

    private static double[] Of(WeightedSample sample, double[] centre, bool isAbsolute)
    {
        var moment = new double[centre.Length];
        for (int i = 0; i < sample.Count; i++)
        {
            ReadOnlySpan<double> point = sample.Point(i);
            double weight = sample.Weights[i];
            for (int j = 0; j < point.Length; j++)
            {
                moment[j] += weight * (isAbsolute ? Math.Abs(point[j] - centre[j]) : point[j] - centre[j]);
            }
        }

        return moment;
    }
}
