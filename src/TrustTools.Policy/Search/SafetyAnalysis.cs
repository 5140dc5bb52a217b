using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Policy.Search;

/// <param name="NewNames">How many names of each sort a sequence may introduce.</param>
internal sealed record SearchLimits(int MaxDepth = 10, int NewNames = 1, long MaxSteps = Run.DefaultMaxSteps);

/// <summary>Answers "can this ever become true?", and says Unreachable only when that has been shown.</summary>
internal sealed class SafetyAnalysis
{
    // The quick search may spend this fraction of the steps on finding calls, and as much on trying them.
    private const int QuickSearchDivisor = 8;
    private const int StepsPerEffect = 5;

    private readonly PolicyModel _policy;
    private readonly SearchLimits _limits;
    private readonly EntityTable _entities;
    private readonly Stated[] _goal;
    private readonly int _firstNewName;
    private readonly CancellationToken _cancellation;

    public SafetyAnalysis(
        PolicyModel policy,
        string goal,
        SearchLimits limits,
        CancellationToken cancellation = default
    )
    {
        _policy = policy;
        _limits = limits;
        _entities = new EntityTable(policy.Entities);
        _cancellation = cancellation;
        _goal = new PolicyParser(new SourceText(goal), _entities).ParseQueries() is [{ After: [] } query]
            ? query.Goal
            : throw TrustException.InvalidArgument("-Goal is one expression, without 'after'.");
        _firstNewName = _entities.Count;

        // Entities need no declaration, so a sequence may go through a group or an account that does not exist yet.
        foreach (var sort in Sorts.All)
        {
            var unused = Enumerable
                .Range(1, int.MaxValue)
                .Select(n => $"{sort.Letter()}_new{n}")
                .Where(identifier => _entities.Find(identifier) is null);
            foreach (var identifier in unused.Take(limits.NewNames).ToArray())
            {
                _entities.Intern(identifier);
            }
        }
    }

    /// <summary>Names in the goal that the policy does not have, which may be slips of the keyboard.</summary>
    public IEnumerable<string> UnknownNames =>
        Enumerable.Range(_policy.EntityCount, _firstNewName - _policy.EntityCount).Select(_entities.Spell);

    private string Scope => _limits.NewNames == 0 ? " with the existing names" : "";

    /// <param name="report">Hears the depth and the number of states as the search goes.</param>
    public PolicySearchResult Search(Action<int, int> report)
    {
        if (new Evaluator(NewBudget()).FindUnmet(_policy.Initial, _goal) is null)
        {
            return Result(PolicySearchResult.Found, "the goal is true already", []);
        }

        // The quick search tries every single call that could work, so what it finds in one or two is a shortest.
        var shortcut = SearchAmongPresentActors(report);
        if (shortcut is { Length: <= 2 })
        {
            return Result(PolicySearchResult.Found, TrueAfter(shortcut), shortcut);
        }

        var result = SearchFully(report);
        if (shortcut is null || result.Query is not null)
        {
            return result;
        }

        var reason = $"{TrueAfter(shortcut)}; the search for a shorter sequence reached its limit";
        return Result(PolicySearchResult.Found, reason, shortcut, result.StateCount, isShortest: false);
    }

    private static string TrueAfter(Call[] sequence) =>
        $"the goal becomes true after {Display.Count(sequence.Length, "step")}";

    private Call[]? SearchAmongPresentActors(Action<int, int> report)
    {
        var budget = Run.Budget(_cancellation, _limits.MaxSteps / QuickSearchDivisor);
        var grounder = new Grounder(_policy, _entities, budget) { OnlyPresentActors = true };
        var relevant = new Relevance(grounder, grounder.CallsMeeting, budget);
        try
        {
            relevant.Collect(_goal, grounder.IsTrueNow);
        }
        catch (LimitExceededException)
        {
            // The layers completed so far are still worth trying.
        }

        try
        {
            return relevant.CompleteLayers == 0
                ? null
                : new BreadthFirstSearch(
                    _policy.Initial,
                    _goal,
                    [.. relevant.Calls.OrderBy(UsesNewName)],
                    Run.Budget(_cancellation, _limits.MaxSteps / QuickSearchDivisor),
                    report
                ).Run(_limits.MaxDepth);
        }
        catch (LimitExceededException)
        {
            return null;
        }
    }

