using Org.BouncyCastle.Asn1;
using Org.BouncyCastle.Asn1.X509;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Encodings;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Security;
using TrustTools.Keys;

namespace TrustTools.KeyNote.Signatures;

/// <summary>RSA over PKCS#1 type 1 padding, whose content libkeynote does not write the standard way.</summary>
internal static class RsaBlocks
{
    private const int FramingBytes = 3;
    private const int LeastPadding = 11;

    // libkeynote's sig-x509-sha1 names SHA-1 by this identifier instead of 1.3.14.3.2.26.
    private static readonly DerObjectIdentifier X509Sha1 = new("1.3.14.3.2.15");

    public static byte[] Content(SignatureAlgorithm algorithm, byte[] digest) =>
        (algorithm.Family, algorithm.Hash) switch
        {
            ("rsa", "sha1" or "md5") => new DerOctetString(digest).GetDerEncoded(),
            (_, var hash) => new DigestInfo(
                new AlgorithmIdentifier(
                    hash == "sha1" ? X509Sha1 : DigestUtilities.GetObjectIdentifier(hash!.ToUpperInvariant()),
                    DerNull.Instance
                ),
                digest
            ).GetDerEncoded(),
        };

    public static byte[] Sign(RsaPrivate key, byte[] content)
    {
        var engine = new Pkcs1Encoding(new RsaBlindedEngine());
        engine.Init(forEncryption: true, key.ToParameters());
        try
        {
            return engine.ProcessBlock(content, 0, content.Length);
        }
        catch (Exception error) when (error is ArgumentException or DataLengthException)
        {
            throw TrustException.InvalidArgument("The RSA key is too small for this hash.");
        }
    }

    // Comparing the whole block leaves no padding to parse, and spares the primality test that BouncyCastle runs on a
    // stranger's modulus.
    public static bool Verify(RsaPublic key, byte[] content, byte[] signature)
    {
        var length = (key.KeySize + 7) / 8;
        var value = new BigInteger(1, signature);
        if (signature.Length != length || length < content.Length + LeastPadding || value.CompareTo(key.Modulus) >= 0)
        {
            return false;
        }

        // The block is 00 01 FF..FF 00 and the content; as a number it has no leading zero.
        var padding = Enumerable.Repeat<byte>(0xFF, length - content.Length - FramingBytes);
        var expected = new BigInteger(1, [1, .. padding, 0, .. content]);
        return value.ModPow(key.Exponent, key.Modulus).Equals(expected);
    }
}
