using TrustTools.Biscuit.Datalog;
using TrustTools.Limits;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>The facts that arrived at or after <paramref name="From"/> and before <paramref name="To"/>.</summary>
internal readonly record struct Arrivals(int From, int To);

/// <summary>
/// Finds the ways in which patterns match trusted facts. At each step it takes the pattern with the fewest candidates
/// under the bindings so far, so the order in which a body is written does not decide its cost.
/// </summary>
internal sealed class Join
{
    private readonly CompiledQuery _query;
    private readonly Origins _trusted;
    private readonly WorkBudget _budget;
    private readonly (Relation? Shared, Relation? Own)[] _relations;
    private readonly bool[] _isMatched;
    private readonly int[] _trail;
    private readonly int _trustCost;
    private int _trailLength;
    private Func<bool> _visit = () => false;

    /// <param name="patternCount">How many of the query's patterns to match, from the first.</param>
    public Join(FactStore store, CompiledQuery query, int patternCount, Origins trusted, WorkBudget budget)
    {
        budget.Spend(8 + (4L * patternCount) + query.SlotCount);
        (_query, _trusted, _budget) = (query, trusted, budget);
        _trustCost = (int)trusted.Bits.GetBitLength() is var bits and > 31 ? 4 + (bits / 64) : 1;
        _relations = new (Relation?, Relation?)[patternCount];
        Windows = new Arrivals[patternCount];
        for (var i = 0; i < patternCount; i++)
        {
            _relations[i] = store.Find(query.Patterns[i].Relation);
            Windows[i] = new Arrivals(0, store.Count);
        }

        (Bindings, _trail) = (new Term?[query.SlotCount], new int[query.SlotCount]);
        (Matched, _isMatched) = (new Fact[patternCount], new bool[patternCount]);
    }

    private enum Progress
    {
        Continue,
        Matched,
        Stop,
    }

    /// <summary>Which facts each pattern may use.</summary>
    public Arrivals[] Windows { get; }

    /// <summary>During a visit, the value in each slot.</summary>
    public Term?[] Bindings { get; }

    /// <summary>During a visit, the fact that each pattern matched.</summary>
    public Fact[] Matched { get; }

    /// <summary>Visits every match until the visitor returns false.</summary>
    public void VisitAll(Func<bool> visit) => Run(visit, int.MaxValue);

    /// <summary>The same, but skips matches that differ only in variables that no expression reads.</summary>
    public void VisitTested(Func<bool> visit) => Run(visit, _query.TestedCount);

    private void Run(Func<bool> visit, int wantedUnbound)
    {
        _visit = visit;
        Search(Matched.Length, wantedUnbound);
    }

    private Progress Search(int patternsLeft, int wantedUnbound)
    {
        if (patternsLeft == 0)
        {
            return _visit() ? Progress.Matched : Progress.Stop;
        }

        var (chosen, candidates) = ChoosePattern();
        var (mark, progress) = (_trailLength, Progress.Continue);
        _isMatched[chosen] = true;
        for (var i = 0; i < candidates.Count && progress == Progress.Continue; i++)
        {
            var fact = Matched[chosen] = candidates[i];
            if (Bind(_query.Patterns[chosen], fact, out var wantedBound))
            {
                progress = Search(patternsLeft - 1, wantedUnbound - wantedBound);
                if (progress == Progress.Matched && wantedUnbound > 0)
                {
                    progress = Progress.Continue;
                }
            }

            while (_trailLength > mark)
            {
                Bindings[_trail[--_trailLength]] = null;
            }
        }

        _isMatched[chosen] = false;
        return progress;
    }

    private bool Bind(Pattern pattern, Fact fact, out int wantedBound)
    {
        _budget.Spend(_trustCost + (fact.Terms.Length / 4));
        wantedBound = 0;
        for (var i = 0; i < fact.Terms.Length; i++)
        {
            if (pattern.ValueAt(i, Bindings) is not { } expected)
            {
                var slot = _trail[_trailLength++] = pattern.Slots[i];
                Bindings[slot] = fact.Terms[i];
                wantedBound += _query.IsTested[slot] ? 1 : 0;
            }
            else if (!ReferenceEquals(expected, fact.Terms[i]))
            {
                return false;
            }
        }

        return fact.Origins.IsWithin(_trusted);
    }

    private (int Pattern, Candidates Candidates) ChoosePattern()
    {
        _budget.Spend(1 + (_isMatched.Length / 16));
        var (best, fewest) = (-1, default(Candidates));
        for (var i = 0; i < _isMatched.Length && (best < 0 || fewest.Count > 1); i++)
        {
            if (!_isMatched[i] && FindCandidates(i) is var candidates && (best < 0 || candidates.Count < fewest.Count))
            {
                (best, fewest) = (i, candidates);
            }
        }

        return (best, fewest);
    }

    private Candidates FindCandidates(int index)
    {
        var (pattern, (shared, own), window) = (_query.Patterns[index], _relations[index], Windows[index]);
        _budget.Spend(1 + (2L * pattern.Slots.Length));
        var fewest = new Candidates(Rows.Within(new(shared?.Rows), window), Rows.Within(new(own?.Rows), window));
        for (var column = 0; column < pattern.Slots.Length && fewest.Count > 1; column++)
        {
            if (pattern.ValueAt(column, Bindings) is { } value)
            {
                var found = new Candidates(
                    Rows.Within(shared?.Lookup(column, value) ?? default, window),
                    Rows.Within(own?.Lookup(column, value) ?? default, window)
                );
                fewest = found.Count < fewest.Count ? found : fewest;
            }
        }

        return fewest;
    }

    private readonly record struct Candidates(Rows Shared, Rows Own)
    {
        public int Count => Shared.Count + Own.Count;

        public Fact this[int i] =>
            i < Shared.Count ? Shared.List[Shared.Start + i] : Own.List[Own.Start + i - Shared.Count];
    }

    /// <summary>A stretch of a list that may grow while it is being read.</summary>
    private readonly record struct Rows(FactList List, int Start, int Count)
    {
        public static Rows Within(FactList list, Arrivals window) =>
            list.Count > 0 && CountBefore(list, window.From) is var start
                ? new(list, start, CountBefore(list, window.To) - start)
                : default;

        private static int CountBefore(FactList list, int sequence)
        {
            if (sequence == 0 || list[^1].Sequence < sequence)
            {
                return sequence == 0 ? 0 : list.Count;
            }

            var (low, high) = (0, list.Count - 1);
            while (low < high)
            {
                var middle = (low + high) / 2;
                (low, high) = list[middle].Sequence < sequence ? (middle + 1, high) : (low, middle);
            }

            return low;
        }
    }
}
