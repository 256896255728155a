namespace NwDroEngine.Tuning;

/// <summary>The standard normal distribution.</summary>
internal static class Normal
{
    public static double Density(double x) => Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI);

    /// <summary>Φ(x) = ½ + φ(x)·(x + x³/3 + x⁵/(3·5) + …), to an absolute error of about 1e-15.</summary>
    public static double Probability(double x)
    {
        if (Math.Abs(x) > 8.5)
        {
            return x > 0 ? 1 : 0;
        }

        double sum = x, term = x;
        for (int k = 3; Math.Abs(term) > 1e-17 * Math.Abs(sum); k += 2)
        {
            term *= x * x / k;
            sum += term;
        }

        return Math.Clamp(0.5 + Density(x) * sum, 0, 1);
    }

    /// <summary>Φ⁻¹ by Newton's method, which climbs steadily from 0 since Φ bends away on both sides.</summary>
    public static double Quantile(double probability)
    {
        double target = Math.Clamp(probability, 1e-12, 1 - 1e-12), x = 0, miss = 0.5 - target;
        for (int step = 0; step < 50 && Math.Abs(miss) > 1e-14; step++)
        {
            x -= miss / Density(x);
            miss = Probability(x) - target;
        }

        return x;
    }

    /// <summary>E(Z − x)₊.</summary>
    public static double Excess(double x) => Density(x) - x * (1 - Probability(x));
}
