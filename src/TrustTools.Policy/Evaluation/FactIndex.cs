using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>The initial facts, grouped by entity in flat arrays. Every state of a policy shares it.</summary>
internal sealed class FactIndex
{
    private readonly Dictionary<Atom, Stated> _byAtom;
    private readonly Grouping[] _groupings;
    private readonly ulong[] _objectBits;

    /// <param name="byAtom">One literal for each atom.</param>
    public FactIndex(Dictionary<Atom, Stated> byAtom, int entityCount)
    {
        _byAtom = byAtom;
        _groupings = Array.ConvertAll(Enum.GetValues<Direction>(), direction => new Grouping(byAtom, direction, entityCount));
        _objectBits = new ulong[entityCount];
        foreach (var (atom, isPositive) in _groupings[(int)Direction.Held].Literals)
        {
            _objectBits[atom.First] |= BitOf(atom.Third);
            HasDenials |= !isPositive;
        }
    }

    public int Count => _byAtom.Count;

    public bool HasDenials { get; }

    public IEnumerable<Stated> All => _byAtom.Values;

    /// <summary>The entity under which an atom is listed in this direction, or -1 when it is not.</summary>
    public static int KeyOf(Atom atom, Direction direction) =>
        direction == Direction.Held ? (atom.Relation == Relation.Holds ? atom.First : -1) : !atom.IsMembership ? -1 : direction == Direction.Up ? atom.First : atom.Second;

    public static ulong BitOf(int entity) => 1UL << entity;

    /// <summary>A one-word summary of the objects a subject holds something on, which spares reading most of its groups' grants.</summary>
    public ulong ObjectBits(int subject) => subject < _objectBits.Length ? _objectBits[subject] : 0;

    public Stated? Find(Atom atom) => _byAtom.GetValueOrDefault(atom);

    public ArraySegment<Literal> At(int entity, Direction direction) => _groupings[(int)direction].At(entity);

    // Literals are stored by value, so that walking the groups above an entity touches no other memory.
    private sealed class Grouping
    {
        private readonly int[] _starts;
        private readonly Literal[] _literals;

        public Grouping(Dictionary<Atom, Stated> facts, Direction direction, int entityCount)
        {
            _starts = new int[entityCount + 2];
            foreach (var atom in facts.Keys)
            {
                _starts[KeyOf(atom, direction) + 2] += KeyOf(atom, direction) >= 0 ? 1 : 0;
            }

            for (var i = 1; i < _starts.Length; i++)
            {
                _starts[i] += _starts[i - 1];
            }

            _literals = new Literal[_starts[^1]];
            foreach (var (atom, fact) in facts)
            {
                if (KeyOf(atom, direction) is >= 0 and var entity)
                {
                    _literals[_starts[entity + 1]++] = fact.Literal;
                }
            }
        }

        public Literal[] Literals => _literals;

        public ArraySegment<Literal> At(int entity) => entity + 2 < _starts.Length ? new(_literals, _starts[entity], _starts[entity + 1] - _starts[entity]) : ArraySegment<Literal>.Empty;
    }
}

/// <summary>The ways in which facts are listed under an entity.</summary>
internal enum Direction
{
    /// <summary>Its memberships.</summary>
    Up,

    /// <summary>Its members.</summary>
    Down,

    /// <summary>Its grants and denials, as a subject.</summary>
    Held,
}
