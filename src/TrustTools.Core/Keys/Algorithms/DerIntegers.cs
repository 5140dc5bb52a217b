using System.Formats.Asn1;
using Org.BouncyCastle.Math;

namespace TrustTools.Keys;

/// <summary>
/// A DER sequence of non-negative integers: the shape of RSA and DSA keys, and of DSA and ECDSA signatures.
/// </summary>
internal static class DerIntegers
{
    private const int MaxCount = 9;

    public static BigInteger Unsigned(ReadOnlySpan<byte> bigEndian) => new(1, bigEndian);

    public static byte[] Encode(params BigInteger[] values) =>
        Der.Sequence(writer =>
        {
            foreach (var value in values)
            {
                writer.WriteInteger(value.ToByteArray());
            }
        });

    /// <summary>The integers, or null unless the bytes are their one strict encoding with nothing after it.</summary>
    public static BigInteger[]? TryDecode(ReadOnlySpan<byte> der)
    {
        try
        {
            AsnDecoder.ReadSequence(der, AsnEncodingRules.DER, out var offset, out var length, out var consumed);
            List<BigInteger> values = [];
            for (var rest = der.Slice(offset, length); !rest.IsEmpty; )
            {
                var value = AsnDecoder.ReadIntegerBytes(rest, AsnEncodingRules.DER, out var read);
                if (value[0] >= 0x80 || values.Count == MaxCount)
                {
                    return null;
                }

                values.Add(Unsigned(value));
                rest = rest[read..];
            }

            return consumed == der.Length ? [.. values] : null;
        }
        catch (AsnContentException)
        {
            return null;
        }
    }
}
