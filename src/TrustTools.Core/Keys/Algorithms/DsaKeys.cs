using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Crypto.Signers;
using Org.BouncyCastle.Math;

namespace TrustTools.Keys;

internal sealed class DsaPublic : PublicMaterial
{
    private const int MinBits = 512;
    private const int MaxBits = 4096;
    private const int MinOrderBits = 160;
    private const int MaxOrderBits = 256;

    // A composite passes with a chance below 2^-64.
    private const int PrimeCertainty = 64;

    private DsaPublicKeyParameters? _parameters;

    public DsaPublic(BigInteger y, BigInteger p, BigInteger q, BigInteger g)
        : base(TrustKeyAlgorithm.Dsa, DerIntegers.Encode(y, p, q, g), p.BitLength)
    {
        CheckDomain(p, q, g);
        if (!IsElement(y, p))
        {
            throw KeyErrors.Invalid("The DSA public value is out of range.");
        }

        Y = y;
        Domain = new DsaParameters(p, q, g);
    }

    public BigInteger Y { get; }

    public DsaParameters Domain { get; }

    public static DsaPublic Decode(ReadOnlySpan<byte> der) =>
        DerIntegers.TryDecode(der) is [var y, var p, var q, var g]
            ? new(y, p, q, g)
            : throw KeyErrors.Invalid("The DSA public key is not a DER sequence of y, p, q and g.");

    /// <summary>Comes before any arithmetic: the upper bounds cap the work that a stranger's key can cause.</summary>
    public static void CheckDomain(BigInteger p, BigInteger q, BigInteger g)
    {
        if (p.BitLength is < MinBits or > MaxBits || q.BitLength is < MinOrderBits or > MaxOrderBits)
        {
            throw KeyErrors.Invalid(
                $"A DSA key needs a p of {MinBits} to {MaxBits} bits and a q of {MinOrderBits} to {MaxOrderBits}, "
                    + $"but this one has {p.BitLength} and {q.BitLength}."
            );
        }

        if (!p.TestBit(0) || !q.TestBit(0) || !IsElement(g, p) || !IsElement(q, p))
        {
            throw KeyErrors.Invalid("The DSA parameters are out of range.");
        }
    }

    public override bool IsValid() =>
        new[] { Y, Domain.G }.All(value => value.ModPow(Domain.Q, Domain.P).Equals(BigInteger.One))
        && Domain.Q.IsProbablePrime(PrimeCertainty);

    public override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        VerifyDigest(SHA256.HashData(data), signature);

    public bool VerifyDigest(byte[] digest, ReadOnlySpan<byte> signature)
    {
        try
        {
            var verifier = new DsaSigner();
            _parameters ??= new DsaPublicKeyParameters(Y, Domain);
            verifier.Init(forSigning: false, _parameters);
            return DerIntegers.TryDecode(signature) is [var r, var s] && verifier.VerifySignature(digest, r, s);
        }
        catch (Exception error) when (error is ArgumentException or ArithmeticException)
        {
            return false;
        }
    }

    private static bool IsElement(BigInteger value, BigInteger p) =>
        value.CompareTo(BigInteger.One) > 0 && value.CompareTo(p.Subtract(BigInteger.One)) < 0;
}

internal sealed class DsaPrivate : PrivateMaterial
{
    private readonly DsaPublic _public;

    public DsaPrivate(BigInteger x, BigInteger p, BigInteger q, BigInteger g)
    {
        DsaPublic.CheckDomain(p, q, g);
        X =
            x.SignValue > 0 && x.CompareTo(q) < 0
                ? x
                : throw KeyErrors.Invalid("The DSA private value is out of range.");
        _public = new DsaPublic(g.ModPow(x, p), p, q, g);
    }

    public override PublicMaterial Public => _public;

    public BigInteger X { get; }

    public static DsaPrivate Generate(int bits)
    {
        if (bits is not (2048 or 3072))
        {
            throw TrustException.InvalidArgument("-KeySize for Dsa must be 2048 or 3072.");
        }

        try
        {
#pragma warning disable CA5384 // KeyNote deployments use DSA, and it is made only on request.
            using var generator = DSA.Create(bits);
#pragma warning restore CA5384
            var key = generator.ExportParameters(includePrivateParameters: true);
            return new(
                DerIntegers.Unsigned(key.X),
                DerIntegers.Unsigned(key.P),
                DerIntegers.Unsigned(key.Q),
                DerIntegers.Unsigned(key.G)
            );
        }
        catch (Exception error) when (error is PlatformNotSupportedException or CryptographicException)
        {
            throw new TrustException(
                "UnsupportedKey",
                FailureKind.Unavailable,
                "This system cannot generate DSA keys; import one, or choose another algorithm."
            );
        }
    }

    public static DsaPrivate Decode(ReadOnlySpan<byte> der)
    {
        if (DerIntegers.TryDecode(der) is not [{ SignValue: 0 }, var p, var q, var g, var y, var x])
        {
            throw KeyErrors.Invalid("The DSA private key is not a DER sequence of 0, p, q, g, y and x.");
        }

        var key = new DsaPrivate(x, p, q, g);
        return key._public.Y.Equals(y) ? key : throw KeyErrors.Mismatched();
    }

    public override byte[] Sign(ReadOnlySpan<byte> data) => SignDigest(SHA256.HashData(data));

    public byte[] SignDigest(byte[] digest)
    {
        var signer = new DsaSigner(new HMacDsaKCalculator(new Sha256Digest()));
        signer.Init(forSigning: true, new DsaPrivateKeyParameters(X, _public.Domain));
        return DerIntegers.Encode(signer.GenerateSignature(digest));
    }

    public override byte[] ExportSecret() =>
        DerIntegers.Encode(BigInteger.Zero, _public.Domain.P, _public.Domain.Q, _public.Domain.G, _public.Y, X);
}
