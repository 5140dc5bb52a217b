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
    private const int ReasonAt = TimeAt + 8;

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

    /// <summary>The root that a leaf and its path lead to; null when they do not fit a tree of that many entries.</summary>
    public static byte[]? RootOf(ReadOnlySpan<byte> leaf, uint index, ReadOnlySpan<byte> path, uint entryCount)
    {
        var steps = index <= entryCount && entryCount < int.MaxValue ? Steps((int)index, (int)entryCount + 1) : null;
        if (steps?.Count * HashSize != path.Length || leaf is not [LeafTag, ..] || leaf.Length < ReasonAt)
        {
            return null;
        }

        var hash = SHA256.HashData(leaf);
        for (var i = 0; i < steps!.Count; i++)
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
        var covers =
            (index == 0 || own.CompareTo(id) <= 0)
            && (index == entryCount || id.CompareTo(RevocationId.Read(leaf[NextAt..])) < 0);
        return (
            covers,
            covers && index > 0 && own == id
                ? EntryTable.ToEntry(id, BinaryPrimitives.ReadInt64LittleEndian(leaf[TimeAt..]), leaf[ReasonAt..])
                : null
        );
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
        for (var start = 0; count > 1; )
        {
            var left = LeftSize(count);
            siblings.Insert(0, index < start + left ? (start + left, count - left) : (start, left));
            (start, count) = index < start + left ? (start, left) : (start + left, count - left);
        }

        return siblings;
    }

    private byte[] Leaf(int index)
    {
        var reason = index > 0 ? _table.ReasonAt(index - 1) : [];
        var leaf = new byte[ReasonAt + reason.Length];
        (index > 0 ? _table.IdBytesAt(index - 1) : []).CopyTo(leaf.AsSpan(1));
        (index < _table.Count ? _table.IdBytesAt(index) : []).CopyTo(leaf.AsSpan(NextAt));
        BinaryPrimitives.WriteInt64LittleEndian(leaf.AsSpan(TimeAt), index > 0 ? _table.TimeAt(index - 1) : 0);
        reason.CopyTo(leaf.AsSpan(ReasonAt));
        return leaf;
    }

    private byte[] Hash(IncrementalHash hasher, int start, int count)
    {
        if (count >= RememberedLeaves && _subtrees.TryGetValue((start, count), out var known))
        {
            return known;
        }

        hasher.AppendData(
            count == 1
                ? Leaf(start)
                :
                [
                    NodeTag,
                    .. Hash(hasher, start, LeftSize(count)),
                    .. Hash(hasher, start + LeftSize(count), count - LeftSize(count)),
                ]
        );
        var hash = hasher.GetHashAndReset();
        return count >= RememberedLeaves ? _subtrees[(start, count)] = hash : hash;
    }
}
