using System.Security.Cryptography;
using Google.Protobuf;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// The signed part of a list: a QCM certificate that bounds its issuer's Revoked- set by the digest and tree root of
/// the entries.
/// </summary>
internal sealed record ListHead(Envelope Envelope)
{
    public const string FileName = "revoked.head";
    public const int MaxBytes = 64 * 1024;

    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(1);

    public ListedBoundMessage Bound => Envelope.Payload.ListedBound;

    public long Number => Bound.Number;

    public static string EntriesFile(long number) => $"revoked-{number}.list";

    public static string DeltaFile(long number) => $"revoked-{number}.delta";

    public static ListHead Open(SignedMessage? signed, TrustPublicKey? issuer)
    {
        if (signed is null)
        {
            throw Invalid("it is damaged");
        }

        var head = new ListHead(Envelope.Open(signed, PayloadMessage.ContentOneofCase.ListedBound, issuer));
        var isWellFormed =
            head.Bound.EntriesDigest.Length == SHA256.HashSizeInBytes && head.Bound.LastForced <= head.Number;
        return isWellFormed ? head : throw Invalid("its head is malformed");
    }

    public static ListHead Read(byte[] bytes, TrustPublicKey? issuer) =>
        Open(Envelope.Parse(SignedMessage.Parser, bytes), issuer);

    public static TrustException Invalid(string problem) =>
        new("InvalidRevocationList", FailureKind.InvalidData, problem);

    public bool Signs(EntryTable table) => Envelope.Digest(table.Bytes) == Bound.EntriesDigest;

    public byte[] ToBytes() => Envelope.Signed.ToByteArray();

    /// <summary>Why it cannot be relied on at this moment; null when it can.</summary>
    public string? FindStaleness(DateTimeOffset now, TimeSpan maxAge)
    {
        if (Envelope.ExpiresAt < now)
        {
            return $"issue {Number} of the list expired at {Display.Time(Envelope.ExpiresAt)}";
        }

        if (Envelope.IssuedAt - now > Skew)
        {
            return $"issue {Number} of the list is not valid until {Display.Time(Envelope.IssuedAt)}";
        }

        if (now - Envelope.IssuedAt > maxAge)
        {
            return $"issue {Number} of the list, of {Display.Time(Envelope.IssuedAt)}, is older than -MaxAge";
        }

        return SeenIssues.FindRollback(this);
    }
}
