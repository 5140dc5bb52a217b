using System.Formats.Asn1;

namespace TrustTools.Keys;

/// <summary>Tells the binary key formats apart by the types of their first two fields.</summary>
internal static class DerKeys
{
    private const int PfxVersion = 3;

    public static IEnumerable<LoadedKey> Read(byte[] der, string? password) =>
        Der.Read(
            der,
            "key",
            fields =>
            {
                var first = (UniversalTagNumber)fields.PeekTag().TagValue;
                var isPfx = fields.ReadEncodedValue().Span is [(byte)UniversalTagNumber.Integer, 1, PfxVersion];
                return (first, (UniversalTagNumber)fields.PeekTag().TagValue) switch
                {
                    (UniversalTagNumber.Sequence, UniversalTagNumber.BitString) => [new(PublicKeyDer.Read(der))],
                    (UniversalTagNumber.Sequence, UniversalTagNumber.Sequence) =>
                    [
                        new(PublicKeyDer.ReadCertificate(der)),
                    ],
                    (UniversalTagNumber.Sequence, UniversalTagNumber.OctetString) =>
                    [
                        new(ProtectedKeys.Decrypt(der, password)),
                    ],
                    (UniversalTagNumber.Integer, UniversalTagNumber.Sequence) => isPfx
                        ? PfxKeys.Read(der, password)
                        : [new(PrivateKeyDer.Read(der))],
                    (UniversalTagNumber.Integer, UniversalTagNumber.OctetString) =>
                    [
                        new(PrivateKeyDer.ReadEllipticCurve(der, curveIsKnown: false)),
                    ],
                    _ => [ReadIntegers(der)],
                };
            },
            AsnEncodingRules.BER
        );

    private static LoadedKey ReadIntegers(byte[] der) =>
        DerIntegers.TryDecode(der)?.Length switch
        {
            2 => LoadedKey.FromBytes(TrustKeyAlgorithm.Rsa, der, isPrivate: false),
            9 => LoadedKey.FromBytes(TrustKeyAlgorithm.Rsa, der, isPrivate: true),
            4 => LoadedKey.FromBytes(TrustKeyAlgorithm.Dsa, der, isPrivate: false),
            6 => LoadedKey.FromBytes(TrustKeyAlgorithm.Dsa, der, isPrivate: true),
            _ => throw KeyErrors.Invalid("The DER data is not a key, a certificate or a PFX file."),
        };
}
