namespace NwDroEngine.Benchmarks;

/// <summary>A seeded three-factor market with Student-t(4) factors and noise, in fractions per month.</summary>
internal static class Market
{
    public static double NextNormal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>The returns, and as covariates the factors of the month before.</summary>
    public static (double[,] Covariates, double[,] Returns) Generate(int samples, int assets, int seed)
    {
        var random = new Random(seed);
        double Normal() => random.NextNormal();
        double Heavy() => Normal() / Math.Sqrt(-Math.Log((1 - random.NextDouble()) * (1 - random.NextDouble())));

        double[] volatilities = [0.04, 0.025, 0.025], factors = [0, 0, 0];
        double[][] loadings =
            [.. Enumerable.Range(0, assets).Select(_ => new[] { 1 + (0.3 * Normal()), 0.5 * Normal(), 0.5 * Normal() })];
        double[] drifts = [.. loadings.Select(loading => (0.006 * loading[0]) + (0.002 * Normal()))];
        double[] noises = [.. loadings.Select(_ => 0.02 + (0.04 * random.NextDouble()))];
        double[,] covariates = new double[samples, 3], returns = new double[samples, assets];
        for (int i = 0; i < samples; i++)
        {
            for (int k = 0; k < 3; k++)
            {
                covariates[i, k] = factors[k];
                factors[k] = volatilities[k] * Heavy();
            }

            for (int j = 0; j < assets; j++)
            {
                returns[i, j] = drifts[j] + (loadings[j][0] * factors[0]) + (loadings[j][1] * factors[1])
                    + (loadings[j][2] * factors[2]) + (noises[j] * Heavy());
            }
        }

        return (covariates, returns);
    }
}
