namespace NwDroEngine.Robust;

/// <summary>Refuses work that memory or floating point cannot hold.</summary>
internal static class ProblemSize
{
    /// <summary>The most coefficients of a linear program, or legs of a worst case: some gigabytes in either form.</summary>
    public const int Limit = 100_000_000;

    public static int Checked(long count) => count <= Limit
        ? (int)count
        : throw new ArgumentException(
            $"The problem is too large: samples × pieces × outcomes needs more than {Limit} entries. Use fewer of any of them.");

    public static void RequireFinite(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                throw new ArgumentException("The cost overflows. Give the outcomes, the costs and the radius in larger units.");
            }
        }
    }
}
