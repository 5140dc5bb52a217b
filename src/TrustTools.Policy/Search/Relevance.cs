using TrustTools.Limits;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>Works back from a goal, a layer at a time, to the calls that can matter to it.</summary>
internal sealed class Relevance(IOutlook outlook, Func<Need, IEnumerable<Call>> callsMeeting, WorkBudget budget)
{
    private const long StepsPerKeptPart = 100;

    private readonly HashSet<Call> _seen = [];
    private readonly HashSet<(Literal, bool)> _wanted = [];

    public List<Call> Calls { get; } = [];

    /// <summary>The last n calls of a shortest sequence are always within the first n layers.</summary>
    public int CompleteLayers { get; private set; }

    public void Collect(Stated[] goal, Func<Literal, bool>? isTakenForGranted = null)
    {
        var wanted = goal.Select(part => (part.Literal, IsAsserted: false)).ToArray();
        while (wanted.Length > 0)
        {
            var first = Calls.Count;
            var newCalls = wanted
                .Where(_wanted.Add)
                .Where(want => want.IsAsserted || isTakenForGranted?.Invoke(want.Literal) != true)
                .SelectMany(want => Need.For(want.Literal, want.IsAsserted, outlook))
                .SelectMany(callsMeeting)
                .Where(_seen.Add);
            foreach (var call in newCalls)
            {
                // Pays for the memory that the call keeps.
                budget.Spend(StepsPerKeptPart * (1 + call.Effects.Length + call.Precondition.Length));
                Calls.Add(call);
            }

            CompleteLayers++;
            wanted =
            [
                .. Calls
                    .Skip(first)
                    .SelectMany(call =>
                        call.Precondition.Select(part => (part.Literal, false))
                            .Concat(call.Effects.Select(effect => (effect.Literal, true)))
                    ),
            ];
        }
    }
}
