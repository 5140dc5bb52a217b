namespace TrustTools.Keys;

internal interface ISigner
{
    byte[] Sign(ReadOnlySpan<byte> data);
}

/// <summary>The mathematics of a public key, apart from its labels.</summary>
internal abstract class PublicMaterial(TrustKeyAlgorithm algorithm, byte[] bytes, int keySize)
{
    public TrustKeyAlgorithm Algorithm => algorithm;

    public ReadOnlySpan<byte> Bytes => bytes;

    public int KeySize => keySize;

    /// <summary>The costly checks that construction leaves out.</summary>
    public abstract bool IsValid();

    public abstract bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature);
}

/// <summary>A private key held in this process.</summary>
internal abstract class PrivateMaterial : ISigner
{
    public abstract PublicMaterial Public { get; }

    public abstract byte[] Sign(ReadOnlySpan<byte> data);

    public abstract byte[] ExportSecret();
}
