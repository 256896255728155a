using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace NwDroEngine.Cli.Input;

/// <summary>Turns bytes into text: by their byte-order mark, else as UTF-8, else as Windows-1252.</summary>
internal static class TextDecoder
{
    public static string Decode(ReadOnlySpan<byte> bytes, string file, ReadOptions options)
    {
        Encoding? encoding = Marked(bytes) ?? (options.Encoding is null ? UnmarkedUtf16(bytes) : Named(options.Encoding));
        if (encoding is not null)
        {
            return encoding.GetString(bytes.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes);
        }

        RefuseBinary(bytes, file);
        bytes = bytes is [0xEF, 0xBB, 0xBF, ..] ? bytes[3..] : bytes;
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes, file, options);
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
        if (bytes[..Math.Min(bytes.Length, 4096)].ContainsAnyInRange((byte)1, (byte)8) || bytes is [0, 0, ..])
        {
            throw new InputException($"{file} is not a text file. Tables may be CSV, TSV, space-aligned text or xlsx.");
        }
    }

    /// <summary>
    /// Keeps what is valid UTF-8 and reads each other byte as Windows-1252, which also mends a file edited in both.
    /// </summary>
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes, string file, ReadOptions options)
    {
        Encoding legacy = Named("windows-1252");
        char[] text = new char[bytes.Length];
        int length = 0;
        int firstLine = 0;
        while (true)
        {
            OperationStatus status = Utf8.ToUtf16(bytes, text.AsSpan(length), out int read, out int written, false);
            length += written;
            if (status == OperationStatus.Done)
            {
                break;
            }

            firstLine = firstLine > 0 ? firstLine : 1 + bytes[..read].Count((byte)'\n');
            length += legacy.GetChars(bytes.Slice(read, 1), text.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }

        options.Warn($"{file}, line {firstLine}: not UTF-8, so it is read as Windows-1252. For another code page give --encoding.");
        return new string(text, 0, length);
    }
}
