using System.Formats.Asn1;
using Org.BouncyCastle.Math;
using Org.BouncyCastle.Utilities;

namespace TrustTools.Keys;

/// <summary>Unprotected PKCS#8, and the SEC 1 structure that it wraps for P-256.</summary>
internal static class PrivateKeyDer
{
    private static readonly Asn1Tag CurveTag = new(TagClass.ContextSpecific, 0, isConstructed: true);
    private static readonly Asn1Tag PointTag = new(TagClass.ContextSpecific, 1, isConstructed: true);

    public static TrustPrivateKey Read(byte[] der) => Der.Read(der, "private key", info =>
        {
            info.ReadIntegerBytes();
            var identifier = info.ReadSequence();
            var algorithm = PublicKeyDer.ReadAlgorithm(identifier);
            var key = info.ReadOctetString();
            switch (algorithm)
            {
                case TrustKeyAlgorithm.Ed25519:
                    return TrustPrivateKey.FromSecret(
                        algorithm,
                        AsnDecoder.ReadOctetString(key, AsnEncodingRules.DER, out _)
                    );
                case TrustKeyAlgorithm.P256:
                    return ReadEllipticCurve(key, curveIsKnown: true);
                case TrustKeyAlgorithm.Dsa:
                    var (x, p, q, g) = PublicKeyDer.ReadDsa(identifier, key);
                    return new TrustPrivateKey(new DsaPrivate(x, p, q, g));
                default:
                    return TrustPrivateKey.FromSecret(algorithm, key);
            }
        });

    public static TrustPrivateKey ReadEllipticCurve(byte[] der, bool curveIsKnown) =>
        Der.Read(der, "private key", fields =>
        {
            fields.ReadIntegerBytes();
            var scalar = DerIntegers.Unsigned(fields.ReadOctetString());
            if (!curveIsKnown || (fields.HasData && fields.PeekTag() == CurveTag))
            {
                PublicKeyDer.ReadCurve(fields.ReadSequence(CurveTag));
            }

            var key = FromScalar(scalar);
            return
                !fields.HasData
                || key.PublicKey
                    == TrustPublicKey.FromBytes(
                        TrustKeyAlgorithm.P256,
                        fields.ReadSequence(PointTag).ReadBitString(out _)
                    )
                ? key
                : throw KeyErrors.Mismatched();
        });

    /// <summary>Some writers drop a scalar's leading zeros, and others add one.</summary>
    public static TrustPrivateKey FromScalar(BigInteger scalar) =>
        TrustPrivateKey.FromSecret(
            TrustKeyAlgorithm.P256,
            BigIntegers.AsUnsignedByteArray(P256Public.FieldLength, scalar)
        );

    // The first version of PKCS#8, without the public key: OpenSSL 3.0 reads no other.
    public static byte[] Write(TrustPrivateKey key) =>
        Der.Sequence(writer =>
        {
            writer.WriteInteger(0);
            writer.WriteEncodedValue(PublicKeyDer.WriteAlgorithm(key.PublicKey.Material));
            writer.WriteOctetString(
                key.Material switch
                {
                    Ed25519Private => Der.Value(seed => seed.WriteOctetString(key.ExportSecret())),
                    P256Private => WriteEllipticCurve(key),
                    DsaPrivate dsa => Der.Integer(dsa.X),
                    _ => key.ExportSecret(),
                }
            );
        });

    private static byte[] WriteEllipticCurve(TrustPrivateKey key) =>
        Der.Sequence(writer =>
        {
            var point = ((P256Public)key.PublicKey.Material).Coordinates();
            writer.WriteInteger(1);
            writer.WriteOctetString(key.ExportSecret());
            writer.PushSequence(PointTag);
            writer.WriteBitString([4, .. point.X!, .. point.Y!]);
            writer.PopSequence(PointTag);
        });
}
