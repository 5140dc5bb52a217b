using System.Security.Cryptography;
using Org.BouncyCastle.Asn1.Sec;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Utilities;

namespace TrustTools.Keys;

internal sealed class P256Public : PublicMaterial
{
    public const int FieldLength = 32;

    private readonly Reusable<ECDsa> _verifier;

    public P256Public(ReadOnlySpan<byte> point)
        : base(TrustKeyAlgorithm.P256, Compress(point), 256) =>
        _verifier = new(() =>
            ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = Coordinates() })
        );

    public P256Public(ECPoint trusted)
        : this([(byte)(2 + (trusted.Y![^1] & 1)), .. trusted.X!]) { }

    public static ECNamedDomainParameters Domain => ECNamedDomainParameters.LookupOid(SecObjectIdentifiers.SecP256r1);

    public ECPoint Coordinates()
    {
        var point = Curve.Value.DecodePoint(Bytes);
        return new ECPoint { X = point.AffineXCoord.GetEncoded(), Y = point.AffineYCoord.GetEncoded() };
    }

    public override bool IsValid() => IsOnCurve(Bytes);

    public override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        // Decoded here, so that strictness does not depend on the platform.
        if (DerIntegers.TryDecode(signature) is not [{ BitLength: <= 256 } r, { BitLength: <= 256 } s])
        {
            return false;
        }

        byte[] pair =
        [
            .. BigIntegers.AsUnsignedByteArray(FieldLength, r),
            .. BigIntegers.AsUnsignedByteArray(FieldLength, s),
        ];
        using var verifier = _verifier.Borrow();
        return verifier.Value.VerifyData(data, pair, HashAlgorithmName.SHA256);
    }

    // An uncompressed point is checked at once: dropping a wrong Y would turn it into a valid key.
    private static byte[] Compress(ReadOnlySpan<byte> point) =>
        point switch
        {
            [2 or 3, ..] when point.Length == 1 + FieldLength => point.ToArray(),
            [4, ..] when point.Length == 1 + (2 * FieldLength) => IsOnCurve(point)
                ? [(byte)(2 + (point[^1] & 1)), .. point.Slice(1, FieldLength)]
                : throw KeyErrors.Invalid("The P-256 public key is not a point on the curve."),
            _ => throw KeyErrors.Invalid(
                "A P-256 public key has 33 bytes starting with 02 or 03, or 65 starting with 04, "
                    + $"but this one has {point.Length}."
            ),
        };

    private static bool IsOnCurve(ReadOnlySpan<byte> point)
    {
        try
        {
            return Curve.Value.DecodePoint(point).IsValid();
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    // A class of its own, so that the curve is built only when a point must be decoded.
    private static class Curve
    {
        public static readonly Org.BouncyCastle.Math.EC.ECCurve Value = Domain.Curve;
    }
}

internal sealed class P256Private : PrivateMaterial
{
    private readonly ECParameters _key;
    private readonly Reusable<ECDsa> _signer;

    private P256Private(ECDsa key)
    {
        _key = key.ExportParameters(includePrivateParameters: true);
        _signer = new(() => ECDsa.Create(_key), key);
        Public = new P256Public(_key.Q);
    }

    public override PublicMaterial Public { get; }

    public static P256Private Generate() => new(ECDsa.Create(ECCurve.NamedCurves.nistP256));

    public static P256Private FromScalar(ReadOnlySpan<byte> scalar)
    {
        if (scalar.Length != P256Public.FieldLength)
        {
            throw KeyErrors.Invalid($"A P-256 private key has 32 bytes, but this one has {scalar.Length}.");
        }

        return DerIntegers.Unsigned(scalar) is { SignValue: > 0 } value && value.CompareTo(P256Public.Domain.N) < 0
            ? new(ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = scalar.ToArray() }))
            : throw KeyErrors.Invalid("The P-256 private key is zero, or not below the order of the curve.");
    }

    public override byte[] Sign(ReadOnlySpan<byte> data)
    {
        using var signer = _signer.Borrow();
        return signer.Value.SignData(data, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);
    }

    public override byte[] ExportSecret() => [.. _key.D!];
}
