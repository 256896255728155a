using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>What trees try to tell apart: three standardised numbers for each row, and a fourth lane of 1 that counts it.</summary>
internal static class Targets
{
    /// <summary>Values are clipped this many deviations out, so that one peak does not take every tree's first split.</summary>
    private const double Farthest = 8;

    /// <summary>The indicators mark this share of the rows at each end.</summary>
    private const double Tail = 0.1;

    /// <summary>One set of targets for each three outcomes. The trees take the sets in turn.</summary>
    /// <param name="values">Row after row.</param>
    /// <param name="d">The number in each row.</param>
    /// <param name="marksTails">
    /// Whether a single outcome is joined by indicators of its two tails, so that splits follow its spread.
    /// </param>
    public static Vector4[][] Of(double[] values, int d, bool marksTails)
    {
        int n = values.Length / d;
        double[][] columns =
            [.. Enumerable.Range(0, d).Select(k => d == 1 ? values : [.. Enumerable.Range(0, n).Select(row => values[row * d + k])])];
        float[][] standard = Array.ConvertAll(columns, Standardised);
        if (d == 1 && marksTails)
        {
            double[] grid = Array.ConvertAll(standard[0], value => (double)value);
            double low = Selection.Smallest(grid, (int)(Tail * n)), high = Selection.Smallest(grid, n - 1 - (int)(Tail * n));
            standard = [standard[0], Indicator(grid, value => value < low), Indicator(grid, value => value > high)];
        }

        var sets = new Vector4[Math.Min((standard.Length + 2) / 3, Bags.MostTrees / 2)][];
        for (int s = 0; s < sets.Length; s++)
        {
            float[] Lane(int lane) => s + lane * sets.Length < standard.Length ? standard[s + lane * sets.Length] : new float[n];

            (float[] x, float[] y, float[] z) = (Lane(0), Lane(1), Lane(2));
            sets[s] = new Vector4[n];
            for (int row = 0; row < n; row++)
            {
                sets[s][row] = new Vector4(x[row], y[row], z[row], 1);
            }
        }

        return sets;
    }

    private static float[] Indicator(double[] values, Predicate<double> holds) =>
        Standardised(Array.ConvertAll(values, value => holds(value) ? 1.0 : 0));

    /// <summary>Rounds to the finest grid on which the sum over a tree's whole sample fits the 24 bits of a float.</summary>
    private static float[] Standardised(double[] values)
    {
        var summary = new ColumnSummary(values);
        double steps = 1;
        while (2 * steps * Farthest * Math.Min(values.Length, Forest.MostSample) <= 1 << 24)
        {
            steps *= 2;
        }

        return Array.ConvertAll(values, value => summary.IsConstant
            ? 0
            : (float)(Math.Round(Math.Clamp((value - summary.Mean) / summary.Deviation, -Farthest, Farthest) * steps) / steps));
    }
}
