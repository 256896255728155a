namespace NwDroEngine.Tuning;

/// <summary>What one choice cost on each held-out row. NaN marks a row on which it gave no decision.</summary>
internal sealed class Losses(double[] values, bool inTimeOrder)
{
    /// <summary>
    /// Each standard error asked for also asks for this share of the cost, so a steady but trifling gain does not count.
    /// </summary>
    private const double LeastGain = 0.003;

    private const double SolverError = 1e-7;

    private readonly double[] _values = values;

    /// <summary>The mean over the rows that have a decision.</summary>
    public double Mean { get; } = MeanOfKnown(values);

    public int Failures { get; } = values.Count(double.IsNaN);

    /// <summary>Whether this costs less than the other by more than some standard errors of their difference, row by row.</summary>
    public bool Beats(Losses other, double standardErrors)
    {
        if (Failures != other.Failures)
        {
            return Failures < other.Failures;
        }

        double[] gains = [.. _values.Select((value, row) => other._values[row] - value).Where(double.IsFinite)];
        if (gains.Length < 2)
        {
            return false;
        }

        double size = Math.Abs(other.Mean), bar = standardErrors * (StandardError.OfMean(gains, inTimeOrder) + LeastGain * size);
        return gains.Average() > bar + SolverError * size;
    }

    /// <summary>The mean of the values that are not NaN.</summary>
    public static double MeanOfKnown(double[] values)
    {
        double sum = 0, count = 0;
        foreach (double value in values)
        {
            (sum, count) = double.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
        }

        return sum / count;
    }
}
