using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using TrustTools.Text;

namespace TrustTools.Revocation;

/// <summary>
/// What a revocation is recorded under: 32 bytes that no re-encoding changes and from which no credential can be
/// rebuilt.
/// </summary>
internal readonly record struct RevocationId(UInt128 High, UInt128 Low) : IComparable<RevocationId>
{
    public const int Size = 32;

    /// <summary>Whether it is a QCM serial number padded with zeros. Every other id is a hash.</summary>
    public bool IsSerialNumber => Low == 0;

    /// <param name="kind">Keeps the ids of different kinds apart.</param>
    public static RevocationId Hash(ReadOnlySpan<byte> kind, ReadOnlySpan<byte> canonical) =>
        Read(SHA256.HashData([.. kind, 0, .. canonical]));

    public static RevocationId Of(TrustPublicKey key) => Hash("key"u8, Encoding.ASCII.GetBytes(key.Text));

    public static RevocationId Read(ReadOnlySpan<byte> bytes) =>
        new(BinaryPrimitives.ReadUInt128BigEndian(bytes), BinaryPrimitives.ReadUInt128BigEndian(bytes[16..]));

    /// <summary>The inverse of <see cref="ToString"/>; null for any other text.</summary>
    public static RevocationId? TryParse(string text)
    {
        if (text.Length is not (Size or 2 * Size) || HexText.TryDecode(text.PadRight(2 * Size, '0')) is not { } bytes)
        {
            return null;
        }

        var id = Read(bytes);
        return id.ToString() == text ? id : null;
    }

    public void Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteUInt128BigEndian(bytes, High);
        BinaryPrimitives.WriteUInt128BigEndian(bytes[16..], Low);
    }

    public byte[] ToBytes()
    {
        var bytes = new byte[Size];
        Write(bytes);
        return bytes;
    }

    public int CompareTo(RevocationId other) =>
        High != other.High ? High.CompareTo(other.High) : Low.CompareTo(other.Low);

    /// <summary>A QCM serial number is its own id, padded with zeros, and prints as itself.</summary>
    public override string ToString() => HexText.Encode(ToBytes().AsSpan(0, IsSerialNumber ? Size / 2 : Size));
}
