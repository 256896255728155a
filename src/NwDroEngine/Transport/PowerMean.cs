using System.Runtime.CompilerServices;

namespace NwDroEngine.Transport;

/// <summary>Accumulates (Σ mass · lengthᵖ)^(1/p) in units of the longest length so far, so that no power overflows.</summary>
internal struct PowerMean(double order)
{
    private double _longest;
    private double _sum;

    public readonly double Value => order == 1 ? _sum
        : double.IsFinite(order) && double.IsFinite(_longest) ? _longest * Math.Pow(_sum, 1 / order)
        : _longest;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> masses, ReadOnlySpan<double> lengths)
    {
        double sum = _sum, longest = _longest, p = order;
        if (p == 1)
        {
            _sum += Weighting.Sums.OfProducts(masses, lengths);
            return;
        }

        foreach (double length in lengths)
        {
            longest = double.MaxNative(longest, length);
        }

        if (longest > 0 && double.IsFinite(p))
        {
            sum *= Power(_longest / longest, p);
            for (int k = 0; k < masses.Length; k++)
            {
                sum += masses[k] * Power(lengths[k] / longest, p);
            }
        }

        (_sum, _longest) = (sum, longest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Power(double ratio, double p) => p == 2 ? ratio * ratio : ratio == 1 ? 1 : Math.Pow(ratio, p);
}
