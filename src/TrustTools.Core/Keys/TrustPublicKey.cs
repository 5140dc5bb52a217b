using System.Security.Cryptography;
using System.Text;
using TrustTools.Keys;
using TrustTools.Text;

namespace TrustTools;

/// <summary>
/// A key that verifies signatures. It is immutable, and equal to any other with the same key material.
/// </summary>
public sealed class TrustPublicKey : IEquatable<TrustPublicKey>
{
    private const int ShortFingerprintLength = 16;

    private string? _text;
    private string? _fingerprint;

    internal TrustPublicKey(
        PublicMaterial material,
        string? id = null,
        DateTimeOffset? expiresAt = null,
        string? issuer = null
    )
    {
        Material = material;
        Id = id;
        ExpiresAt = expiresAt;
        Issuer = issuer;
    }

    public TrustKeyAlgorithm Algorithm => Material.Algorithm;

    public string? Id { get; }

    /// <summary>The SHA-256 hash of <see cref="Text"/>, in hexadecimal.</summary>
    public string Fingerprint => _fingerprint ??= HexText.Encode(SHA256.HashData(Encoding.ASCII.GetBytes(Text)));

    public int KeySize => Material.KeySize;

    public DateTimeOffset? ExpiresAt { get; }

    public string? Issuer { get; }

    /// <summary>The key on one line, as every key parameter accepts it.</summary>
    public string Text => _text ??= KeyText.Format(this);

    /// <summary>Enough of the fingerprint to tell keys apart in a message.</summary>
    internal string ShortFingerprint => Fingerprint[..ShortFingerprintLength];

    internal PublicMaterial Material { get; }

    internal ReadOnlySpan<byte> Bytes => Material.Bytes;

    public static bool operator ==(TrustPublicKey? left, TrustPublicKey? right) => Equals(left, right);

    public static bool operator !=(TrustPublicKey? left, TrustPublicKey? right) => !Equals(left, right);

    public bool Equals(TrustPublicKey? other) =>
        other is not null && Algorithm == other.Algorithm && Bytes.SequenceEqual(other.Bytes);

    public override bool Equals(object? obj) => Equals(obj as TrustPublicKey);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.AddBytes(Bytes);
        return hash.ToHashCode();
    }

    public override string ToString() => Text;

    /// <summary>
    /// Checks shape and size only, to stay cheap: a key that is not a valid point never verifies anything.
    /// </summary>
    internal static TrustPublicKey FromBytes(TrustKeyAlgorithm algorithm, ReadOnlySpan<byte> bytes) =>
        new(
            algorithm switch
            {
                TrustKeyAlgorithm.Ed25519 => new Ed25519Public(bytes),
                TrustKeyAlgorithm.P256 => new P256Public(bytes),
                TrustKeyAlgorithm.Rsa => RsaPublic.Decode(bytes),
                TrustKeyAlgorithm.Dsa => DsaPublic.Decode(bytes),
                _ => throw KeyErrors.Unsupported("The algorithm"),
            }
        );

    internal static TrustPublicKey Parse(string text) =>
        KeyText.TryParse(text) is { Private: null } key
            ? key.Public
            : throw KeyErrors.Invalid("The text is not a public key such as ed25519/<hex> or secp256r1/<hex>.");

    /// <summary>The same key with these labels; null keeps the present one.</summary>
    internal TrustPublicKey With(string? id = null, DateTimeOffset? expiresAt = null, string? issuer = null) =>
        new(Material, id ?? Id, expiresAt ?? ExpiresAt, issuer ?? Issuer);

    internal bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        try
        {
            return Material.Verify(data, signature);
        }
        catch (Exception error) when (KeyErrors.IsMalformedInput(error))
        {
            return false;
        }
    }
}
