using Google.Protobuf;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// What a verifier knows of one list: the latest issue that it accepted, and every entry seen up to then.
/// </summary>
/// <param name="Digest">Of the entries that the issue itself signs.</param>
/// <param name="LastForced">The latest issue that un-revoked on purpose, or 0.</param>
internal sealed record KnownRevocations(long Number, ByteString Digest, long LastForced, EntryTable Entries)
{
    public static readonly KnownRevocations None = new(long.MinValue, ByteString.Empty, 0, EntryTable.Empty);

    public static KnownRevocations Of(ListHead head, EntryTable entries) =>
        new(head.Number, head.Bound.EntriesDigest, head.Bound.LastForced, entries);

    /// <summary>
    /// Adds the other's entries, unless the publisher has un-revoked on purpose since they were seen.
    /// </summary>
    public KnownRevocations Keep(KnownRevocations other) =>
        LastForced > other.Number ? this : this with { Entries = Entries.Union(other.Entries) };

    /// <summary>Why the head cannot follow what is known; null when it can.</summary>
    public string? FindConflict(ListHead head)
    {
        if (head.Number < Number)
        {
            return SeenIssues.DescribeRollback(head, Number);
        }

        if (head.Number == Number && head.Bound.EntriesDigest != Digest)
        {
            return $"a different issue {Number} of the list was already seen, as when its store is restored from a "
                + "backup; merge the last good list into the store and publish again";
        }

        return null;
    }
}
