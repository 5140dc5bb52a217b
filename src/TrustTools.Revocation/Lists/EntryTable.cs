using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// A list's entries, searched in the very bytes of its file: a count, then records in order of id (id, time, offset of
/// the reason), then each distinct reason once with its length. The same entries always give the same bytes.
/// </summary>
internal sealed class EntryTable
{
    public const int MaxBytes = 512 * 1024 * 1024;
    public const int MaxReasonLength = 1000;

    private const int HeaderSize = 4;
    private const int ReasonOffsetAt = RevocationId.Size + sizeof(long);
    private const int RecordSize = ReasonOffsetAt + sizeof(int);

    public static readonly EntryTable Empty = Build([]);

    public EntryTable(byte[] bytes)
    {
        if (bytes.Length < HeaderSize)
        {
            throw Damaged();
        }

        var count = BinaryPrimitives.ReadUInt32LittleEndian(bytes);
        if (count > (bytes.Length - HeaderSize) / RecordSize)
        {
            throw Damaged();
        }

        Bytes = bytes;
        Count = (int)count;
    }

    public byte[] Bytes { get; }

    public int Count { get; }

    public IEnumerable<RevocationEntry> Entries => Enumerable.Range(0, Count).Select(EntryAt);

    /// <param name="entries">In order of id.</param>
    public static EntryTable Build(IEnumerable<RevocationEntry> entries)
    {
        var records = new ArrayBufferWriter<byte>();
        var reasons = new ArrayBufferWriter<byte>();
        var offsets = new Dictionary<string, int>();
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
            BinaryPrimitives.WriteInt32LittleEndian(record[ReasonOffsetAt..], offsets[entry.Reason]);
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
        var reasonsAt = HeaderSize + ((long)Count * RecordSize);
        var lengthAt = reasonsAt + BinaryPrimitives.ReadUInt32LittleEndian(Record(index)[ReasonOffsetAt..]);
        var textAt = lengthAt + sizeof(ushort);
        if (textAt > Bytes.Length)
        {
            throw Damaged();
        }

        var length = BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan((int)lengthAt));
        return textAt + length <= Bytes.Length ? Bytes.AsSpan((int)textAt, length) : throw Damaged();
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
        var low = 0;
        var high = Count;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (IdAt(middle).CompareTo(id) <= 0)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    public RevocationEntry? Find(RevocationId id)
    {
        var last = CountUpTo(id) - 1;
        return last >= 0 && IdAt(last) == id ? EntryAt(last) : null;
    }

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
