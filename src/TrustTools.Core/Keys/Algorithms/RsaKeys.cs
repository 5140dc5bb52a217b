using System.Security.Cryptography;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math;

namespace TrustTools.Keys;

internal sealed class RsaPublic : PublicMaterial
{
    // Old KeyNote credentials have small keys. The upper bounds cap the work that a stranger's key can cause.
    private const int MinBits = 512;
    private const int MaxBits = 8192;
    private const int MaxExponentBits = 64;

    private readonly Reusable<RSA> _verifier;
    private RsaKeyParameters? _parameters;

    public RsaPublic(BigInteger modulus, BigInteger exponent)
        : base(TrustKeyAlgorithm.Rsa, DerIntegers.Encode(modulus, exponent), modulus.BitLength)
    {
        if (KeySize is < MinBits or > MaxBits)
        {
            throw KeyErrors.Invalid($"An RSA key must have {MinBits} to {MaxBits} bits, but this one has {KeySize}.");
        }

        if (
            modulus.SignValue < 0
            || exponent.SignValue < 0
            || !modulus.TestBit(0)
            || !exponent.TestBit(0)
            || exponent.BitLength is < 2 or > MaxExponentBits
        )
        {
            throw KeyErrors.Invalid(
                $"An RSA key needs an odd modulus, and an odd exponent above 1 of at most {MaxExponentBits} bits."
            );
        }

        Modulus = modulus;
        Exponent = exponent;
        _verifier = new(() =>
            RSA.Create(
                new RSAParameters { Modulus = modulus.ToByteArrayUnsigned(), Exponent = exponent.ToByteArrayUnsigned() }
            )
        );
    }

    public BigInteger Modulus { get; }

    public BigInteger Exponent { get; }

    public static RsaPublic Decode(ReadOnlySpan<byte> der) =>
        DerIntegers.TryDecode(der) is [var modulus, var exponent]
            ? new(modulus, exponent)
            : throw KeyErrors.Invalid("The RSA public key is not a DER sequence of a modulus and an exponent.");

    public override bool IsValid() => true;

    public override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        using var verifier = _verifier.Borrow();
        return verifier.Value.VerifyData(data, signature, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
    }

    /// <summary>The first call tests the modulus for primality, which costs as much as signing.</summary>
    public RsaKeyParameters ToParameters() => _parameters ??= new RsaKeyParameters(isPrivate: false, Modulus, Exponent);
}

internal sealed class RsaPrivate : PrivateMaterial
{
    private readonly Reusable<RSA> _signer;
    private RsaPrivateCrtKeyParameters? _parameters;

    public RsaPrivate(BigInteger n, BigInteger e, BigInteger d, BigInteger p, BigInteger q)
    {
        Public = new RsaPublic(n, e);
        if (
            new[] { d, p, q }.Any(part => part.BitLength < 2 || part.CompareTo(n) >= 0)
            || !p.Multiply(q).Equals(n)
            || !p.Gcd(q).Equals(BigInteger.One)
        )
        {
            throw KeyErrors.Mismatched();
        }

        Parts = [n, e, d, p, q, ReduceExponent(d, e, p), ReduceExponent(d, e, q), q.ModInverse(p)];
        _signer = new(CreateSigner);
    }

    public override PublicMaterial Public { get; }

    /// <summary>n, e, d, p, q, dP, dQ and qInv, in the order of PKCS#1.</summary>
    public IReadOnlyList<BigInteger> Parts { get; }

    public static RsaPrivate Generate(int bits)
    {
        if (bits is < 2048 or > 8192 || bits % 1024 != 0)
        {
            throw TrustException.InvalidArgument("-KeySize for Rsa must be a multiple of 1024 from 2048 to 8192.");
        }

        using var key = RSA.Create(bits);
        return Decode(key.ExportRSAPrivateKey());
    }

    public static RsaPrivate Decode(ReadOnlySpan<byte> der) =>
        DerIntegers.TryDecode(der) is [{ SignValue: 0 }, var n, var e, var d, var p, var q, _, _, _]
            ? new(n, e, d, p, q)
            : throw KeyErrors.Invalid("The RSA private key is not a two-prime PKCS#1 key in DER.");

    public override byte[] Sign(ReadOnlySpan<byte> data)
    {
        try
        {
            using var signer = _signer.Borrow();
            return signer.Value.SignData(data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        }
        catch (CryptographicException)
        {
            throw KeyErrors.Invalid("This system refuses to sign with the RSA key; it is damaged or too small.");
        }
    }

    public override byte[] ExportSecret() => DerIntegers.Encode([BigInteger.Zero, .. Parts]);

    public RsaKeyParameters ToParameters() =>
        _parameters ??= new RsaPrivateCrtKeyParameters(
            Parts[0],
            Parts[1],
            Parts[2],
            Parts[3],
            Parts[4],
            Parts[5],
            Parts[6],
            Parts[7]
        );

    private static BigInteger ReduceExponent(BigInteger d, BigInteger e, BigInteger prime)
    {
        var order = prime.Subtract(BigInteger.One);
        return d.Multiply(e).Mod(order).Equals(BigInteger.One) ? d.Mod(order) : throw KeyErrors.Mismatched();
    }

    private RSA CreateSigner()
    {
        var key = RSA.Create();
        key.ImportRSAPrivateKey(ExportSecret(), out _);
        return key;
    }
}
