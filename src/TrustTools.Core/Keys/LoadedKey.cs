namespace TrustTools.Keys;

/// <summary>What a key file holds: always a public key, and sometimes its private key too.</summary>
internal sealed class LoadedKey
{
    public LoadedKey(TrustPublicKey key) => Public = key;

    public LoadedKey(TrustPrivateKey key)
    {
        Public = key.PublicKey;
        Private = key;
    }

    public TrustPublicKey Public { get; }

    public TrustPrivateKey? Private { get; }

    public static LoadedKey FromBytes(TrustKeyAlgorithm algorithm, ReadOnlySpan<byte> bytes, bool isPrivate) =>
        isPrivate ? new(TrustPrivateKey.FromSecret(algorithm, bytes)) : new(TrustPublicKey.FromBytes(algorithm, bytes));

    public LoadedKey With(string? id = null, DateTimeOffset? expiresAt = null, string? issuer = null) =>
        Private is null ? new(Public.With(id, expiresAt, issuer)) : new(Private.With(id, expiresAt, issuer));
}
