using System.Buffers.Binary;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// The change from one issue to the next: the number it starts from, the ids removed, and a table of the entries added.
/// It needs no signature, because the result must have the digest that the new head signs.
/// </summary>
internal sealed record ListDelta(long From, RevocationId[] Removed, EntryTable Added)
{
    private const int RemovedCountAt = sizeof(long);
    private const int HeaderSize = RemovedCountAt + sizeof(int);

    public static ListDelta Between(long from, EntryTable before, EntryTable after)
    {
        var removed = new List<RevocationId>();
        var added = new List<RevocationEntry>();
        for (int i = 0, j = 0; i < before.Count || j < after.Count; )
        {
            var order = CompareNext(before, i, after, j);
            if (order < 0)
            {
                removed.Add(before.IdAt(i));
            }
            else if (
                order > 0
                || before.TimeAt(i) != after.TimeAt(j)
                || !before.ReasonAt(i).SequenceEqual(after.ReasonAt(j))
            )
            {
                added.Add(after.EntryAt(j));
            }

            // An id that both tables have is passed in both.
            i += order <= 0 ? 1 : 0;
            j += order >= 0 ? 1 : 0;
        }

        return new ListDelta(from, [.. removed], EntryTable.Build(added));
    }

    public static ListDelta Read(byte[] bytes)
    {
        if (bytes.Length < HeaderSize)
        {
            throw Damaged();
        }

        var count = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(RemovedCountAt));
        if (count > (bytes.Length - HeaderSize) / RevocationId.Size)
        {
            throw Damaged();
        }

        var removed = new RevocationId[count];
        for (var i = 0; i < removed.Length; i++)
        {
            removed[i] = RevocationId.Read(bytes.AsSpan(HeaderSize + (i * RevocationId.Size)));
        }

        var addedAt = HeaderSize + (removed.Length * RevocationId.Size);
        return new ListDelta(BinaryPrimitives.ReadInt64LittleEndian(bytes), removed, new EntryTable(bytes[addedAt..]));
    }

    /// <param name="deltas">Oldest first.</param>
    public static EntryTable Apply(EntryTable table, IEnumerable<ListDelta> deltas)
    {
        var changes = new SortedDictionary<RevocationId, RevocationEntry?>();
        foreach (var delta in deltas)
        {
            foreach (var id in delta.Removed)
            {
                changes[id] = null;
            }

            foreach (var entry in delta.Added.Entries)
            {
                changes[entry.Id] = entry;
            }
        }

        return changes.Count == 0 ? table : EntryTable.Build(Merge(table, changes));
    }

    public byte[] ToBytes()
    {
        byte[] bytes = [.. new byte[HeaderSize], .. Removed.SelectMany(id => id.ToBytes()), .. Added.Bytes];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, From);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(RemovedCountAt), Removed.Length);
        return bytes;
    }

    private static TrustException Damaged() => ListHead.Invalid("a delta is damaged");

    /// <summary>Orders the next ids of two tables. A table that has run out comes last.</summary>
    private static int CompareNext(EntryTable before, int i, EntryTable after, int j)
    {
        if (i == before.Count)
        {
            return 1;
        }

        return j == after.Count ? -1 : before.IdBytesAt(i).SequenceCompareTo(after.IdBytesAt(j));
    }

    private static IEnumerable<RevocationEntry> Merge(
        EntryTable table,
        SortedDictionary<RevocationId, RevocationEntry?> changes
    )
    {
        var next = 0;
        foreach (var (id, entry) in changes)
        {
            for (var end = table.CountUpTo(id); next < end; next++)
            {
                if (table.IdAt(next) != id)
                {
                    yield return table.EntryAt(next);
                }
            }

            if (entry is not null)
            {
                yield return entry;
            }
        }

        while (next < table.Count)
        {
            yield return table.EntryAt(next++);
        }
    }
}
