using System.Buffers;
using System.Text;
using System.Text.Unicode;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Turns bytes into text: by their byte-order mark, else as UTF-8, else as Windows-1252.</summary>
internal static class TextDecoder
{
    private const int ChunkSize = 1 << 16;

    public static string Decode(ReadOnlySpan<byte> bytes, string file, ReadOptions options) =>
        new(Decode(new MemoryStream(bytes.ToArray()), file, options));

    /// <summary>Decodes a stream that can seek, a chunk at a time, so that its bytes and its text are never both in memory.</summary>
    public static ArraySegment<char> Decode(Stream stream, string file, ReadOptions options)
    {
        ReadOnlySpan<byte> head = FileBytes.Head(stream);
        Encoding? encoding = Marked(head) ?? (options.Encoding is null ? UnmarkedUtf16(head) : Named(options.Encoding));
        if (encoding is null)
        {
            RefuseBinary(head, file);
        }

        ReadOnlySpan<byte> preamble = (encoding ?? Encoding.UTF8).Preamble;
        stream.Position = head.StartsWith(preamble) ? preamble.Length : 0;

        // The length is read once, since another program may still be adding to the file.
        int left = (int)(stream.Length - stream.Position), length = 0, kept = 0, firstLegacy = -1;
        char[] text = GC.AllocateUninitializedArray<char>(encoding?.GetMaxCharCount(left) ?? left);
        byte[] chunk = new byte[Math.Min(left, ChunkSize)];
        Decoder? decoder = encoding?.GetDecoder();
        while (left > 0)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            int count = stream.Read(chunk, kept, Math.Min(left, chunk.Length - kept));
            left = count == 0 ? 0 : left - count;
            ReadOnlySpan<byte> bytes = chunk.AsSpan(0, kept + count);
            if (decoder is not null)
            {
                length += decoder.GetChars(bytes, text.AsSpan(length), flush: left == 0);
                continue;
            }

            kept = DecodeUtf8(bytes, left == 0, text, ref length, ref firstLegacy);
            bytes[^kept..].CopyTo(chunk);
        }

        if (firstLegacy >= 0)
        {
            int line = 1 + text.AsSpan(0, firstLegacy).Count('\n');
            options.Warn(
                Code.Encoding,
                $"{file}, line {line}: not UTF-8, so it is read as Windows-1252. For another code page give --encoding.");
        }

        return new ArraySegment<char>(text, 0, length);
    }

    private static Encoding? Marked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding: '{name}' is not known. Examples are utf-8, windows-1251, shift_jis and gbk.");
        }
    }

    private static void RefuseBinary(ReadOnlySpan<byte> bytes, string file)
    {
        // NUL is left out, because fixed-width exports pad with it.
        if (bytes.ContainsAnyInRange((byte)1, (byte)8) || bytes is [0, 0, ..])
        {
            throw new InputException($"{file} is not a text file. Tables may be CSV, TSV, space-aligned text, xlsx or Parquet.");
        }
    }

    /// <summary>
    /// Keeps what is valid UTF-8 and reads each other byte as Windows-1252, which also mends a file edited in both. Returns the
    /// number of bytes at the end that begin a character of the next chunk.
    /// </summary>
    private static int DecodeUtf8(ReadOnlySpan<byte> bytes, bool isLast, char[] text, ref int length, ref int firstLegacy)
    {
        Encoding? legacy = null;
        while (true)
        {
            OperationStatus status = Utf8.ToUtf16(bytes, text.AsSpan(length), out int read, out int written, false, isLast);
            length += written;
            if (status != OperationStatus.InvalidData)
            {
                return bytes.Length - read;
            }

            firstLegacy = firstLegacy < 0 ? length : firstLegacy;
            length += (legacy ??= Named("windows-1252")).GetChars(bytes.Slice(read, 1), text.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }
    }
}
