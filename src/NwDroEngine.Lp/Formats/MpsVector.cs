namespace NwDroEngine.Lp.Formats;

/// <summary>
/// The values of an RHS, RANGES or BOUNDS section, whose cards each name a set. Sets that give the same slot are alternatives,
/// and the first is the model's. Sets that never overlap come from writers that name every card differently, and all count.
/// </summary>
internal sealed class MpsVector
{
    private readonly Dictionary<int, (double Value, bool InFirstSet)> _slots = [];
    private string? _firstSet;
    private bool _inFirstSet = true, _hasAlternatives;

    /// <summary>Says which set the next values belong to. A blank name continues the previous card's.</summary>
    public void Select(ReadOnlySpan<char> set)
    {
        _firstSet ??= set.ToString();
        _inFirstSet = set.IsEmpty ? _inFirstSet : set.SequenceEqual(_firstSet);
    }

    /// <summary>Stores a value, if there is one; returns false if it replaces a different one from the first set itself.</summary>
    public bool Set(int slot, double? given)
    {
        if (given is not { } value)
        {
            return true;
        }

        bool isRepeat = _slots.TryGetValue(slot, out (double Value, bool InFirstSet) old);
        _hasAlternatives |= isRepeat && old.InFirstSet != _inFirstSet;
        if (_inFirstSet || !old.InFirstSet)
        {
            _slots[slot] = (value, _inFirstSet);
        }

        return !(_inFirstSet && old.InFirstSet && old.Value != value);
    }

    public double? this[int slot] =>
        _slots.TryGetValue(slot, out (double Value, bool InFirstSet) entry) && (entry.InFirstSet || !_hasAlternatives)
            ? entry.Value
            : null;
}
