namespace TrustTools.Text;

/// <summary>Base64 as it travels: written URL-safe, read in either alphabet, padded or not, folded or not.</summary>
internal static class Base64Text
{
    public static string EncodeUrlSafe(ReadOnlySpan<byte> bytes, bool padded = true)
    {
        var text = Convert.ToBase64String(bytes).Replace('+', '-').Replace('/', '_');
        return padded ? text : text.TrimEnd('=');
    }

    /// <summary>The bytes, or null when the text is not base64.</summary>
    public static byte[]? TryDecode(ReadOnlySpan<char> text)
    {
        var standard = new char[text.Length + 3];
        var length = 0;
        while (!text.IsEmpty)
        {
            // Whole runs of visible ASCII, and anything else alone.
            var end = text.IndexOfAnyExceptInRange('!', '~');
            var run = end >= 0 ? Math.Max(end, 1) : text.Length;
            if (!IsFiller(text[0]))
            {
                text[..run].CopyTo(standard.AsSpan(length));
                length += run;
            }

            text = text[run..];
        }

        length = standard.AsSpan(0, length).TrimEnd('=').Length;
        standard.AsSpan().Replace('-', '+');
        standard.AsSpan().Replace('_', '/');
        while (length % 4 != 0)
        {
            standard[length++] = '=';
        }

        var bytes = new byte[length / 4 * 3];
        return Convert.TryFromBase64Chars(standard.AsSpan(0, length), bytes, out var written) ? bytes[..written] : null;
    }

    /// <summary>
    /// Why the text could not be decoded, as a phrase. It quotes one character at most, since the text may be a secret.
    /// </summary>
    public static string Problem(ReadOnlySpan<char> text)
    {
        foreach (var c in text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('+' or '/' or '-' or '_' or '=') && !IsFiller(c))
            {
                return $"it is not base64 text, since it holds {PastedText.Name(c)}";
            }
        }

        return "it is not base64 text, or it was cut short";
    }

    private static bool IsFiller(char c) => char.IsWhiteSpace(c) || PastedText.IsInvisible(c);
}
