using System.Numerics;

namespace NwDroEngine.Weighting;

/// <summary>The range, mean and sample standard deviation of one covariate over the history in use.</summary>
internal readonly struct ColumnSummary
{
    public ColumnSummary(ReadOnlySpan<double> values)
    {
        (Lowest, Highest) = RangeOf(values);
        Mean = Lowest;
        if (IsConstant)
        {
            return;
        }

        // Both passes work in units of the range, so no square overflows or underflows.
        double perRange = 1 / Range;
        Mean += Range * (Moments(values, Lowest, perRange).Sum / values.Length);
        Deviation = Range * Math.Sqrt(Moments(values, Mean, perRange).SumOfSquares / (values.Length - 1));
    }

    public double Lowest { get; }

    public double Highest { get; }

    public double Mean { get; }

    public double Deviation { get; }

    public double Range => Highest - Lowest;

    /// <summary>Differences in the last few bits are rounding, which standard scaling would blow up into a signal.</summary>
    public bool IsConstant => Range <= Math.Max(1e-15 * Math.Abs(Highest), 1e-300);

    public static (double Lowest, double Highest) RangeOf(ReadOnlySpan<double> values)
    {
        var lows = new Vector<double>(values[0]);
        var highs = lows;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var lanes = Vector.Create(values[i..]);
            lows = Vector.MinNative(lows, lanes);
            highs = Vector.MaxNative(highs, lanes);
        }

        double lowest = values[0], highest = values[0];
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            lowest = Math.Min(lowest, lows[lane]);
            highest = Math.Max(highest, highs[lane]);
        }

        for (; i < values.Length; i++)
        {
            lowest = Math.Min(lowest, values[i]);
            highest = Math.Max(highest, values[i]);
        }

        return (lowest, highest);
    }

    private static (double Sum, double SumOfSquares) Moments(ReadOnlySpan<double> values, double origin, double factor)
    {
        Vector<double> sums = default, squares = default;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var lanes = (Vector.Create(values[i..]) - new Vector<double>(origin)) * factor;
            sums += lanes;
            squares += lanes * lanes;
        }

        double sum = Vector.Sum(sums), sumOfSquares = Vector.Sum(squares);
        for (; i < values.Length; i++)
        {
            double value = (values[i] - origin) * factor;
            sum += value;
            sumOfSquares += value * value;
        }

        return (sum, sumOfSquares);
    }
}
