using System.Runtime.InteropServices;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Robust;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// The mean returns of a sample. Under equal weights they follow a rolling window by its new and its dropped rows alone.
/// </summary>
/// <remarks>
/// The certificate trusts the mean, so each update keeps a running error bound. Once that is too large, as when a wild return leaves the
/// window, the mean is summed afresh.
/// </remarks>
internal sealed class RollingMean
{
    // The updates may lose this many units in the last place of a mean, a tenth of what the certificate puts down to rounding.
    private const double MostError = 512;

    // The weight of every row, or NaN if they differ.
    private readonly double _weight;

    // By asset, the sizes of all terms and partial sums since the last full pass. Null just after one.
    private readonly double[]? _sizes;

    private RollingMean(double[] values, double weight, double[]? sizes) => (Values, _weight, _sizes) = (values, weight, sizes);

    public double[] Values { get; }

    public static RollingMean Of(WeightedSample sample, WarmStart? start)
    {
        ReadOnlySpan<double> weights = sample.Weights;
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(weights);
        double weight = bits[1..].SequenceEqual(bits[..^1]) ? weights[0] : double.NaN;
        if (start?.Mean is { } earlier && earlier._weight == weight && start.Window?.StepTo(sample) is { } step &&
            earlier.Moved(sample, step) is { } moved)
        {
            return moved;
        }

        var values = new double[sample.Dimension];
        DenseProducts.AddCombination(sample.Points, sample.Dimension, 1, weights, values);
        ProblemSize.RequireFinite(values);
        return new RollingMean(values, weight, null);
    }

    private RollingMean? Moved(WeightedSample sample, int step)
    {
        (double[]? cells, int first) = sample.LastingCells;
        int d = Values.Length;
        double[] values = [.. Values], sizes = _sizes is null ? new double[d] : [.. _sizes];
        bool isSound = true;
        for (int back = 1; back <= step; back++)
        {
            ReadOnlySpan<double> dropped = cells.AsSpan(first - (back * d), d), added = sample.Point(sample.Count - back);
            for (int j = 0; j < values.Length; j++)
            {
                sizes[j] += Math.Abs(values[j]) + (_weight * (Math.Abs(added[j]) + Math.Abs(dropped[j])));
                values[j] += _weight * (added[j] - dropped[j]);
            }
        }

        for (int j = 0; j < values.Length; j++)
        {
            isSound &= double.IsFinite(values[j]) && sizes[j] / MostError <= Math.Abs(values[j]);
        }

        return isSound ? new RollingMean(values, _weight, sizes) : null;
    }
}
