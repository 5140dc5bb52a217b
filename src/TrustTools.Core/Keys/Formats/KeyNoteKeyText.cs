using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Keys;

internal enum KeyNoteEncoding
{
    Hex,
    Base64,
}

/// <summary>KeyNote's keys, such as rsa-hex:3082..., and the files that hold one as a quoted, folded string.</summary>
internal static partial class KeyNoteKeyText
{
    private const int FoldWidth = 64;

    public static string Format(TrustPublicKey key, KeyNoteEncoding encoding = KeyNoteEncoding.Hex) =>
        Format(key.Algorithm, key.Bytes, encoding);

    public static string Format(TrustPrivateKey key, KeyNoteEncoding encoding = KeyNoteEncoding.Hex) =>
        "private-" + Format(key.Algorithm, key.ExportSecret(), encoding);

    /// <summary>
    /// The key, or null when the text has no known prefix and so is an opaque name. A known prefix with bad data is an
    /// error.
    /// </summary>
    public static LoadedKey? TryParse(string text)
    {
        if (Prefix().Match(text) is not { Success: true } prefix)
        {
            return null;
        }

        var isPrivate = prefix.Groups["private"].Success;
        var encoding = Enum.Parse<KeyNoteEncoding>(prefix.Groups["encoding"].Value, ignoreCase: true);
        var bytes = TryDecode(text[prefix.Length..], encoding)
            ?? throw KeyErrors.Invalid($"The text after '{prefix.Value}' is not valid {Name(encoding)}.");
        if (Enum.TryParse<TrustKeyAlgorithm>(prefix.Groups["algorithm"].Value, ignoreCase: true, out var algorithm))
        {
            return LoadedKey.FromBytes(algorithm, bytes, isPrivate);
        }

        return isPrivate
            ? LoadedKey.FromBytes(TrustKeyAlgorithm.Rsa, bytes, isPrivate)
            : new LoadedKey(PublicKeyDer.ReadCertificate(bytes));
    }

    public static string Encode(ReadOnlySpan<byte> bytes, KeyNoteEncoding encoding) =>
        encoding == KeyNoteEncoding.Hex ? HexText.Encode(bytes) : Convert.ToBase64String(bytes);

    /// <summary>Hex in either case, or padded base64 in the standard alphabet; null for anything else.</summary>
    public static byte[]? TryDecode(string text, KeyNoteEncoding encoding)
    {
        if (encoding == KeyNoteEncoding.Hex)
        {
            return HexText.TryDecode(text);
        }

        var bytes = new byte[text.Length];
        return !text.Any(char.IsWhiteSpace) && Convert.TryFromBase64String(text, bytes, out var length)
            ? bytes[..length]
            : null;
    }

    /// <summary>Key or signature text as a quoted string, folded with backslashes.</summary>
    public static string Quote(string text, string indent = "    ") =>
        $"\"{string.Join("\\\n" + indent, text.Chunk(FoldWidth).Select(line => new string(line)))}\"";

    /// <summary>
    /// The string in a key file, unfolded; null unless the file is one quoted string among # comments.
    /// </summary>
    public static string? TryUnquote(string file) =>
        QuotedFile().Match(file) is { Success: true } match ? Fold().Replace(match.Groups[1].Value, "") : null;

    private static string Format(TrustKeyAlgorithm algorithm, ReadOnlySpan<byte> bytes, KeyNoteEncoding encoding) =>
        $"{Name(algorithm)}-{Name(encoding)}:{Encode(bytes, encoding)}";

    private static string Name(Enum value) => value.ToString().ToLowerInvariant();

    [GeneratedRegex(
        "^(?<private>private-)?(?<algorithm>rsa|dsa|x509|ed25519|p256)-(?<encoding>hex|base64):",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Prefix();

    [GeneratedRegex("""\A(?>\s+|#[^\r\n]*)*"([^"]*)"(?>\s+|#[^\r\n]*)*\z""")]
    private static partial Regex QuotedFile();

    [GeneratedRegex(@"\\[ \t]*[\r\n]\s*")]
    private static partial Regex Fold();
}
