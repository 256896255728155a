using System.Buffers.Binary;

namespace NwDroEngine.Saving;

/// <summary>Writes the values of a rule's payload, as docs/rule-format.md defines them.</summary>
internal sealed class RuleWriter
{
    private byte[] _bytes = new byte[4096];
    private int _length;

    public ArraySegment<byte> Written => new(_bytes, 0, _length);

    public void Byte(int value) => Room(1)[0] = (byte)value;

    public void Flag(bool value) => Byte(value ? 1 : 0);

    /// <summary>A whole number that is not negative, seven bits to a byte (LEB128).</summary>
    public void Count(int value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            Byte(value | 0x80);
        }

        Byte(value);
    }

    public void Word(long value) => BinaryPrimitives.WriteInt64LittleEndian(Room(sizeof(long)), value);

    public void Number(double value) => Word(BitConverter.DoubleToInt64Bits(value));

    public void Numbers(ReadOnlySpan<double> values)
    {
        Count(values.Length);
        foreach (double value in values)
        {
            Number(value);
        }
    }

    public void Bytes(ReadOnlySpan<byte> values)
    {
        Count(values.Length);
        values.CopyTo(Room(values.Length));
    }

    /// <summary>As UTF-16 code units, which keeps every string as it is, even one that is not valid Unicode.</summary>
    public void Text(string value)
    {
        Count(value.Length);
        foreach (char unit in value)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(Room(sizeof(char)), unit);
        }
    }

    public void Interval(Interval value)
    {
        Number(value.Lower);
        Number(value.Upper);
    }

    public void List<T>(IReadOnlyList<T> items, Action<T> write)
    {
        Count(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    /// <summary>Writes whether a value follows, and returns that.</summary>
    public bool Has([System.Diagnostics.CodeAnalysis.NotNullWhen(true)] object? value)
    {
        Flag(value is not null);
        return value is not null;
    }

    private Span<byte> Room(int size)
    {
        long needed = (long)_length + size;
        if (needed > RuleFile.MostPayload)
        {
            throw new InvalidOperationException("The rule cannot be saved: it would take over 2 GB. Fit it to a shorter history.");
        }

        if (needed > _bytes.Length)
        {
            Array.Resize(ref _bytes, (int)Math.Min(RuleFile.MostPayload, 2 * needed));
        }

        _length += size;
        return _bytes.AsSpan(_length - size, size);
    }
}
