using System.Security.Cryptography;
using Org.BouncyCastle.Asn1;
using Org.BouncyCastle.Asn1.Pkcs;
using Org.BouncyCastle.Crypto;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Macs;
using Org.BouncyCastle.Security;

namespace TrustTools.Keys;

/// <summary>
/// The private keys of a PKCS#12 file. BouncyCastle's key store would do, but it cannot open the
/// AES-protected files of OpenSSL 3 when the password has characters beyond ASCII.
/// </summary>
internal static class PfxKeys
{
    public const int MaxKeys = 8;

    public static IEnumerable<LoadedKey> Read(byte[] der, string? password)
    {
        var pfx = Pfx.GetInstance(der);
        if (pfx.MacData is { } mac)
        {
            ProtectedKeys.RequireAffordable(mac.IterationCount);
            if (!IsAuthentic(pfx, password ?? ""))
            {
                throw password is null ? KeyErrors.PasswordRequired() : KeyErrors.WrongPassword();
            }
        }

        var bags = AuthenticatedSafe
            .GetInstance(Octets(pfx.AuthSafe))
            .GetContentInfo()
            .Where(safe => safe.ContentType.Equals(PkcsObjectIdentifiers.Data))
            .SelectMany(safe => Asn1Sequence.GetInstance(Octets(safe)).Select(SafeBag.GetInstance))
            .Where(bag =>
                bag.BagID.Equals(PkcsObjectIdentifiers.KeyBag)
                || bag.BagID.Equals(PkcsObjectIdentifiers.Pkcs8ShroudedKeyBag)
            )
            .ToArray();
        return bags.Length switch
        {
            0 => throw KeyErrors.Invalid(
                "No private key was found in the PFX file; for a public key, import the certificate itself."
            ),
            > MaxKeys => throw new TrustException(
                "LimitExceeded",
                FailureKind.Limit,
                $"The PFX file holds more than the limit of {MaxKeys} keys."
            ),
            _ => bags.Select(bag => new LoadedKey(
                bag.BagID.Equals(PkcsObjectIdentifiers.KeyBag)
                    ? PrivateKeyDer.Read(bag.BagValue.GetDerEncoded())
                    : ProtectedKeys.Decrypt(EncryptedPrivateKeyInfo.GetInstance(bag.BagValue), password ?? "")
            )),
        };
    }

    private static byte[] Octets(ContentInfo content) => Asn1OctetString.GetInstance(content.Content).GetOctets();

    // Writers disagree on whether an empty password keeps its terminating zeros, so both are tried.
    private static bool IsAuthentic(Pfx pfx, string password) =>
        (password.Length == 0 ? (bool[])[false, true] : [false]).Any(withTerminator =>
        {
            var expected = pfx.MacData.Mac;
            var digest = DigestUtilities.GetDigest(expected.DigestAlgorithm.Algorithm);
            var derivation = new Pkcs12ParametersGenerator(digest);
            derivation.Init(
                PbeParametersGenerator.Pkcs12PasswordToBytes(password.ToCharArray(), withTerminator),
                pfx.MacData.GetSalt(),
                pfx.MacData.IterationCount.IntValue
            );
            var key = derivation.GenerateDerivedMacParameters(8 * digest.GetDigestSize());
            var mac = new HMac(digest);
            mac.Init(key);
            return CryptographicOperations.FixedTimeEquals(
                MacUtilities.DoFinal(mac, Octets(pfx.AuthSafe)),
                expected.Digest.GetOctets()
            );
        });
}
