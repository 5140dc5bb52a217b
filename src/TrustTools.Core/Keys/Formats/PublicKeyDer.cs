using System.Formats.Asn1;
using Org.BouncyCastle.Math;

namespace TrustTools.Keys;

/// <summary>SubjectPublicKeyInfo, alone or inside a certificate. Reading is strict DER and never recurses.</summary>
internal static class PublicKeyDer
{
    private const int QuotedOidLength = 40;
    private const string Ed25519Oid = "1.3.101.112";
    private const string EllipticCurveOid = "1.2.840.10045.2.1";
    private const string P256Oid = "1.2.840.10045.3.1.7";
    private const string RsaOid = "1.2.840.113549.1.1.1";
    private const string DsaOid = "1.2.840.10040.4.1";

    public static TrustPublicKey Read(byte[] der) => Der.Read(der, "public key", ReadInfo);

    /// <summary>The subject's key. The dates, issuer and signature of the certificate are not checked.</summary>
    public static TrustPublicKey ReadCertificate(byte[] der) => Der.Read(der, "certificate", certificate =>
        {
            var body = certificate.ReadSequence();
            var hasVersion = body.PeekTag().TagClass == TagClass.ContextSpecific;

            // The serial number, signature algorithm, issuer, validity and subject come before the key.
            for (var field = hasVersion ? 0 : 1; field < 6; field++)
            {
                body.ReadEncodedValue();
            }

            return ReadInfo(body.ReadSequence());
        });

    /// <summary>Reads an AlgorithmIdentifier, leaving only DSA's parameters in it.</summary>
    public static TrustKeyAlgorithm ReadAlgorithm(AsnReader identifier) =>
        identifier.ReadObjectIdentifier() switch
        {
            Ed25519Oid => TrustKeyAlgorithm.Ed25519,
            EllipticCurveOid => ReadCurve(identifier),
            RsaOid => TrustKeyAlgorithm.Rsa,
            DsaOid => TrustKeyAlgorithm.Dsa,
            var other => throw KeyErrors.Unsupported($"The algorithm {Text.Display.Shorten(other, QuotedOidLength)}"),
        };

    public static TrustKeyAlgorithm ReadCurve(AsnReader parameters) =>
        parameters.PeekTag() == Asn1Tag.ObjectIdentifier && parameters.ReadObjectIdentifier() == P256Oid
            ? TrustKeyAlgorithm.P256
            : throw KeyErrors.Unsupported("An elliptic curve other than the named curve P-256");

    /// <summary>The y or x of a DSA key, with the parameters that follow its algorithm.</summary>
    public static (BigInteger Value, BigInteger P, BigInteger Q, BigInteger G) ReadDsa(
        AsnReader identifier,
        byte[] key
    ) =>
        DerIntegers.TryDecode(identifier.ReadEncodedValue().Span) is [var p, var q, var g]
            ? (new BigInteger(AsnDecoder.ReadIntegerBytes(key, AsnEncodingRules.DER, out _).ToArray()), p, q, g)
            : throw KeyErrors.Invalid("The DSA parameters are not a DER sequence of p, q and g.");

    public static byte[] Write(TrustPublicKey key) =>
        Der.Sequence(writer =>
        {
            writer.WriteEncodedValue(WriteAlgorithm(key.Material));
            writer.WriteBitString(
                key.Material switch
                {
                    P256Public curve => Uncompressed(curve),
                    DsaPublic dsa => Der.Integer(dsa.Y),
                    _ => key.Bytes,
                }
            );
        });

    public static byte[] WriteAlgorithm(PublicMaterial key) =>
        Der.Sequence(writer =>
        {
            switch (key)
            {
                case P256Public:
                    writer.WriteObjectIdentifier(EllipticCurveOid);
                    writer.WriteObjectIdentifier(P256Oid);
                    break;
                case RsaPublic:
                    writer.WriteObjectIdentifier(RsaOid);
                    writer.WriteNull();
                    break;
                case DsaPublic { Domain: var domain }:
                    writer.WriteObjectIdentifier(DsaOid);
                    writer.WriteEncodedValue(DerIntegers.Encode(domain.P, domain.Q, domain.G));
                    break;
                default:
                    writer.WriteObjectIdentifier(Ed25519Oid);
                    break;
            }
        });

    private static byte[] Uncompressed(P256Public key)
    {
        var point = key.Coordinates();
        return [4, .. point.X!, .. point.Y!];
    }

    private static TrustPublicKey ReadInfo(AsnReader info)
    {
        var identifier = info.ReadSequence();
        var algorithm = ReadAlgorithm(identifier);
        var key = info.ReadBitString(out _);
        info.ThrowIfNotEmpty();
        if (algorithm != TrustKeyAlgorithm.Dsa)
        {
            return TrustPublicKey.FromBytes(algorithm, key);
        }

        var (y, p, q, g) = ReadDsa(identifier, key);
        return new TrustPublicKey(new DsaPublic(y, p, q, g));
    }
}
