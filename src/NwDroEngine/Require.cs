using System.Globalization;
using System.Runtime.CompilerServices;

namespace NwDroEngine;

/// <summary>Preconditions. Each comparison is written so that NaN fails it; the scalar checks return their argument.</summary>
internal static class Require
{
    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        double.IsFinite(value) ? value : throw OutOfRange(name, value, "a finite number");

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value > 0 && double.IsFinite(value) ? value : throw OutOfRange(name, value, "positive and finite");

    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value >= 0 && double.IsFinite(value) ? value : throw OutOfRange(name, value, "finite and not negative");

    /// <summary>A number strictly between 0 and 1.</summary>
    public static double Fraction(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value > 0 && value < 1 ? value : throw OutOfRange(name, value, "above 0 and below 1");

    /// <summary>The order p of a Wasserstein distance: from 1 to infinity.</summary>
    public static double Order(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value >= 1 ? value : throw OutOfRange(name, value, "at least 1 (infinity is allowed)");

    public static int AtLeast(int value, int least, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value >= least ? value : throw OutOfRange(name, value, "at least " + Text(least));

    /// <summary>Checks a count of things, such as "weights", against the number that the other arguments imply.</summary>
    public static void Length(int actual, int expected, string things, string? name)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"The number of {things} must be {Text(expected)}, but it is {Text(actual)}.", name);
        }
    }

    /// <summary>Checks every entry of a vector; the error gives the index as its row.</summary>
    public static void AllFinite(ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string? name = null)
    {
        int index = IndexOfNonFinite(values);
        if (index >= 0)
        {
            throw new SampleException(NotFinite(values[index]), name, index);
        }
    }

    /// <summary>Checks every entry of a row-major matrix; the error gives row and column.</summary>
    public static void AllFinite(ReadOnlySpan<double> values, int columns, string? name)
    {
        int index = IndexOfNonFinite(values);
        if (index >= 0)
        {
            throw new SampleException(NotFinite(values[index]), name, index / columns, index % columns);
        }
    }

    /// <summary>A number as it appears in messages: the shortest form that reads back, whatever the culture.</summary>
    public static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A measured number as it appears in messages: four significant digits, whatever the culture.</summary>
    public static string Rounded(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    public static ArgumentOutOfRangeException OutOfRange(string? name, double value, string rule) =>
        new(name, $"The {name} must be {rule}, but it is {Text(value)}.");

    private static string NotFinite(double value) => $"the value {Text(value)} is not a finite number";

    private static int IndexOfNonFinite(ReadOnlySpan<double> values)
    {
        // A finite sum proves every term finite, and on a long run the vector sum is several times faster than the search.
        bool cleared = values.Length > 4096 && double.IsFinite(Weighting.Sums.Of(values));
        for (int i = 0; i < values.Length && !cleared; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }
}
