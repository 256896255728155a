using System.Text.Json.Serialization;

namespace NwDroEngine;

/// <summary>The numbers from one end to the other, ends included. An infinite end is no limit.</summary>
/// <remarks>As in MPS files, a lower end of −1e20 or less and an upper end of 1e20 or more count as infinite.</remarks>
public readonly record struct Interval
{
    /// <summary>A limit of this size or more means none.</summary>
    internal const double NoLimit = 1e20;

    /// <summary>Describes an interval that holds at least one number.</summary>
    /// <param name="lower">The least value, or negative infinity.</param>
    /// <param name="upper">The greatest value, or positive infinity.</param>
    /// <exception cref="ArgumentException">An end is NaN or the interval is empty.</exception>
    [JsonConstructor]
    public Interval(double lower, double upper)
        : this(lower, upper, "The interval")
    {
    }

    internal Interval(double lower, double upper, string subject)
    {
        if (!(lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity))
        {
            throw new ArgumentException(
                $"{subject} is empty: no number lies from {Require.Text(lower)} up to {Require.Text(upper)}.");
        }

        Lower = lower <= -NoLimit ? double.NegativeInfinity : lower;
        Upper = upper >= NoLimit ? double.PositiveInfinity : upper;
    }

    /// <summary>Every number.</summary>
    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Zero and above.</summary>
    public static Interval NonNegative => new(0, double.PositiveInfinity);

    /// <summary>The least value.</summary>
    public double Lower { get; }

    /// <summary>The greatest value.</summary>
    public double Upper { get; }

    /// <summary>The interval as in "[0, inf]", whatever the culture.</summary>
    public override string ToString() =>
        $"[{(double.IsFinite(Lower) ? Require.Text(Lower) : "-inf")}, {(double.IsFinite(Upper) ? Require.Text(Upper) : "inf")}]";

    internal bool Contains(double value) => value >= Lower && value <= Upper;

    internal double Clamp(double value) => Math.Clamp(value, Lower, Upper);
}
