using System.Formats.Asn1;
using Org.BouncyCastle.Math;

namespace TrustTools.Keys;

internal static class Der
{
    /// <summary>Opens the one sequence that the bytes must consist of.</summary>
    public static T Read<T>(
        byte[] der,
        string what,
        Func<AsnReader, T> read,
        AsnEncodingRules rules = AsnEncodingRules.DER
    )
    {
        try
        {
            var outer = new AsnReader(der, rules);
            var sequence = outer.ReadSequence();
            outer.ThrowIfNotEmpty();
            return read(sequence);
        }
        catch (AsnContentException)
        {
            throw KeyErrors.Invalid($"The {what} is cut short or is not valid DER.");
        }
    }

    public static byte[] Value(Action<AsnWriter> write)
    {
        var writer = new AsnWriter(AsnEncodingRules.DER);
        write(writer);
        return writer.Encode();
    }

    public static byte[] Sequence(Action<AsnWriter> writeItems) =>
        Value(writer =>
        {
            writer.PushSequence();
            writeItems(writer);
            writer.PopSequence();
        });

    public static byte[] Integer(BigInteger value) => Value(writer => writer.WriteInteger(value.ToByteArray()));
}
