using System.Text;

namespace TrustTools.Text;

/// <summary>The one place where the bytes of a text file become text.</summary>
internal static class TextDecoder
{
    private const int LongestMark = 4;

    public static readonly Encoding Utf8 = new UTF8Encoding(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    private static readonly Encoding Utf16LittleEndian = new UnicodeEncoding(
        bigEndian: false,
        byteOrderMark: true,
        throwOnInvalidBytes: true
    );
    private static readonly Encoding Utf16BigEndian = new UnicodeEncoding(
        bigEndian: true,
        byteOrderMark: true,
        throwOnInvalidBytes: true
    );

    // UTF-32 comes first because its little-endian mark begins with that of UTF-16.
    private static readonly Encoding[] MarkedEncodings =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
        Utf16LittleEndian,
        Utf16BigEndian,
    ];

    /// <summary>Honours a byte-order mark and otherwise requires UTF-8: a code page cannot be guessed safely.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string origin)
    {
        var (encoding, markLength) = Detect(bytes);
        try
        {
            return encoding.GetString(bytes[markLength..]);
        }
        catch (DecoderFallbackException error)
        {
            var line = bytes[..Math.Clamp(markLength + error.Index, 0, bytes.Length)].Count((byte)'\n') + 1;
            throw new TrustException(
                "InvalidEncoding",
                FailureKind.InvalidData,
                $"{origin} is not valid {encoding.WebName.ToUpperInvariant()} text at line {line}; "
                    + "if it was saved in a legacy code page, save it again as UTF-8."
            );
        }
    }

    /// <summary>The text, or null when the bytes are binary data.</summary>
    public static string? TryDecode(ReadOnlySpan<byte> bytes)
    {
        var (encoding, markLength) = Detect(bytes);
        try
        {
            var text = encoding.GetString(bytes[markLength..]);
            return text.Any(PastedText.IsControl) ? null : text;
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }

    /// <summary>Reads a stream in the encoding that it starts in, putting a mark for each invalid sequence.</summary>
    public static StreamReader OpenReader(Stream stream, char damageMark)
    {
        var start = new byte[LongestMark];
        var count = 0;
        if (stream.CanSeek)
        {
            count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            stream.Position = 0;
        }

        var encoding = (Encoding)Detect(start.AsSpan(0, count)).Encoding.Clone();
        encoding.DecoderFallback = new DecoderReplacementFallback(damageMark.ToString());
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: !stream.CanSeek);
    }

    private static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in MarkedEncodings)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return (encoding, encoding.Preamble.Length);
            }
        }

        // No text of ours holds NUL, so zeros in alternate places can only be UTF-16 that lost its mark.
        return bytes switch
        {
            [not 0, 0, not 0, 0, ..] => (Utf16LittleEndian, 0),
            [0, not 0, 0, not 0, ..] => (Utf16BigEndian, 0),
            _ => (Utf8, 0),
        };
    }
}
