namespace NwDroEngine.Tuning;

/// <summary>
/// Chooses each group's ridge penalty by maximising the marginal likelihood, and drops the groups that explain nothing.
/// </summary>
/// <remarks>
/// This is MacKay's fixed point for automatic relevance determination. A group with penalty α and coefficients β uses
/// γ = Σ (1 − α·(XᵀX + A)⁻¹ₐₐ) degrees of freedom, and its next penalty is γσ²/‖β‖².
/// </remarks>
internal static class Evidence
{
    /// <summary>The penalties are then within a few percent of their limits, far closer than the data determine them.</summary>
    private const int SettlingRounds = 8;

    /// <summary>For one feature γ = 1 − 1/t², so this keeps it when t² exceeds 2, as Akaike's criterion does.</summary>
    private const double LeastFreedom = 0.5;

    /// <summary>A group below this is on its way to nothing, and is dropped without waiting for its turn.</summary>
    private const double NoFreedom = 0.05;

    /// <summary>The penalty of each group, infinite if it is dropped. The noise is taken to be the inflation times what it seems.</summary>
    public static double[] Penalties(NormalEquations equations, List<Basis> groups, double inflation, CancellationToken cancellation)
    {
        var penalties = new double[groups.Count];
        Array.Fill(penalties, Math.Sqrt(equations.Rows));
        for (int round = 1; groups.Count > 0; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] freedoms = Update(equations, groups, penalties, inflation);
            if (round < SettlingRounds)
            {
                continue;
            }

            int[] weak = [.. Enumerable.Range(0, groups.Count).Where(g => freedoms[g] < LeastFreedom).OrderBy(g => freedoms[g])];
            if (weak.Length == 0)
            {
                break;
            }

            // A few at a time, since two copies of a useful covariate each look half useless.
            foreach (int g in weak[..(1 + weak.Length / 8)])
            {
                penalties[g] = double.PositiveInfinity;
            }
        }

        return penalties;
    }

    /// <summary>Takes one step, and returns the degrees of freedom of each group that was still in use.</summary>
    private static double[] Update(NormalEquations equations, List<Basis> groups, double[] penalties, double inflation)
    {
        var ridge = new Ridge(equations, groups, penalties);
        int n = equations.Rows, p = ridge.Features.Length, d = equations.Outcomes.Length;
        int varying = Math.Max(1, equations.Outcomes.Count(outcome => !outcome.IsConstant));
        double[] freedoms = new double[groups.Count], squares = new double[groups.Count];
        double unexplained = n - 1 - ridge.Explained / varying, spareRows = n - 1;
        for (int g = 0, a = 0; g < groups.Count; g++)
        {
            for (int k = 0; k < groups[g].Size && double.IsFinite(penalties[g]); k++, a++)
            {
                double freedom = 1 - penalties[g] * ridge.Variances[a], square = 0;
                for (int outcome = 0; outcome < d; outcome++)
                {
                    square += ridge.Coefficients[outcome * p + a] * ridge.Coefficients[outcome * p + a] / varying;
                }

                (freedoms[g], squares[g]) = (freedoms[g] + freedom, squares[g] + square);
                (spareRows, unexplained) = (spareRows - freedom, unexplained - penalties[g] * square);
            }
        }

        // With few rows to a feature the likelihood prefers to interpolate, and the floor stops it.
        double noise = inflation * Math.Max(unexplained, 0) / Math.Max(spareRows, 1), floor = n > 2 * p ? 1e-10 * n : (double)p / n;
        for (int g = 0; g < groups.Count; g++)
        {
            bool lives = freedoms[g] > NoFreedom && squares[g] > 0;
            penalties[g] = lives ? Math.Max(freedoms[g] * noise / squares[g], floor) : double.PositiveInfinity;
            freedoms[g] = lives ? freedoms[g] : double.PositiveInfinity;
        }

        return freedoms;
    }
}
