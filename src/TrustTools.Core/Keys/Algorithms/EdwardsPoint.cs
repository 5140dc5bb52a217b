using System.Numerics;

namespace TrustTools.Keys;

/// <summary>
/// Addition on the curve of Ed25519, which BouncyCastle does not expose. It is slow and only for public values:
/// it can refuse a signature that the library has accepted under an irregular key, and never accepts one.
/// </summary>
internal readonly record struct EdwardsPoint(BigInteger X, BigInteger Y)
{
    public static readonly BigInteger Order =
        BigInteger.Pow(2, 252)
        + new BigInteger(Convert.FromHexString("14def9dea2f79cd65812631a5cf5d3ed"), isBigEndian: true);
    public static readonly EdwardsPoint Identity = new(0, 1);

    private static readonly BigInteger SignBit = BigInteger.Pow(2, 255);
    private static readonly BigInteger Prime = SignBit - 19;
    private static readonly BigInteger D = Divide(-121665, 121666);

    public static EdwardsPoint operator +(EdwardsPoint p, EdwardsPoint q)
    {
        var skew = D * p.X * q.X * p.Y * q.Y;
        return new(Divide((p.X * q.Y) + (q.X * p.Y), 1 + skew), Divide((p.Y * q.Y) + (p.X * q.X), 1 - skew));
    }

    /// <summary>The bytes must be known to encode a point.</summary>
    public static EdwardsPoint Decode(ReadOnlySpan<byte> bytes)
    {
        var (isOdd, y) = BigInteger.DivRem(new BigInteger(bytes, isUnsigned: true), SignBit);
        var square = Divide((y * y) - 1, (D * y * y) + 1);
        var x = BigInteger.ModPow(square, (Prime + 3) / 8, Prime);
        x = Reduce(x * x) == square ? x : Reduce(x * BigInteger.ModPow(2, (Prime - 1) / 4, Prime));
        return new(x % 2 == isOdd ? x : Reduce(-x), y);
    }

    public byte[] Encode()
    {
        var bytes = new byte[Ed25519Backend.KeyLength];
        (Y + (X % 2 * SignBit)).TryWriteBytes(bytes, out _, isUnsigned: true);
        return bytes;
    }

    private static BigInteger Reduce(BigInteger value) => ((value % Prime) + Prime) % Prime;

    private static BigInteger Divide(BigInteger top, BigInteger bottom) =>
        Reduce(top * BigInteger.ModPow(Reduce(bottom), Prime - 2, Prime));
}
