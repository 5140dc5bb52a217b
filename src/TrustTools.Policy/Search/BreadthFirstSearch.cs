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
    private const int StepsPerCall = 2;
    private const long StepsPerEffect = 2;
    private const int StepsPerKey = 10;
    private const int StepsPerKeptState = 200;
    private const long StepsPerKeptEffect = 100;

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

            level = next;
            DepthCleared++;
        }

        return null;
    }

    private IEnumerable<Node> Successors(Node node)
    {
        report(DepthCleared + 1, StateCount);
        foreach (var call in calls)
        {
            budget.Spend(StepsPerCall + (StepsPerEffect * call.Effects.Length));
            if (_evaluator.FindUnmet(node.State, call.Precondition) is not null)
            {
                continue;
            }

            Enabled.Add(call);
            if (Array.TrueForAll(call.Effects, effect => node.State.States(effect.Literal)))
            {
                continue;
            }

            var key = KeyAfter(node, call);
            if (_seen.Contains(key))
            {
                continue;
            }

            // A call that ends in an inconsistency is an error when replayed, so it is no way forward.
            var (state, clash) = _evaluator.Assert(node.State, call.Effects);
            if (clash is null)
            {
                budget.Spend(StepsPerKeptState + (StepsPerKeptEffect * call.Effects.Length));
                _seen.Add(key);
                yield return new Node(state, key, node, call);
            }
        }
    }

    /// <summary>
    /// A state's identity: the numbers of the literals in which it differs from the initial one, in order.
    /// </summary>
    private int[] KeyAfter(Node node, Call call)
    {
        budget.Spend(StepsPerKey + node.Key.Length);
        var key = node.Key.ToList();
        foreach (var (effect, _) in call.Effects)
        {
            if (effect.Atom.Relation == Relation.True)
            {
                continue;
            }

            key.RemoveAll(number => number == Number(effect) || number == Number(effect.Negated));
            if (!initial.States(effect))
            {
                key.Add(Number(effect));
            }
        }

        key.Sort();
        return [.. key];
    }

    private int Number(Literal literal)
    {
        if (!_literalNumbers.TryGetValue(literal, out var number))
        {
            number = _literalNumbers.Count;
            _literalNumbers[literal] = number;
        }

        return number;
    }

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
