namespace NwDroEngine.Testing;

/// <summary>Floating-point assertions.</summary>
public static class Close
{
    /// <summary>Asserts |actual − expected| ≤ tolerance × (1 + |expected|). NaN fails.</summary>
    public static void To(double expected, double actual, double tolerance) =>
        Assert.True(
            expected == actual || Math.Abs(actual - expected) <= tolerance * (1 + Math.Abs(expected)),
            $"Expected {expected:R} but got {actual:R}: off by {Math.Abs(actual - expected):E2}, tolerance {tolerance:E0}.");
}
