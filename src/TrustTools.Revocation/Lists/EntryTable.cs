using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// A list's entries, searched in the very bytes of its file: a count, then records in order of id (id, time, offset of the
/// reason), then each distinct reason once with its length. The same entries always give the same bytes.
/// </summary>
internal sealed class EntryTable
{
    public const int MaxBytes = 512 * 1024 * 1024;
    public const int MaxReasonLength = 1000;

    private const int HeaderSize = 4;
    private const int RecordSize = RevocationId.Size + 8 + 4;

    public static readonly EntryTable Empty = Build([]);

    public EntryTable(byte[] bytes)
    {
        Bytes = bytes;
        Count =
            bytes.Length >= HeaderSize
            && BinaryPrimitives.ReadUInt32LittleEndian(bytes) is var count
            && count <= (bytes.Length - HeaderSize) / RecordSize
                ? (int)count
                : throw Damaged();
    }

    public byte[] Bytes { get; }

    public int Count { get; }

    public IEnumerable<RevocationEntry> Entries => Enumerable.Range(0, Count).Select(EntryAt);

    /// <param name="entries">In order of id.</param>
    public static EntryTable Build(IEnumerable<RevocationEntry> entries)
    {
        var (records, reasons, offsets) = (
            new ArrayBufferWriter<byte>(),
            new ArrayBufferWriter<byte>(),
            new Dictionary<string, int>()
        );
        foreach (var entry in entries)
        {
            if (offsets.TryAdd(entry.Reason, reasons.WrittenCount))
            {
                var text = Encoding.UTF8.GetBytes(entry.Reason);
                reasons.Write([(byte)text.Length, (byte)(text.Length >> 8), .. text]);
            }

            var record = records.GetSpan(RecordSize);
            entry.Id.Write(record);
            BinaryPrimitives.WriteInt64LittleEndian(record[RevocationId.Size..], entry.RevokedAt.ToUnixTimeSeconds());
            BinaryPrimitives.WriteInt32LittleEndian(record[(RevocationId.Size + 8)..], offsets[entry.Reason]);
            records.Advance(RecordSize);
            if ((long)records.WrittenCount + reasons.WrittenCount > MaxBytes - HeaderSize)
            {
                throw new TrustException(
                    "LimitExceeded",
                    FailureKind.Limit,
                    $"The list would be larger than the limit of {Text.Display.Count(MaxBytes, "byte")}; use -Prune."
                );
            }
        }

        byte[] bytes = [0, 0, 0, 0, .. records.WrittenSpan, .. reasons.WrittenSpan];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, records.WrittenCount / RecordSize);
        return new EntryTable(bytes);
    }

    public ReadOnlySpan<byte> IdBytesAt(int index) => Record(index)[..RevocationId.Size];

    public RevocationId IdAt(int index) => RevocationId.Read(Record(index));

    public long TimeAt(int index) => BinaryPrimitives.ReadInt64LittleEndian(Record(index)[RevocationId.Size..]);

    public ReadOnlySpan<byte> ReasonAt(int index)
    {
        var start =
            HeaderSize
            + ((long)Count * RecordSize)
            + BinaryPrimitives.ReadUInt32LittleEndian(Record(index)[(RevocationId.Size + 8)..])
            + 2;
        return
            start <= Bytes.Length
            && BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan((int)start - 2)) is var length
            && start + length <= Bytes.Length
            ? Bytes.AsSpan((int)start, length)
            : throw Damaged();
    }

    public RevocationEntry EntryAt(int index) => ToEntry(IdAt(index), TimeAt(index), ReasonAt(index));

    public static RevocationEntry ToEntry(RevocationId id, long seconds, ReadOnlySpan<byte> reason) =>
        new(
            id,
            DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(seconds, 0, DateTimeOffset.MaxValue.ToUnixTimeSeconds())),
            Encoding.UTF8.GetString(reason)
        );

    /// <summary>How many entries have an id at or below this one.</summary>
    public int CountUpTo(RevocationId id)
    {
        var (low, high) = (0, Count);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = IdAt(middle).CompareTo(id) <= 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public RevocationEntry? Find(RevocationId id) =>
        CountUpTo(id) is > 0 and var count && IdAt(count - 1) == id ? EntryAt(count - 1) : null;

    /// <summary>The entries whose ids the other table lacks, in order.</summary>
    public IEnumerable<RevocationEntry> Except(EntryTable other) => IndexesMissingFrom(other).Select(EntryAt);

    /// <summary>The entries of both. It is one of the two, and no copy, when that one has every id.</summary>
    public EntryTable Union(EntryTable other)
    {
        if (ReferenceEquals(this, other) || !other.IndexesMissingFrom(this).Any())
        {
            return this;
        }

        return IndexesMissingFrom(other).Any() ? Build(Interleave(other.Except(this))) : other;
    }

    private static TrustException Damaged() => ListHead.Invalid("its entries are damaged");

    private IEnumerable<int> IndexesMissingFrom(EntryTable other)
    {
        var next = 0;
        for (var index = 0; index < Count; index++)
        {
            while (next < other.Count && other.IdBytesAt(next).SequenceCompareTo(IdBytesAt(index)) < 0)
            {
                next++;
            }

            if (next == other.Count || !other.IdBytesAt(next).SequenceEqual(IdBytesAt(index)))
            {
                yield return index;
            }
        }
    }

    /// <param name="additions">In order of id, and none of them in this table.</param>
    private IEnumerable<RevocationEntry> Interleave(IEnumerable<RevocationEntry> additions)
    {
        var next = 0;
        foreach (var addition in additions)
        {
            while (next < Count && IdAt(next).CompareTo(addition.Id) < 0)
            {
                yield return EntryAt(next++);
            }

            yield return addition;
        }

        while (next < Count)
        {
            yield return EntryAt(next++);
        }
    }

    private ReadOnlySpan<byte> Record(int index) => Bytes.AsSpan(HeaderSize + (index * RecordSize), RecordSize);
}
