using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>Visits each state that the calls can lead to, nearest first, with the language's exact meaning.</summary>
internal sealed class BreadthFirstSearch(
    State initial,
    Stated[] goal,
    IReadOnlyList<Call> calls,
    WorkBudget budget,
    Action<int, int> report
)
{
    private readonly Evaluator _evaluator = new(budget);
    private readonly Dictionary<Literal, int> _literalNumbers = [];
    private readonly HashSet<int[]> _seen = new(
        EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), key => key.Aggregate(0, HashCode.Combine))
    )
    {
        Array.Empty<int>(),
    };

    public int StateCount => _seen.Count;

    /// <summary>No sequence of this many calls or fewer reaches the goal.</summary>
    public int DepthCleared { get; private set; }

    /// <summary>Whether there were states beyond the greatest depth.</summary>
    public bool WasCutOff { get; private set; }

    /// <summary>The calls whose precondition held in some state.</summary>
    public HashSet<Call> Enabled { get; } = [];

    public Call[]? Run(int maxDepth)
    {
        for (List<Node> level = [new Node(initial, [], null, null)]; level.Count > 0; )
        {
            List<Node> next = [];
            foreach (var node in level.SelectMany(Successors))
            {
                if (DepthCleared == maxDepth)
                {
                    WasCutOff = true;
                    return null;
                }

                if (_evaluator.FindUnmet(node.State, goal) is null)
                {
                    return [.. node.Calls().Reverse()];
                }

                next.Add(node);
            }

            (level, DepthCleared) = (next, DepthCleared + 1);
        }

        return null;
    }

    private IEnumerable<Node> Successors(Node node)
    {
        report(DepthCleared + 1, StateCount);
        foreach (var call in calls)
        {
            budget.Spend(2 + (2L * call.Effects.Length));
            if (_evaluator.FindUnmet(node.State, call.Precondition) is not null)
            {
                continue;
            }

            Enabled.Add(call);
            if (Array.TrueForAll(call.Effects, effect => node.State.States(effect.Literal)))
            {
                continue;
            }

            // A call that ends in an inconsistency is an error when replayed, so it is no way forward.
            var key = KeyAfter(node, call);
            if (!_seen.Contains(key) && _evaluator.Assert(node.State, call.Effects) is (var state, null))
            {
                budget.Spend(200 + (100L * call.Effects.Length));
                _seen.Add(key);
                yield return new Node(state, key, node, call);
            }
        }
    }

    /// <summary>A state's identity: the numbers of the literals in which it differs from the initial one, in order.</summary>
    private int[] KeyAfter(Node node, Call call)
    {
        budget.Spend(10 + node.Key.Length);
        var key = node.Key.ToList();
        foreach (
            var effect in call
                .Effects.Select(effect => effect.Literal)
                .Where(literal => literal.Atom.Relation != Relation.True)
        )
        {
            key.RemoveAll(number => number == Number(effect) || number == Number(effect.Negated));
            if (!initial.States(effect))
            {
                key.Add(Number(effect));
            }
        }

        key.Sort();
        return [.. key];
    }

    private int Number(Literal literal) =>
        _literalNumbers.TryGetValue(literal, out var number)
            ? number
            : _literalNumbers[literal] = _literalNumbers.Count;

    private sealed record Node(State State, int[] Key, Node? Previous, Call? Call)
    {
        public IEnumerable<Call> Calls()
        {
            for (var node = this; node.Call is { } call; node = node.Previous!)
            {
                yield return call;
            }
        }
    }
}
