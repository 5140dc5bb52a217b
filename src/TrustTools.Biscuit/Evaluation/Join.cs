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
    // What the work costs, in steps of the budget.
    private const int StepsPerJoin = 8;
    private const int StepsPerPattern = 4;
    private const int StepsPerColumnSearched = 2;
    private const int TermsBoundPerStep = 4;
    private const int PatternsScannedPerStep = 16;

    // A set of origins that outgrows an int is an array, and comparing it costs more.
    private const int MostInlineOriginBits = 31;
    private const int StepsPerWideOrigins = 4;
    private const int OriginBitsPerStep = 64;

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
        budget.Spend(StepsPerJoin + ((long)StepsPerPattern * patternCount) + query.SlotCount);
        _query = query;
        _trusted = trusted;
        _budget = budget;
        var originBits = (int)trusted.Bits.GetBitLength();
        _trustCost = originBits > MostInlineOriginBits ? StepsPerWideOrigins + (originBits / OriginBitsPerStep) : 1;
        _relations = new (Relation?, Relation?)[patternCount];
        Windows = new Arrivals[patternCount];
        for (var i = 0; i < patternCount; i++)
        {
            _relations[i] = store.Find(query.Patterns[i].Relation);
            Windows[i] = new Arrivals(0, store.Count);
        }

        Bindings = new Term?[query.SlotCount];
        _trail = new int[query.SlotCount];
        Matched = new Fact[patternCount];
        _isMatched = new bool[patternCount];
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
        var mark = _trailLength;
        var progress = Progress.Continue;
        _isMatched[chosen] = true;
        for (var i = 0; i < candidates.Count && progress == Progress.Continue; i++)
        {
            var fact = candidates[i];
            Matched[chosen] = fact;
            if (Bind(_query.Patterns[chosen], fact, out var wantedBound))
            {
                progress = Search(patternsLeft - 1, wantedUnbound - wantedBound);
                // One match is enough only once every wanted variable was bound before this pattern.
                if (progress == Progress.Matched && wantedUnbound > 0)
                {
                    progress = Progress.Continue;
                }
            }

            while (_trailLength > mark)
            {
                _trailLength--;
                Bindings[_trail[_trailLength]] = null;
            }
        }

        _isMatched[chosen] = false;
        return progress;
    }

    private bool Bind(Pattern pattern, Fact fact, out int wantedBound)
    {
        _budget.Spend(_trustCost + (fact.Terms.Length / TermsBoundPerStep));
        wantedBound = 0;
        for (var i = 0; i < fact.Terms.Length; i++)
        {
            if (pattern.ValueAt(i, Bindings) is not { } expected)
            {
                var slot = pattern.Slots[i];
                _trail[_trailLength] = slot;
                _trailLength++;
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
        _budget.Spend(1 + (_isMatched.Length / PatternsScannedPerStep));
        var best = -1;
        var fewest = default(Candidates);
        for (var i = 0; i < _isMatched.Length && (best < 0 || fewest.Count > 1); i++)
        {
            if (_isMatched[i])
            {
                continue;
            }

            var candidates = FindCandidates(i);
            if (best < 0 || candidates.Count < fewest.Count)
            {
                best = i;
                fewest = candidates;
            }
        }

        return (best, fewest);
    }

    private Candidates FindCandidates(int index)
    {
        var pattern = _query.Patterns[index];
        var (shared, own) = _relations[index];
        var window = Windows[index];
        _budget.Spend(1 + ((long)StepsPerColumnSearched * pattern.Slots.Length));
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
        public static Rows Within(FactList list, Arrivals window)
        {
            if (list.Count == 0)
            {
                return default;
            }

            var start = CountBefore(list, window.From);
            return new Rows(list, start, CountBefore(list, window.To) - start);
        }

        private static int CountBefore(FactList list, int sequence)
        {
            if (sequence == 0)
            {
                return 0;
            }

            if (list[^1].Sequence < sequence)
            {
                return list.Count;
            }

            var low = 0;
            var high = list.Count - 1;
            while (low < high)
            {
                var middle = (low + high) / 2;
                if (list[middle].Sequence < sequence)
                {
                    low = middle + 1;
                }
                else
                {
                    high = middle;
                }
            }

            return low;
        }
    }
}
