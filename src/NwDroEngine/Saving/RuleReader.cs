using System.Buffers.Binary;

namespace NwDroEngine.Saving;

/// <summary>
/// Reads the values of a rule's payload. A checksum shows accidents but not malice, so nothing is trusted: no count may exceed the bytes
/// that are left to fill it, and what is built beyond the file's own size is charged to an allowance.
/// </summary>
internal sealed class RuleReader(byte[] payload, int format, long maxBytes)
{
    /// <summary>The tables that are worked out from a rule may take this many times the limit on its size.</summary>
    private const int Expansion = 8;

    private int _at;
    private double _charged;

    public int Format => format;

    public bool IsAtEnd => _at == payload.Length;

    public static InvalidDataException Damaged(string fault, Exception? cause = null) => new($"The saved rule is damaged: {fault}.", cause);

    public static void Check(bool holds, string fault)
    {
        if (!holds)
        {
            throw Damaged(fault);
        }
    }

    /// <summary>Accounts for memory that is about to be taken.</summary>
    public void Charge(double bytes)
    {
        _charged += bytes;
        if (_charged > (double)Expansion * maxBytes || bytes > int.MaxValue)
        {
            throw new InvalidDataException(
                $"The saved rule is too large: in memory it needs over {Require.Text(Math.Floor(_charged / (1 << 20)))} MB. " +
                "If you trust it, raise RuleLoadOptions.MaxBytes.");
        }
    }

    /// <summary>A byte below a limit, such as the number of members of an enum.</summary>
    public int Byte(int limit) =>
        Take(1)[0] is var value && value < limit ? value : throw Damaged("it has a kind of part that is not known");

    public bool Flag() => Byte(2) == 1;

    /// <summary>A whole number from 0 up to, but not including, a limit.</summary>
    public int Below(long limit)
    {
        long value = 0;
        for (int shift = 0, part = 0x80; part >= 0x80; shift += 7)
        {
            Check(shift <= 28, "a number is too long");
            part = Take(1)[0];
            value |= (long)(part & 0x7F) << shift;
        }

        return value < limit && value <= int.MaxValue ? (int)value : throw Damaged("a count or an index is out of range");
    }

    /// <summary>The number of items that follow, each of at least so many bytes.</summary>
    public int Count(int leastBytes) => Below((payload.Length - _at) / leastBytes + 1L);

    public long Word() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    /// <summary>A number that may be infinite.</summary>
    public double Limit() =>
        BitConverter.Int64BitsToDouble(Word()) is var value && !double.IsNaN(value) ? value : throw Damaged("it holds a NaN");

    public double Number() => Limit() is var value && double.IsFinite(value) ? value : throw Damaged("a number is not finite");

    public double NonNegative() => Number() is >= 0 and var value ? value : throw Damaged("a size is negative");

    public double[] Numbers() => List(Number, sizeof(double));

    /// <summary>Numbers that each exceed the one before.</summary>
    public double[] Ascending()
    {
        double[] values = Numbers();
        Check(!values.Skip(1).Where((value, before) => value <= values[before]).Any(), "some numbers are out of order");
        return values;
    }

    public byte[] Bytes() => Take(Count(1)).ToArray();

    public string Text() => new(List(() => (char)BinaryPrimitives.ReadUInt16LittleEndian(Take(sizeof(char))), sizeof(char)));

    public Interval Interval() => new(Limit(), Limit());

    public T[] List<T>(Func<T> read, int leastBytes = 1)
    {
        var items = new T[Count(leastBytes)];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    private ReadOnlySpan<byte> Take(int size)
    {
        Check(size <= payload.Length - _at, "its contents end early");
        _at += size;
        return payload.AsSpan(_at - size, size);
    }
}
