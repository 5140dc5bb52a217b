using System.Runtime.InteropServices;

namespace TrustTools.Policy.Model;

/// <summary>
/// Numbers strings in order of arrival. Unlike a dictionary on .NET 8 it is searched by span and keeps no object
/// for each name, so loading a large policy gives the garbage collector nothing to move.
/// </summary>
internal sealed class NameSet
{
    // A power of two, so that a mask can stand for the remainder.
    private const int InitialSlots = 8;

    private readonly List<char> _characters = [];
    private readonly List<int> _starts = [0];

    // Open addressing; a slot holds a number plus one, and zero is empty.
    private (int Hash, int Entry)[] _slots = new (int, int)[InitialSlots];

    public int Count => _starts.Count - 1;

    public ReadOnlySpan<char> this[int number] =>
        CollectionsMarshal.AsSpan(_characters)[_starts[number].._starts[number + 1]];

    public int? Find(ReadOnlySpan<char> name)
    {
        var entry = _slots[SlotOf(name, string.GetHashCode(name))].Entry;
        return entry > 0 ? entry - 1 : null;
    }

    public int Intern(ReadOnlySpan<char> name)
    {
        if (2 * Count >= _slots.Length)
        {
            Grow();
        }

        var hash = string.GetHashCode(name);
        ref var slot = ref _slots[SlotOf(name, hash)];
        if (slot.Entry == 0)
        {
            _characters.AddRange(name);
            _starts.Add(_characters.Count);
            slot = (hash, Count);
        }

        return slot.Entry - 1;
    }

    private int SlotOf(ReadOnlySpan<char> name, int hash)
    {
        var at = hash & (_slots.Length - 1);
        while (true)
        {
            var slot = _slots[at];
            if (slot.Entry == 0 || (slot.Hash == hash && name.SequenceEqual(this[slot.Entry - 1])))
            {
                return at;
            }

            at = (at + 1) & (_slots.Length - 1);
        }
    }

    private void Grow()
    {
        var old = _slots;
        _slots = new (int, int)[2 * old.Length];
        foreach (var slot in old)
        {
            if (slot.Entry > 0)
            {
                // No name is empty, so this finds the first free slot.
                _slots[SlotOf([], slot.Hash)] = slot;
            }
        }
    }
}
