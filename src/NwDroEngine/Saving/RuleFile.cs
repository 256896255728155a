using System.Buffers.Binary;

namespace NwDroEngine.Saving;

/// <summary>One rule's payload, and its place among those that were saved together.</summary>
internal sealed record RuleRecord(byte[] Payload, int Format, long Index, bool IsLast);

/// <summary>The frame around each payload: a signature, a version, a length and two checksums.</summary>
internal static class RuleFile
{
    public const int Version = 2;

    /// <summary>The longest array of bytes on every runtime.</summary>
    public const int MostPayload = 0x7FFFFFC7;

    // The places of the header's fields after the signature. Each has four bytes.
    private const int VersionAt = 8, IndexAt = 12, IsLastAt = 16, LengthAt = 20, PayloadSumAt = 24, HeaderSumAt = 28, HeaderSize = 32;

    /// <summary>The buffer starts this small and doubles as bytes arrive, so a false length costs no memory.</summary>
    private const int FirstBuffer = 1 << 16;

    /// <summary>The first byte and the line feed show a file that has been treated as text.</summary>
    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'N', (byte)'W', (byte)'D', (byte)'R', (byte)'O', (byte)'\r', (byte)'\n'];

    public static void Write(Stream stream, ArraySegment<byte> payload, int index, bool isLast)
    {
        var header = new byte[HeaderSize];
        void Set(int at, uint value) => BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(at), value);

        Signature.CopyTo(header);
        Set(VersionAt, Version);
        Set(IndexAt, (uint)index);
        Set(IsLastAt, isLast ? 1u : 0);
        Set(LengthAt, (uint)payload.Count);
        Set(PayloadSumAt, Crc32.Of(payload));
        Set(HeaderSumAt, Crc32.Of(header.AsSpan(0, HeaderSumAt)));
        stream.Write(header, 0, header.Length);
        stream.Write(payload.Array!, payload.Offset, payload.Count);
    }

    /// <summary>Reads one record and no more, or returns null if the stream is at its end.</summary>
    public static RuleRecord? Read(Stream stream, long maxBytes)
    {
        var header = new byte[HeaderSize];
        uint Field(int at) => BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(at));

        int filled = Fill(stream, header, 0), compared = Math.Min(filled, Signature.Length);
        if (filled == 0)
        {
            return null;
        }

        if (!header.AsSpan(0, compared).SequenceEqual(Signature[..compared]))
        {
            throw new InvalidDataException("This is not a saved rule: it does not begin as one does.");
        }

        // The signature and the version are all that a later format is bound to keep.
        if (filled >= IndexAt && Field(VersionAt) > Version)
        {
            throw new InvalidDataException(
                $"The saved rule has format {Require.Text(Field(VersionAt))}, which is newer than this release's " +
                $"{Require.Text(Version)}, or else is damaged. Open it with a later release.");
        }

        if (filled < HeaderSize)
        {
            throw Truncated();
        }

        RuleReader.Check(
            Field(HeaderSumAt) == Crc32.Of(header.AsSpan(0, HeaderSumAt)) && Field(VersionAt) > 0 && Field(IsLastAt) <= 1,
            "its header does not match its checksum");
        if (Field(LengthAt) > Math.Min(maxBytes, MostPayload))
        {
            throw new InvalidDataException(
                $"The saved rule is too large: it has {Require.Text(Field(LengthAt))} bytes, and the limit is {Require.Text(maxBytes)}. " +
                "If you trust it, raise RuleLoadOptions.MaxBytes.");
        }

        byte[] payload = ReadPayload(stream, (int)Field(LengthAt));
        RuleReader.Check(Field(PayloadSumAt) == Crc32.Of(payload), "its contents do not match their checksum");
        return new RuleRecord(payload, (int)Field(VersionAt), Field(IndexAt), Field(IsLastAt) == 1);
    }

    public static InvalidDataException Truncated() => new("The saved rule is incomplete: the file ends early.");

    /// <summary>Writes a file beside the old one and then renames it, so that a failure leaves the old one whole.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        path = Path.GetFullPath(path);
        bool exists = File.Exists(path);
        if (exists)
        {
            // A pipe or a device must not be replaced. An empty file cannot be told from a device, and has nothing to lose.
            using var old = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            if (!old.CanSeek || old.Length == 0)
            {
                write(old);
                return;
            }

            path = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        }

        string draft = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Guid.NewGuid():N}.tmp");
        try
        {
            // The rule holds the history's data, and copying is the portable way to keep the old file's permissions.
            if (exists)
            {
                File.Copy(path, draft);
            }

            using (var stream = new FileStream(draft, exists ? FileMode.Truncate : FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            Rename(draft, path);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private static void Rename(string draft, string path)
    {
        if (File.Exists(path))
        {
            File.Replace(draft, path, null);
        }
        else
        {
            File.Move(draft, path);
        }
    }

    private static byte[] ReadPayload(Stream stream, int length)
    {
        var payload = new byte[Math.Min(length, FirstBuffer)];
        for (int filled = 0; (filled = Fill(stream, payload, filled)) < length;)
        {
            Array.Resize(ref payload, filled < payload.Length ? throw Truncated() : (int)Math.Min(length, 2L * filled));
        }

        return payload;
    }

    /// <summary>Reads until the buffer is full or the stream ends, and returns how much of the buffer is filled.</summary>
    private static int Fill(Stream stream, byte[] buffer, int filled)
    {
        for (int read = 1; filled < buffer.Length && read > 0; filled += read)
        {
            read = stream.Read(buffer, filled, buffer.Length - filled);
        }

        return filled;
    }
}
