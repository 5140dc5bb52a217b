namespace TrustTools.Text;

internal static class HexText
{
    public static string Encode(ReadOnlySpan<byte> bytes) => Convert.ToHexString(bytes).ToLowerInvariant();

    /// <summary>The bytes, or null when the text is not an even number of hexadecimal digits.</summary>
    public static byte[]? TryDecode(string text) =>
        text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit) ? Convert.FromHexString(text) : null;
}
