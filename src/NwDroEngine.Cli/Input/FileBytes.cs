using System.IO.Compression;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads a file into memory, unpacking gzip and single-file zip archives, within a limit on size.</summary>
internal static class FileBytes
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private const int ChunkSize = 1 << 16;

    /// <summary>The content of the file. A workbook stays packed, once its unpacked size is known to be within the limit.</summary>
    public static ArraySegment<byte> Read(string path, int limit, CancellationToken cancellation)
    {
        using Stream stream = Open(path);
        ArraySegment<byte> bytes = ReadAll(stream, path, limit, cancellation);
        return IsGzip(bytes) || IsZip(bytes) ? Unpack(bytes, path, limit, cancellation) : bytes;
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
        // Strict validation is switched on in the project file; without it a truncated download would pass for a short file.
        using var stream = new GZipStream(new MemoryStream(bytes.Array!, 0, bytes.Count), CompressionMode.Decompress);
        return ReadAll(stream, path, limit, cancellation);
    }

    private static ArraySegment<byte> Unzip(ArraySegment<byte> bytes, string path, int limit, CancellationToken cancellation)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes.Array!, 0, bytes.Count));

        // An entry's stream ends at its declared length, so the declared lengths bound what any reader can unpack.
        if (archive.Entries.Sum(entry => (double)entry.Length) > limit)
        {
            throw Limits.Exceeded(path, limit, "bytes when unpacked");
        }

        if (archive.GetEntry("[Content_Types].xml") is not null)
        {
            return bytes;
        }

        ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name.Length > 0 && entry.Name[0] != '.')];
        if (files.Length != 1)
        {
            throw new InputException(
                $"{path} is an archive of {files.Length} files, not a table. Unpack it, or save it as CSV or xlsx.");
        }

        using Stream stream = files[0].Open();
        ArraySegment<byte> content = ReadAll(stream, path, limit, cancellation);
        return IsZip(content) ? throw new InputException($"{path} holds another archive or a workbook. Unpack it first.") : content;
    }
}
