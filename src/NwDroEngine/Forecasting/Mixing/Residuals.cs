using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>
/// The errors of one estimate f of the mean, in units of a spread s that follows the level: uᵢ = (yᵢ − fᵢ)/s(fᵢ). A query with the mean f
/// turns row i into the point f + s(f)·uᵢ.
/// </summary>
/// <remarks>
/// s is the least-squares line of |y − f| on f₊, with a slope from 0 up to that which leaves a tenth of the mean spread at level 0. It is
/// constant for outcomes of either sign, which have no natural zero, and for roots, whose squares already spread with the level.
/// </remarks>
internal sealed class Residuals
{
    private const double Steepest = 0.9;

    private readonly bool _areRoots;
    private readonly (double Intercept, double Slope, double Floor)[] _lines;

    /// <summary>Measures the errors.</summary>
    /// <param name="values">The outcomes or their roots, row after row.</param>
    /// <param name="means">Their means, each estimated without its own row.</param>
    /// <param name="d">The number in a row.</param>
    /// <param name="areRoots">Whether points are to be squared.</param>
    public Residuals(ReadOnlySpan<double> values, double[] means, int d, bool areRoots)
    {
        (_areRoots, _lines, Standard) = (areRoots, new (double, double, double)[d], new double[values.Length]);
        int n = values.Length / d;
        double[] levels = new double[n], sizes = new double[n];
        for (int k = 0; k < d; k++)
        {
            bool isSigned = false;
            for (int row = 0, at = k; row < n; row++, at += d)
            {
                (levels[row], sizes[row]) = (Math.Max(0, means[at]), Math.Abs(values[at] - means[at]));
                isSigned |= values[at] < 0;
            }

            double size = Sums.Of(sizes) / n, slope = isSigned || areRoots ? 0 : Slope(levels, sizes, size);
            _lines[k] = (size - slope * Sums.Of(levels) / n, slope, isSigned ? double.NegativeInfinity : 0);
            for (int at = k; at < values.Length; at += d)
            {
                Standard[at] = size > 0 ? (values[at] - means[at]) / SpreadAt(k, means[at]) : 0;
            }
        }
    }

    /// <summary>The uᵢ, row after row.</summary>
    public double[] Standard { get; }

    /// <summary>Writes one outcome of the points that some rows become, given its mean and a factor on its spread.</summary>
    public void Shift(int outcome, double mean, double widening, ReadOnlySpan<int> rows, Span<double> points)
    {
        double spread = widening * SpreadAt(outcome, mean), floor = _lines[outcome].Floor;
        for (int i = 0, d = _lines.Length; i < rows.Length; i++)
        {
            double point = mean + spread * Standard[rows[i] * d + outcome];
            point = point < floor ? floor : point;
            points[i] = _areRoots ? point * Math.Abs(point) : point;
        }
    }

    private static double Slope(double[] levels, double[] sizes, double meanSize)
    {
        var level = new ColumnSummary(levels);
        if (level.IsConstant)
        {
            return 0;
        }

        double covariance = 0;
        for (int row = 0; row < levels.Length; row++)
        {
            covariance += (levels[row] - level.Mean) / level.Deviation * sizes[row] / (levels.Length - 1);
        }

        return Math.Clamp(covariance / level.Deviation, 0, Steepest * meanSize / level.Mean);
    }

    private double SpreadAt(int outcome, double mean) => _lines[outcome].Intercept + _lines[outcome].Slope * Math.Max(0, mean);
}
