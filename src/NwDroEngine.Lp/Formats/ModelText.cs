using System.IO.Compression;
using System.Text;

namespace NwDroEngine.Lp.Formats;

/// <summary>Turns the bytes of a model file into text with '\n' in every line end, within limits on size.</summary>
internal static class ModelText
{
    /// <summary>The most bytes of text: about thirty million coefficients, and just under the longest string.</summary>
    public const int SizeLimit = 1_000_000_000;

    /// <summary>Real models shrink 3 to 30 times under gzip; a run of one byte shrinks 1,000 times.</summary>
    public const int ExpansionLimit = 200;

    /// <summary>Text this small does no harm, however well it was compressed.</summary>
    public const int AlwaysAllowed = 32_000_000;

    public static string Read(Stream stream)
    {
        const string TooLarge = "the model is larger than the limit of 1 GB of text";
        ArraySegment<byte> bytes = ReadAll(stream, SizeLimit, TooLarge);
        if (bytes.AsSpan() is [0x1F, 0x8B, ..])
        {
            long limit = Math.Max(AlwaysAllowed, (long)ExpansionLimit * bytes.Count);
            using var gzip = new GZipStream(new MemoryStream(bytes.Array!, 0, bytes.Count), CompressionMode.Decompress);
            try
            {
                bytes = limit < SizeLimit
                    ? ReadAll(gzip, limit,
                        $"the gzip data expands more than {ExpansionLimit} times; if it is a real model, unpack it first")
                    : ReadAll(gzip, SizeLimit, TooLarge);
            }
            catch (InvalidDataException)
            {
                throw new LpFormatException(0, "the gzip data is damaged");
            }
        }

        string text = Decode(bytes);
        return text.Contains('\n') ? text : text.Replace('\r', '\n');
    }

    private static ArraySegment<byte> ReadAll(Stream stream, long limit, string tooLarge)
    {
        long known = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        byte[] buffer = known <= limit ? new byte[Math.Max(known + 1, 1 << 14)] : throw new LpFormatException(0, tooLarge);
        int count = 0;
        for (int read; (read = stream.Read(buffer, count, buffer.Length - count)) > 0;)
        {
            count += read;
            if (count > limit)
            {
                throw new LpFormatException(0, tooLarge);
            }

            if (count == buffer.Length)
            {
                Array.Resize(ref buffer, (int)Math.Min(2L * count, limit + 1));
            }
        }

        return new ArraySegment<byte>(buffer, 0, count);
    }

    private static string Decode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => Encoding.UTF8.GetString(rest),
        [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
        [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
        [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'B', (byte)'Z', (byte)'h', ..] or [0xFD, (byte)'7', (byte)'z', ..] =>
            throw new LpFormatException(0, "the file is compressed, but not with gzip; unpack it first"),
        _ => DecodeUnmarked(bytes),
    };

    private static string DecodeUnmarked(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return new UTF8Encoding(false, throwOnInvalidBytes: true).GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            return Encoding.Latin1.GetString(bytes);
        }
    }
}
