namespace TrustTools.Keys;

/// <summary>An implementation of Ed25519. Callers check the lengths of keys and signatures.</summary>
internal abstract class Ed25519Backend
{
    public const int KeyLength = 32;
    public const int SignatureLength = 64;

    public static Ed25519Backend Current { get; } = Choose();

    public abstract byte[] DerivePublicKey(byte[] seed);

    public abstract byte[] Sign(byte[] seed, ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data);

    public abstract bool Verify(ReadOnlySpan<byte> publicKey, ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature);

    /// <summary>Whether the bytes are the canonical encoding of a point of prime order.</summary>
    public abstract bool IsValidPoint(ReadOnlySpan<byte> point);

    private static Ed25519Backend Choose()
    {
        var optOut = Environment.GetEnvironmentVariable("TRUSTTOOLS_NO_LIBSODIUM")?.ToLowerInvariant();
        var maySodiumBeUsed = optOut is null or "" or "0" or "false";
        return maySodiumBeUsed && SodiumEd25519.TryLoad() is { } sodium ? sodium : new ManagedEd25519();
    }
}
