using TrustTools.Text;

namespace TrustTools.Keys;

/// <summary>A key on one line: Biscuit's text where it has one, and KeyNote's for RSA and DSA.</summary>
internal static class KeyText
{
    private const string PrivateSuffix = "-private";

    public static string? BiscuitName(TrustKeyAlgorithm algorithm) =>
        algorithm switch
        {
            TrustKeyAlgorithm.Ed25519 => "ed25519",
            TrustKeyAlgorithm.P256 => "secp256r1",
            _ => null,
        };

    public static TrustKeyAlgorithm? BiscuitAlgorithm(string name) =>
        name.ToLowerInvariant() switch
        {
            "ed25519" => TrustKeyAlgorithm.Ed25519,
            "secp256r1" => TrustKeyAlgorithm.P256,
            _ => null,
        };

    public static string Format(TrustPublicKey key) =>
        BiscuitName(key.Algorithm) is { } name ? $"{name}/{HexText.Encode(key.Bytes)}" : KeyNoteKeyText.Format(key);

    public static string Format(TrustPrivateKey key) =>
        BiscuitName(key.Algorithm) is { } name
            ? $"{name}{PrivateSuffix}/{HexText.Encode(key.ExportSecret())}"
            : KeyNoteKeyText.Format(key);

    /// <summary>The key, or null when the text has no known prefix. A known prefix with bad data is an error.</summary>
    public static LoadedKey? TryParse(string text)
    {
        var prefix = text[..Math.Max(0, text.IndexOf('/'))];
        var isPrivate = prefix.EndsWith(PrivateSuffix, StringComparison.OrdinalIgnoreCase);
        if (BiscuitAlgorithm(isPrivate ? prefix[..^PrivateSuffix.Length] : prefix) is not { } algorithm)
        {
            return KeyNoteKeyText.TryParse(text);
        }

        var bytes = HexText.TryDecode(text[(prefix.Length + 1)..])
            ?? throw KeyErrors.Invalid($"The text after '{prefix}/' is not an even number of hexadecimal digits.");
        return LoadedKey.FromBytes(algorithm, bytes, isPrivate);
    }
}
