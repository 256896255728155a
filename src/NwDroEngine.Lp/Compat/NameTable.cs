namespace NwDroEngine.Lp.Compat;

/// <summary>Numbers by name, looked up from a slice of text. Only from .NET 9 on can that be done without making a string.</summary>
internal sealed class NameTable
{
    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);

#if NET9_0_OR_GREATER
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _bySlice;

    public NameTable() => _bySlice = _numbers.GetAlternateLookup<ReadOnlySpan<char>>();

    public bool TryGetValue(ReadOnlySpan<char> name, out int number) => _bySlice.TryGetValue(name, out number);
#else
    public bool TryGetValue(ReadOnlySpan<char> name, out int number) => _numbers.TryGetValue(name.ToString(), out number);
#endif

    public bool ContainsKey(ReadOnlySpan<char> name) => TryGetValue(name, out _);

    public bool TryAdd(string name, int number) => _numbers.TryAdd(name, number);
}
