using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Numerics;
using System.Security.Cryptography;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// A hash tree whose leaves are the entries, each with the id of the next, after one leaf for the gap before the first.
/// A leaf thus signs its own adjacency, and one path proves that an id is revoked or that it is not.
/// </summary>
internal sealed class GapTree
{
    public const int HashSize = 32;

    // Only subtrees this large are remembered; a proof recomputes the rest.
    private const int RememberedLeaves = 64;

    private const byte LeafTag = 0;
    private const byte NodeTag = 1;
    private const int NextAt = 1 + RevocationId.Size;
    private const int TimeAt = NextAt + RevocationId.Size;
    private const int ReasonAt = TimeAt + sizeof(long);

    private readonly ConcurrentDictionary<(int Start, int Count), byte[]> _subtrees = [];
    private readonly EntryTable _table;

    public GapTree(EntryTable table) => _table = table;

    public byte[] Root
    {
        get
        {
            using var hasher = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            return Hash(hasher, 0, _table.Count + 1);
        }
    }

    /// <summary>
    /// The root that a leaf and its path lead to; null when they do not fit a tree of that many entries.
    /// </summary>
    public static byte[]? RootOf(ReadOnlySpan<byte> leaf, uint index, ReadOnlySpan<byte> path, uint entryCount)
    {
        if (index > entryCount || entryCount >= int.MaxValue || leaf is not [LeafTag, ..] || leaf.Length < ReasonAt)
        {
            return null;
        }

        var steps = Steps((int)index, (int)entryCount + 1);
        if (steps.Count * HashSize != path.Length)
        {
            return null;
        }

        var hash = SHA256.HashData(leaf);
        for (var i = 0; i < steps.Count; i++)
        {
            var sibling = path.Slice(i * HashSize, HashSize);
            hash = SHA256.HashData(
                steps[i].Start < index ? [NodeTag, .. sibling, .. hash] : [NodeTag, .. hash, .. sibling]
            );
        }

        return hash;
    }

    /// <summary>Whether a proven leaf speaks for this id and, if it does, the id's entry when it is revoked.</summary>
    public static (bool Covers, RevocationEntry? Entry) Read(
        ReadOnlySpan<byte> leaf,
        uint index,
        uint entryCount,
        RevocationId id
    )
    {
        var own = RevocationId.Read(leaf[1..]);

        // The first leaf has no id of its own, and the last has no next one.
        var startsAtOrBefore = index == 0 || own.CompareTo(id) <= 0;
        var endsAfter = index == entryCount || id.CompareTo(RevocationId.Read(leaf[NextAt..])) < 0;
        if (!startsAtOrBefore || !endsAfter)
        {
            return (Covers: false, Entry: null);
        }

        if (index == 0 || own != id)
        {
            return (Covers: true, Entry: null);
        }

        var revokedAt = BinaryPrimitives.ReadInt64LittleEndian(leaf[TimeAt..]);
        return (Covers: true, EntryTable.ToEntry(id, revokedAt, leaf[ReasonAt..]));
    }

    public (int Index, byte[] Leaf, byte[] Path) Prove(RevocationId id)
    {
        using var hasher = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var index = _table.CountUpTo(id);
        return (
            index,
            Leaf(index),
            [.. Steps(index, _table.Count + 1).SelectMany(sibling => Hash(hasher, sibling.Start, sibling.Count))]
        );
    }

    private static int LeftSize(int count) => 1 << BitOperations.Log2((uint)count - 1);

    /// <summary>The sibling subtrees of a leaf, lowest first.</summary>
    private static List<(int Start, int Count)> Steps(int index, int count)
    {
        List<(int, int)> siblings = [];
        var start = 0;
        while (count > 1)
        {
            var left = LeftSize(count);
            if (index < start + left)
            {
                siblings.Insert(0, (start + left, count - left));
                count = left;
            }
            else
            {
                siblings.Insert(0, (start, left));
                start += left;
                count -= left;
            }
        }

        return siblings;
    }

    private byte[] Leaf(int index)
    {
        var reason = index > 0 ? _table.ReasonAt(index - 1) : [];
        var leaf = new byte[ReasonAt + reason.Length];
        if (index > 0)
        {
            _table.IdBytesAt(index - 1).CopyTo(leaf.AsSpan(1));
            BinaryPrimitives.WriteInt64LittleEndian(leaf.AsSpan(TimeAt), _table.TimeAt(index - 1));
            reason.CopyTo(leaf.AsSpan(ReasonAt));
        }

        if (index < _table.Count)
        {
            _table.IdBytesAt(index).CopyTo(leaf.AsSpan(NextAt));
        }

        return leaf;
    }

    private byte[] Hash(IncrementalHash hasher, int start, int count)
    {
        if (count >= RememberedLeaves && _subtrees.TryGetValue((start, count), out var known))
        {
            return known;
        }

        if (count == 1)
        {
            hasher.AppendData(Leaf(start));
        }
        else
        {
            // Both halves first, since they use the same hasher.
            var leftSize = LeftSize(count);
            var left = Hash(hasher, start, leftSize);
            var right = Hash(hasher, start + leftSize, count - leftSize);
            byte[] node = [NodeTag, .. left, .. right];
            hasher.AppendData(node);
        }

        var hash = hasher.GetHashAndReset();
        if (count >= RememberedLeaves)
        {
            _subtrees[(start, count)] = hash;
        }

        return hash;
    }
}
