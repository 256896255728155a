using System.Numerics;

namespace NwDroEngine.Weighting;

/// <summary>The squared distances from a query to the rows of a history, with each covariate in units of its bandwidth.</summary>
/// <remarks>
/// Distances are held in a unit that makes the widest covariate span about 1, whatever the bandwidth, so they neither overflow
/// nor underflow. The unit is a power of two, which costs no rounding.
/// </remarks>
internal sealed class Metric
{
    /// <summary>Lengths are kept within this factor of 1, so that their squares stay finite and positive.</summary>
    private const double Huge = 1e150;

    private readonly History _history;
    private readonly double[] _factors;

    public Metric(History history, Kernel kernel)
    {
        _history = history;
        _factors = new double[history.CovariateCount];
        Bandwidth = double.PositiveInfinity;
        for (int j = 0; j < _factors.Length; j++)
        {
            Bandwidth = history.Summary(j).IsConstant ? Bandwidth : Math.Min(Bandwidth, kernel.BandwidthOf(j));
        }

        if (IsBlind)
        {
            return;
        }

        double widest = 0;
        for (int j = 0; j < _factors.Length; j++)
        {
            ColumnSummary summary = history.Summary(j);
            bool isText = history.CovariateAt(j).IsText;
            double scale = isText || kernel.Scaling == Scaling.None ? 1 : summary.Deviation;
            _factors[j] = summary.IsConstant ? 0 : Bandwidth / kernel.BandwidthOf(j) / scale;
            widest = Math.Max(widest, _factors[j] * (isText ? 1 : summary.Range));
        }

        double unit = Math.ScaleB(1, Math.ILogB(widest));
        for (int j = 0; j < _factors.Length; j++)
        {
            _factors[j] /= unit;
        }

        Reach = Math.Clamp(Bandwidth / unit, 1 / Huge, Huge);
    }

    /// <summary>The least bandwidth of a covariate that varies.</summary>
    public double Bandwidth { get; }

    /// <summary>The distance at which ‖u‖ = 1.</summary>
    public double Reach { get; }

    /// <summary>Whether no covariate counts, so that all rows are alike.</summary>
    public bool IsBlind => double.IsPositiveInfinity(Bandwidth);

    /// <summary>Writes each squared distance less a part that all rows share, and returns that part.</summary>
    /// <remarks>
    /// With c the point of the data's range nearest to x, (x − xᵢ)² = (x − c)² + (c − xᵢ)(c − xᵢ + 2(x − c)). Keeping the first
    /// term apart lets a query that is far from all data still tell the rows from one another.
    /// </remarks>
    public double Measure(ReadOnlySpan<double> query, Span<double> squares)
    {
        squares.Clear();
        double shared = 0;
        for (int j = 0; j < _factors.Length; j++)
        {
            double factor = _factors[j];
            if (factor == 0)
            {
                continue;
            }

            if (_history.CovariateAt(j).IsText)
            {
                AddMismatches(_history.Column(j), query[j], factor * factor, squares);
                continue;
            }

            ColumnSummary summary = _history.Summary(j);
            double nearest = Math.Clamp(query[j], summary.Lowest, summary.Highest);
            double beyond = Math.Clamp((query[j] - nearest) * factor, -Huge, Huge);
            AddSquares(_history.Column(j), nearest, factor, 2 * beyond, squares);
            shared += beyond * beyond;
        }

        return shared;
    }

    private static void AddSquares(ReadOnlySpan<double> column, double centre, double factor, double lean, Span<double> squares)
    {
        Vector<double> centres = new(centre), factors = new(factor), leans = new(lean);
        ReadOnlySpan<Vector<double>> values = Lanes.Of(column);
        Span<Vector<double>> sums = Lanes.Of(squares)[..values.Length];
        for (int v = 0; v < values.Length; v++)
        {
            var step = (centres - values[v]) * factors;
            sums[v] += step * (step + leans);
        }

        for (int i = Lanes.End(column.Length); i < column.Length; i++)
        {
            double step = (centre - column[i]) * factor;
            squares[i] += step * (step + lean);
        }
    }

    private static void AddMismatches(ReadOnlySpan<double> column, double code, double penalty, Span<double> squares)
    {
        Vector<double> codes = new(code), penalties = new(penalty);
        ReadOnlySpan<Vector<double>> values = Lanes.Of(column);
        Span<Vector<double>> sums = Lanes.Of(squares)[..values.Length];
        for (int v = 0; v < values.Length; v++)
        {
            sums[v] += Vector.AndNot(penalties, Vector.Equals<double>(values[v], codes));
        }

        for (int i = Lanes.End(column.Length); i < column.Length; i++)
        {
            squares[i] += column[i] == code ? 0 : penalty;
        }
    }
}
