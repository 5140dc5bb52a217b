using TrustTools.Limits;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>An entity with every group above it, or every member below it, nearest first.</summary>
internal sealed class Reach
{
    // Most entities are under a handful of groups, where scanning a list is faster than hashing.
    private const int ScanLimit = 32;
    private const int StepsPerEntity = 4;

    // For each entity after the first, the place of the member through which it was reached.
    private readonly List<int> _via = [];
    private readonly bool _startsAtGroup;
    private Dictionary<int, int>? _places;

    public Reach(State state, int start, Direction direction, WorkBudget budget)
    {
        Entities = [start];
        for (var i = 0; i < Entities.Count; i++)
        {
            var memberships = state.At(Entities[i], direction);
            budget.Spend(StepsPerEntity + memberships.Count);
            foreach (var (atom, isPositive) in memberships)
            {
                var next = direction == Direction.Up ? atom.Second : atom.First;
                if (isPositive && !Contains(next))
                {
                    _startsAtGroup |= i == 0 && atom.Relation == Relation.Contained;
                    Add(next, i);
                }
            }
        }
    }

    public List<int> Entities { get; }

    public bool Contains(int entity) => PlaceOf(entity) >= 0;

    /// <summary>A shortest chain of memberships from the start up to a group.</summary>
    public List<Atom> PathUpTo(int group)
    {
        List<Atom> path = [];
        for (; group != Entities[0]; group = path[^1].First)
        {
            var member = _via[PlaceOf(group) - 1];
            path.Add(
                new Atom(member > 0 || _startsAtGroup ? Relation.Contained : Relation.Element, Entities[member], group)
            );
        }

        path.Reverse();
        return path;
    }

    private int PlaceOf(int entity) => _places?.GetValueOrDefault(entity, -1) ?? Entities.IndexOf(entity);

    private void Add(int entity, int via)
    {
        _places?.Add(entity, Entities.Count);
        Entities.Add(entity);
        _via.Add(via);
        if (_places is null && Entities.Count > ScanLimit)
        {
            _places = Entities.Select((known, place) => (known, place)).ToDictionary();
        }
    }
}
