using TrustTools.Limits;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>An entity with every group above it, or every member below it, nearest first.</summary>
internal sealed class Reach
{
    private readonly Dictionary<int, Atom> _via = [];

    public Reach(State state, int start, Direction direction, WorkBudget budget)
    {
        Entities = [start];
        _via[start] = default;
        for (var i = 0; i < Entities.Count; i++)
        {
            var memberships = state.At(Entities[i], direction);
            budget.Spend(4 + memberships.Count);
            foreach (var (atom, isPositive) in memberships)
            {
                if (isPositive && (direction == Direction.Up ? atom.Second : atom.First) is var next && _via.TryAdd(next, atom))
                {
                    Entities.Add(next);
                }
            }
        }
    }

    public List<int> Entities { get; }

    public bool Contains(int entity) => _via.ContainsKey(entity);

    /// <summary>A shortest chain of memberships from the start up to a group.</summary>
    public List<Atom> PathUpTo(int group)
    {
        List<Atom> path = [];
        for (; group != Entities[0]; group = path[^1].First)
        {
            path.Add(_via[group]);
        }

        path.Reverse();
        return path;
    }
}
