namespace NwDroEngine.Problems;

/// <summary>Checked, read-only copies of the lists that callers set on a problem.</summary>
internal static class Given
{
    public static IReadOnlyList<T> Copy<T>(IEnumerable<T> items, string name)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        T[] copy = [.. items];
        int missing = Array.FindIndex(copy, item => item is null);
        return missing < 0 ? copy.AsReadOnly() : throw new ArgumentException($"Entry {missing} of {name} is null.", name);
    }

    public static IReadOnlyList<double> Numbers(IEnumerable<double> values, string name)
    {
        IReadOnlyList<double> copy = Copy(values, name);
        Require.AllFinite([.. copy], name);
        return copy;
    }

    /// <summary>An upper limit: any number, or positive infinity for none, as is any from 1e20 up.</summary>
    public static double Limit(double value, string name) =>
        value >= Interval.NoLimit ? double.PositiveInfinity
        : value >= 0 ? value
        : throw Require.OutOfRange(name, value, "zero or more");
}
