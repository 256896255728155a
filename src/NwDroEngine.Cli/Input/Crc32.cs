using System.Buffers.Binary;

namespace NwDroEngine.Cli.Input;

/// <summary>The checksum of zip and gzip files, computed eight bytes at a time ("slicing by 8").</summary>
internal static class Crc32
{
    private const uint Polynomial = 0xEDB88320;

    // Entry 256 k + b is the remainder of the byte b followed by k zero bytes.
    private static readonly uint[] Remainders = Tabulate();

    /// <summary>The checksum of some bytes, after others whose checksum was <paramref name="before"/>.</summary>
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        uint[] table = Remainders;
        uint crc = ~before;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(bytes) ^ crc;
            crc = table[0x700 + (byte)word] ^ table[0x600 + (byte)(word >> 8)] ^ table[0x500 + (byte)(word >> 16)]
                ^ table[0x400 + (byte)(word >> 24)] ^ table[0x300 + (byte)(word >> 32)] ^ table[0x200 + (byte)(word >> 40)]
                ^ table[0x100 + (byte)(word >> 48)] ^ table[word >> 56];
        }

        foreach (byte next in bytes)
        {
            crc = table[(byte)crc ^ next] ^ (crc >> 8);
        }

        return ~crc;
    }

    private static uint[] Tabulate()
    {
        uint[] table = new uint[8 * 256];
        for (uint entry = 0; entry < table.Length; entry++)
        {
            uint crc = entry < 256 ? entry : table[entry - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
            }

            table[entry] = crc;
        }

        return table;
    }
}
