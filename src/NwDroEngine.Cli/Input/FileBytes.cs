using System.Buffers.Binary;
using System.IO.Compression;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads a file, unpacking gzip and single-file zip archives and checking their sums, within a limit on size.</summary>
internal static class FileBytes
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int ChunkSize = 1 << 16;

    // Enough to tell text from other files.
    private const int HeadSize = 4096;

    /// <summary>The content of the file. A workbook stays packed, once its unpacked size is known to be within the limit.</summary>
    public static ArraySegment<byte> Read(string path, int limit, CancellationToken cancellation)
    {
        using Stream stream = Open(path);
        return Content(stream, path, limit, cancellation);
    }

    /// <summary>The same content as a stream that can seek. A plain file on disk is not copied into memory.</summary>
    public static Stream OpenContent(string path, int limit, CancellationToken cancellation)
    {
        Stream stream = Open(path);
        if (stream.CanSeek && stream.Length > 0 && stream.Length <= limit && Head(stream) is var head && !IsGzip(head) && !IsZip(head))
        {
            return stream;
        }

        using (stream)
        {
            return InMemory(Content(stream, path, limit, cancellation));
        }
    }

    /// <summary>The first bytes of a stream that can seek, which is left at its start.</summary>
    public static byte[] Head(Stream stream)
    {
        byte[] head = new byte[HeadSize];
        int count = stream.ReadAtLeast(head, HeadSize, throwOnEndOfStream: false);
        stream.Position = 0;
        return count < HeadSize ? head.AsSpan(0, count).ToArray() : head;
    }

    public static Stream Open(string path)
    {
        if (path == StandardInput)
        {
            return Console.OpenStandardInput();
        }

        try
        {
            // A spreadsheet program may still have the file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotOpen(path, error);
        }
    }

    /// <summary>Whether the bytes begin like an xlsx file (a zip archive) or an xls file (a compound document).</summary>
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => IsZip(bytes) || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Whether the bytes begin like a Parquet file, and not like a column called PAR1.</summary>
    public static bool IsParquet(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("PAR1"u8) && bytes[4..] is [< (byte)' ' and not ((byte)'\t' or (byte)'\n' or (byte)'\r'), ..];

    private static MemoryStream InMemory(ArraySegment<byte> bytes) => new(bytes.Array!, 0, bytes.Count);

    private static ArraySegment<byte> Content(Stream stream, string path, int limit, CancellationToken cancellation)
    {
        ArraySegment<byte> bytes = ReadAll(stream, path, limit, cancellation);
        return IsGzip(bytes) || IsZip(bytes) ? Unpack(bytes, path, limit, cancellation) : bytes;
    }

    private static bool IsGzip(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    private static bool IsZip(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..];

    private static InputException CannotOpen(string path, Exception error) => new(
        Directory.Exists(path) ? $"{path} is a folder, not a file."
        : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? $"There is no file '{path}'."
        : $"{path} cannot be read: {error.Message}");

    private static ArraySegment<byte> ReadAll(Stream stream, string path, int limit, CancellationToken cancellation)
    {
        long known = stream.CanSeek ? stream.Length : 0;
        if (known > limit)
        {
            throw Limits.Exceeded(path, limit, "bytes");
        }

        var content = new MemoryStream((int)known);
        byte[] chunk = new byte[ChunkSize];
        for (int count; (count = stream.Read(chunk, 0, ChunkSize)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            if (content.Length + count > limit)
            {
                throw Limits.Exceeded(path, limit, "bytes when unpacked");
            }

            content.Write(chunk, 0, count);
        }

        return new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length);
    }

    private static ArraySegment<byte> Unpack(ArraySegment<byte> bytes, string path, int limit, CancellationToken cancellation)
    {
        try
        {
            ArraySegment<byte> content = IsGzip(bytes) ? Gunzip(bytes, path, limit, cancellation) : bytes;
            return IsZip(content) ? Unzip(content, path, limit, cancellation) : content;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or EndOfStreamException)
        {
            throw new InputException($"{path} is a damaged archive: {error.Message}");
        }
    }

    private static ArraySegment<byte> Gunzip(ArraySegment<byte> bytes, string path, int limit, CancellationToken cancellation)
    {
        using var stream = new GZipStream(InMemory(bytes), CompressionMode.Decompress);
        ArraySegment<byte> content = ReadAll(stream, path, limit, cancellation);
        return EndsWithTrailer(
            bytes, content) ? content : throw new InvalidDataException("It does not end with its data's checksum.");
    }

    /// <summary>
    /// Whether a gzip file ends, but for padding, with the checksum and length of the last part of its content. The decoder checks
    /// each part that it finishes, but stops in silence where a file is cut short or a later part's header is damaged.
    /// </summary>
    private static bool EndsWithTrailer(ReadOnlySpan<byte> packed, ReadOnlySpan<byte> content)
    {
        // The length can end in bytes that look like padding, and so can the 8 zeros that close an empty part.
        int unpadded = packed.TrimEnd("\0\r\n"u8).Length;
        for (int end = Math.Max(unpadded, 8); end <= Math.Min(packed.Length, unpadded + 9); end++)
        {
            uint crc = BinaryPrimitives.ReadUInt32LittleEndian(packed[(end - 8)..]);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(packed[(end - 4)..]);
            bool isPlausible = length > 0 ? length <= content.Length : packed[..(end - 8)] is [.., 3, 0] or [.., 0xFF, 0xFF];
            if (isPlausible && Crc32.Of(content[^(int)length..]) == crc)
            {
                return true;
            }
        }

        return false;
    }

    private static ArraySegment<byte> Unzip(ArraySegment<byte> bytes, string path, int limit, CancellationToken cancellation)
    {
        using var archive = new ZipArchive(InMemory(bytes));

        // An entry's stream ends at its declared length, so the declared lengths bound what any reader can unpack.
        if (archive.Entries.Sum(entry => (double)entry.Length) > limit)
        {
            throw Limits.Exceeded(path, limit, "bytes when unpacked");
        }

        if (archive.GetEntry("[Content_Types].xml") is not null)
        {
            foreach (ZipArchiveEntry part in archive.Entries)
            {
                Extract(part, Stream.Null, cancellation);
            }

            return bytes;
        }

        ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name.Length > 0 && entry.Name[0] != '.')];
        if (files.Length != 1)
        {
            throw new InputException(
                $"{path} is an archive of {files.Length} files, not a table. Unpack it, or save it as CSV or xlsx.");
        }

        var unpacked = new MemoryStream();
        Extract(files[0], unpacked, cancellation);
        var content = new ArraySegment<byte>(unpacked.GetBuffer(), 0, (int)unpacked.Length);
        return IsZip(content) ? throw new InputException($"{path} holds another archive or a workbook. Unpack it first.") : content;
    }

    /// <summary>Copies an entry and checks it against its checksum, which the runtime's reader does not.</summary>
    private static void Extract(ZipArchiveEntry entry, Stream target, CancellationToken cancellation)
    {
        using Stream stream =
            entry.IsEncrypted ? throw new InvalidDataException("It needs a password; unpack it first.") : entry.Open();
        byte[] chunk = new byte[Math.Clamp(entry.Length, 1, ChunkSize)];
        (uint crc, long length) = (0, 0);
        for (int count; length <= entry.Length && (count = stream.Read(chunk)) > 0; length += count)
        {
            cancellation.ThrowIfCancellationRequested();
            crc = Crc32.Of(chunk.AsSpan(0, count), crc);
            target.Write(chunk, 0, count);
        }

        if (crc != entry.Crc32 || length != entry.Length)
        {
            throw new InvalidDataException($"{Names.Quote(entry.FullName)} does not match its checksum.");
        }
    }
}
