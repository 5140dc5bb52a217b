namespace TrustTools.Keys;

internal sealed class Ed25519Public(ReadOnlySpan<byte> bytes)
    : PublicMaterial(TrustKeyAlgorithm.Ed25519, CheckLength(bytes), 256)
{
    public override bool IsValid() => Ed25519Backend.Current.IsValidPoint(Bytes);

    public override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        signature.Length == Ed25519Backend.SignatureLength && Ed25519Backend.Current.Verify(Bytes, data, signature);

    internal static byte[] CheckLength(ReadOnlySpan<byte> key) =>
        key.Length == Ed25519Backend.KeyLength
            ? key.ToArray()
            : throw KeyErrors.Invalid($"An Ed25519 key has 32 bytes, but this one has {key.Length}.");
}

internal sealed class Ed25519Private : PrivateMaterial
{
    private readonly byte[] _seed;

    public Ed25519Private(ReadOnlySpan<byte> seed)
    {
        _seed = Ed25519Public.CheckLength(seed);
        Public = new Ed25519Public(Ed25519Backend.Current.DerivePublicKey(_seed));
    }

    public override PublicMaterial Public { get; }

    public override byte[] Sign(ReadOnlySpan<byte> data) => Ed25519Backend.Current.Sign(_seed, Public.Bytes, data);

    public override byte[] ExportSecret() => [.. _seed];
}
