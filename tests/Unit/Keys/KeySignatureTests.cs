using System.Security.Cryptography;
using Org.BouncyCastle.Math;
using TrustTools.Keys;
using static TrustTools.Tests.Keys.KeySamples;

namespace TrustTools.Tests.Keys;

public class KeySignatureTests
{
    private static readonly byte[] Data = "sample"u8.ToArray();

    [Theory]
    [MemberData(nameof(Algorithms), MemberType = typeof(KeySamples))]
    public void Only_the_exact_signature_verifies(TrustKeyAlgorithm algorithm)
    {
        var key = TrustPublicKey.Parse(Of(algorithm).PublicKey.ToString());
        var signature = Of(algorithm).Sign(Data);
        Assert.True(key.Verify(Data, signature));
        Assert.False(key.Verify("other"u8, signature));
        Assert.False(key.Verify(Data, [.. signature, 0]));
        for (var i = 0; i < signature.Length; i++)
        {
            Assert.False(key.Verify(Data, signature.AsSpan(..i)));
            Assert.False(key.Verify(Data, [.. signature[..i], (byte)(signature[i] ^ 1), .. signature[(i + 1)..]]));
        }
    }

    [Theory]
    [MemberData(nameof(Algorithms), MemberType = typeof(KeySamples))]
    public void One_key_serves_many_threads(TrustKeyAlgorithm algorithm) =>
        Parallel.For(0, 32, i => Assert.True(Of(algorithm).PublicKey.Verify([(byte)i], Of(algorithm).Sign([(byte)i]))));

    [Fact]
    public void P256_accepts_both_forms_of_s_in_strict_DER_only()
    {
        // RFC 6979, appendix A.2.5.
        var key = TrustPrivateKey
            .FromSecret(
                TrustKeyAlgorithm.P256,
                Convert.FromHexString("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721")
            )
            .PublicKey;
        var r = new BigInteger("efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716", 16);
        var s = new BigInteger("f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8", 16);
        var der = DerIntegers.Encode(r, s);
        Assert.True(key.Verify(Data, der));
        Assert.True(key.Verify(Data, DerIntegers.Encode(r, P256Public.Domain.N.Subtract(s))));
        Assert.False(key.Verify(Data, DerIntegers.Encode(r, P256Public.Domain.N.Add(s))));
        Assert.False(key.Verify(Data, DerIntegers.Encode(BigInteger.Zero, BigInteger.Zero)));
        Assert.False(key.Verify(Data, [0x30, 0x81, .. der[1..]]));
        Assert.False(key.Verify(Data, [.. r.ToByteArrayUnsigned(), .. s.ToByteArrayUnsigned()]));
    }

    [Fact]
    public void A_point_off_the_curve_never_verifies_and_cannot_be_imported()
    {
        var key = TrustPublicKey.FromBytes(TrustKeyAlgorithm.P256, [2, .. new byte[31], 1]);
        Assert.False(key.Verify(Data, Of(TrustKeyAlgorithm.P256).Sign(Data)));
        Assert.Equal("InvalidKey", ErrorOf(() => KeyReader.Default.Read(key.Text)));
    }

    [Fact]
    public void An_uncompressed_point_is_compressed_unless_its_y_is_wrong()
    {
        var key = Of(TrustKeyAlgorithm.P256).PublicKey;
        var point = ((P256Public)key.Material).Coordinates();
        byte[] bytes = [4, .. point.X!, .. point.Y!];
        Assert.Equal(key, TrustPublicKey.FromBytes(key.Algorithm, bytes));
        bytes[40] ^= 1;
        Assert.Equal("InvalidKey", ErrorOf(() => TrustPublicKey.FromBytes(key.Algorithm, bytes)));
    }

    [Theory]
    [InlineData(32, 0x00)]
    [InlineData(32, 0xff)]
    [InlineData(31, 0x01)]
    public void A_P256_scalar_must_be_in_range(int length, byte fill) =>
        Assert.Equal(
            "InvalidKey",
            ErrorOf(() => TrustPrivateKey.FromSecret(TrustKeyAlgorithm.P256, Enumerable.Repeat(fill, length).ToArray()))
        );

    [Fact]
    public void Keys_of_costly_or_trivial_size_are_refused()
    {
        static BigInteger Odd(int bits) => BigInteger.One.ShiftLeft(bits - 1).SetBit(0);
        static string Refusal(TrustKeyAlgorithm algorithm, params BigInteger[] parts) =>
            ErrorOf(() => TrustPublicKey.FromBytes(algorithm, DerIntegers.Encode(parts)));

        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Rsa, Odd(8193), Odd(17)));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Rsa, Odd(511), Odd(17)));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Rsa, Odd(2048), Odd(65)));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Rsa, Odd(2048), BigInteger.One));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Dsa, Odd(9), Odd(4097), Odd(160), Odd(9)));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Dsa, Odd(9), Odd(1024), Odd(257), Odd(9)));
        Assert.Equal("InvalidKey", Refusal(TrustKeyAlgorithm.Dsa, Odd(9), Odd(1024), Odd(160), BigInteger.One));
    }

    [Theory]
    [InlineData(DSASignatureFormat.IeeeP1363FixedFieldConcatenation)]
    [InlineData(DSASignatureFormat.Rfc3279DerSequence)]
    public void An_external_P256_signer_may_use_either_format(DSASignatureFormat format)
    {
        using var vault = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var key = TrustPrivateKey.External(PublicKeyDer.Read(vault.ExportSubjectPublicKeyInfo()), data =>
            vault.SignData(data, HashAlgorithmName.SHA256, format)
        );
        Assert.True(
            vault.VerifyData(Data, key.Sign(Data), HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
    }

    [Fact]
    public void An_external_signer_with_another_key_is_caught()
    {
        var other = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);
        var key = TrustPrivateKey.External(Of(TrustKeyAlgorithm.Ed25519).PublicKey, data => other.Sign(data));
        Assert.Equal("SignerFailed", ErrorOf(() => key.Sign(Data)));
        Assert.Equal("ExternalKey", ErrorOf(key.ExportSecret));
    }

    [Fact]
    public void Labels_do_not_affect_equality()
    {
        var key = Of(TrustKeyAlgorithm.Ed25519).PublicKey;
        Assert.Single(new HashSet<TrustPublicKey> { key, key.With("7", DateTimeOffset.UnixEpoch, "issuer") });
        Assert.NotEqual(key, TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519).PublicKey);
    }
}