    private PolicySearchResult SearchFully(Action<int, int> report)
    {
        var budget = NewBudget();
        var grounder = new Grounder(_policy, _entities, budget);
        var candidates = new Relevance(grounder, grounder.CallsMeeting, budget);
        var calls = candidates.Calls;
        try
        {
            candidates.Collect(_goal);
            var relaxation = new Relaxation(_policy.Initial, calls, _firstNewName, budget);
            if (Array.FindAll(_goal, part => !relaxation.MayBeTrue(part.Literal)) is [var hopeless, ..])
            {
                var cause = relaxation.IsOverriddenForGood(hopeless.Literal) ? "lift the denial of" : "bring about";
                return Result(
                    PolicySearchResult.Unreachable,
                    $"no sequence of any length{Scope} can {cause} {hopeless.Literal.Spell(_entities)}"
                );
            }

            calls = Narrow(relaxation, budget);
        }
        catch (LimitExceededException)
        {
            // The layers that were completed still find any short sequence, and one a step longer is then a shortest
            // too.
            return Explore(calls, candidates.CompleteLayers, report);
        }

        return Explore(calls, null, report);
    }

    private WorkBudget NewBudget() => Run.Budget(_cancellation, _limits.MaxSteps);

    private List<Call> Narrow(Relaxation relaxation, WorkBudget budget)
    {
        var effects = relaxation
            .Possible.SelectMany(call => call.Effects.Select(effect => (Call: call, effect.Literal)))
            .ToLookup(entry => entry.Literal.Atom.First);
        var relevant = new Relevance(
            relaxation,
            need =>
                need.Terms[0]!
                    .SelectMany(first => effects[first])
                    .Where(entry =>
                    {
                        budget.Spend(StepsPerEffect);
                        return need.IsMetBy(entry.Literal);
                    })
                    .Select(entry => entry.Call),
            budget
        );
        relevant.Collect(_goal);
        return relevant.Calls;
    }

    /// <param name="completeLayers">Null when the calls are all that can matter.</param>
    private PolicySearchResult Explore(List<Call> calls, int? completeLayers, Action<int, int> report)
    {
        var search = new BreadthFirstSearch(
            _policy.Initial,
            _goal,
            [.. calls.OrderBy(UsesNewName)],
            NewBudget(),
            report
        );
        var limit = completeLayers is null ? null : "MaxSteps";
        try
        {
            if (search.Run(Math.Min(_limits.MaxDepth, completeLayers + 1 ?? int.MaxValue)) is { } sequence)
            {
                return Result(PolicySearchResult.Found, TrueAfter(sequence), sequence, search.StateCount);
            }

            limit ??= search.WasCutOff ? "MaxDepth" : null;
        }
        catch (LimitExceededException error)
        {
            limit = error.Limit;
        }

        if (limit is not null)
        {
            var cleared = Display.Count(Math.Min(search.DepthCleared, completeLayers ?? int.MaxValue), "step");
            return NotFound(limit, $"no sequence of up to {cleared} works, but a longer one may");
        }

        // A call that took a new name might have led further with more of them.
        if (search.Enabled.Any(UsesNewName))
        {
            return NotFound(
                "NewNames",
                $"no sequence works with the existing names and {_limits.NewNames} new of each kind, "
                    + "but one with more may; -NewNames 0 asks about existing names alone"
            );
        }

        var states = Display.Count(search.StateCount, "relevant state");
        var reason = $"the search was exhaustive{Scope}, and the goal is true in none of the {states}";
        return Result(PolicySearchResult.Unreachable, reason, null, search.StateCount);

        PolicySearchResult NotFound(string parameter, string detail) =>
            Result(
                PolicySearchResult.NotFoundWithinLimit,
                $"not found within the limit -{parameter}: {detail}",
                null,
                search.StateCount
            );
    }

    private bool UsesNewName(Call call) => Array.Exists(call.Arguments, entity => entity >= _firstNewName);

    private PolicySearchResult Result(
        string outcome,
        string reason,
        Call[]? sequence = null,
        int states = 0,
        bool isShortest = true
    ) =>
        new(
            outcome,
            reason,
            string.Join(" && ", _goal.Select(part => part.Literal.Spell(_entities))),
            sequence?.Select(call => call.Spell(_entities)).ToArray(),
            states,
            isShortest
        );
}
