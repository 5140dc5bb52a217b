using Org.BouncyCastle.Math.EC.Rfc8032;

namespace TrustTools.Keys;

/// <summary>An implementation of Ed25519. Callers check the lengths of keys and signatures.</summary>
internal abstract class Ed25519Backend
{
    public const int KeyLength = 32;
    public const int SignatureLength = 64;

    public static Ed25519Backend Current { get; } = SodiumEd25519.TryLoad() ?? (Ed25519Backend)new ManagedEd25519();

    public abstract byte[] DerivePublicKey(byte[] seed);

    public abstract byte[] Sign(byte[] seed, ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data);

    public abstract bool Verify(ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature);

    /// <summary>Whether the bytes are the canonical encoding of a point of prime order.</summary>
    public abstract bool IsValidPoint(ReadOnlySpan<byte> point);
}

/// <summary>The fallback for platforms where libsodium cannot load.</summary>
internal sealed class ManagedEd25519 : Ed25519Backend
{
    public override byte[] DerivePublicKey(byte[] seed)
    {
        var publicKey = new byte[KeyLength];
        Ed25519.GeneratePublicKey(seed, 0, publicKey, 0);
        return publicKey;
    }

    public override byte[] Sign(byte[] seed, ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data)
    {
        var signature = new byte[SignatureLength];
        Ed25519.Sign(seed, 0, publicKey.ToArray(), 0, data.ToArray(), 0, data.Length, signature, 0);
        return signature;
    }

    // BouncyCastle's equation ignores small-order components, so they are ruled out first; it then accepts nothing that libsodium refuses.
    public override bool Verify(ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        IsValidPoint(publicKey)
        && IsValidPoint(signature[..KeyLength])
        && Ed25519.Verify(signature.ToArray(), 0, publicKey.ToArray(), 0, data.ToArray(), 0, data.Length);

    public override bool IsValidPoint(ReadOnlySpan<byte> point) => Ed25519.ValidatePublicKeyFull(point.ToArray(), 0);
}
