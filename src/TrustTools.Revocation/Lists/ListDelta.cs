using System.Buffers.Binary;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// The change from one issue to the next: the number it starts from, the ids removed, and a table of the entries added.
/// It needs no signature, because the result must have the digest that the new head signs.
/// </summary>
internal sealed record ListDelta(long From, RevocationId[] Removed, EntryTable Added)
{
    private const int HeaderSize = 12;

    public static ListDelta Between(long from, EntryTable before, EntryTable after)
    {
        var (removed, added) = (new List<RevocationId>(), new List<RevocationEntry>());
        for (int i = 0, j = 0; i < before.Count || j < after.Count; )
        {
            var order =
                i == before.Count ? 1
                : j == after.Count ? -1
                : before.IdBytesAt(i).SequenceCompareTo(after.IdBytesAt(j));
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

            (i, j) = (order <= 0 ? i + 1 : i, order >= 0 ? j + 1 : j);
        }

        return new ListDelta(from, [.. removed], EntryTable.Build(added));
    }

    public static ListDelta Read(byte[] bytes) =>
        bytes.Length >= HeaderSize
        && BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(8)) is var count
        && count <= (bytes.Length - HeaderSize) / RevocationId.Size
            ? new ListDelta(
                BinaryPrimitives.ReadInt64LittleEndian(bytes),
                [
                    .. Enumerable
                        .Range(0, (int)count)
                        .Select(i => RevocationId.Read(bytes.AsSpan(HeaderSize + (i * RevocationId.Size)))),
                ],
                new EntryTable(bytes[(HeaderSize + ((int)count * RevocationId.Size))..])
            )
            : throw ListHead.Invalid("a delta is damaged");

    /// <param name="deltas">Oldest first.</param>
    public static EntryTable Apply(EntryTable table, IEnumerable<ListDelta> deltas)
    {
        var changes = new SortedDictionary<RevocationId, RevocationEntry?>();
        foreach (var delta in deltas)
        {
            Array.ForEach(delta.Removed, id => changes[id] = null);
            delta.Added.Entries.ToList().ForEach(entry => changes[entry.Id] = entry);
        }

        return changes.Count == 0 ? table : EntryTable.Build(Merge(table, changes));
    }

    public byte[] ToBytes()
    {
        byte[] bytes = [.. new byte[HeaderSize], .. Removed.SelectMany(id => id.ToBytes()), .. Added.Bytes];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, From);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(8), Removed.Length);
        return bytes;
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
