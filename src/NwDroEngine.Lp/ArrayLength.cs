namespace NwDroEngine.Lp;

/// <summary>Where a size that was computed from the program's dimensions becomes the length of an array.</summary>
internal static class ArrayLength
{
    // Leaves room under the longest array for padding and alignment.
    private const int Longest = 2_140_000_000;

    /// <exception cref="InsufficientMemoryException">No array is that long.</exception>
    public static int Of(long count) => count <= Longest
        ? (int)count
        : throw new InsufficientMemoryException(FormattableString.Invariant(
            $"The program is too large: it needs an array of {count:#,0} items, and the longest has {Longest:#,0}."));
}
