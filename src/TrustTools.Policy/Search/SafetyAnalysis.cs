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
        (_policy, _limits, _entities, _cancellation) = (policy, limits, new EntityTable(policy.Entities), cancellation);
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
            unused.Take(limits.NewNames).ToList().ForEach(identifier => _entities.Intern(identifier));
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
        var result = shortcut is { Length: <= 2 } ? null : SearchFully(report);
        return shortcut is null || result?.Query is not null
            ? result!
            : Result(
                PolicySearchResult.Found,
                $"the goal becomes true after {Display.Count(shortcut.Length, "step")}"
                    + (result is null ? "" : "; the search for a shorter sequence reached its limit"),
                shortcut,
                result?.StateCount ?? 0,
                isShortest: result is null
            );
    }

    private Call[]? SearchAmongPresentActors(Action<int, int> report)
    {
        var budget = Run.Budget(_cancellation, _limits.MaxSteps / 8);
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
                    Run.Budget(_cancellation, _limits.MaxSteps / 8),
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
            // The layers that were completed still find any short sequence, and one a step longer is then a shortest too.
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
                        budget.Spend(5);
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
                return Result(
                    PolicySearchResult.Found,
                    $"the goal becomes true after {Display.Count(sequence.Length, "step")}",
                    sequence,
                    search.StateCount
                );
            }

            limit ??= search.WasCutOff ? "MaxDepth" : null;
        }
        catch (LimitExceededException error)
        {
            limit = error.Limit;
        }

        var (cleared, states) = (
            Math.Min(search.DepthCleared, completeLayers ?? int.MaxValue),
            Display.Count(search.StateCount, "relevant state")
        );
        var (outcome, reason) =
            limit is not null
                ? (
                    PolicySearchResult.NotFoundWithinLimit,
                    $"not found within the limit -{limit}: no sequence of up to {Display.Count(cleared, "step")} works, but a longer one may"
                )
            : search.Enabled.Any(UsesNewName)
                ? (
                    PolicySearchResult.NotFoundWithinLimit,
                    $"not found within the limit -NewNames: no sequence works with the existing names and {_limits.NewNames} new of each kind, but one with more may; -NewNames 0 asks about existing names alone"
                )
            : (
                PolicySearchResult.Unreachable,
                $"the search was exhaustive{Scope}, and the goal is true in none of the {states}"
            );
        return Result(outcome, reason, null, search.StateCount);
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
