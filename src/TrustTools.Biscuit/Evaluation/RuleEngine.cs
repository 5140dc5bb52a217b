using TrustTools.Biscuit.Datalog;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// Derives facts to a fixed point, semi-naively: each round joins only combinations that hold a new fact.
/// </summary>
internal sealed class RuleEngine(
    FactStore store,
    TrustScopes scopes,
    EvaluationSettings settings,
    WorkBudget budget,
    ExpressionEvaluator expressions
)
{
    // What the work costs, in steps of the budget.
    private const int StepsPerDerivation = 6;
    private const int StepsPerNewFact = 8;
    private const int StepsPerNewTerm = 4;
    private const int OriginBitsPerStep = 32;

    public long Iterations { get; private set; }

    /// <summary>The rules that gave a fact, even one that was known already.</summary>
    public HashSet<CompiledStatement> Fired { get; } = [];

    /// <param name="alreadyApplied">
    /// Rules whose consequences for the store's shared facts are among those facts.
    /// </param>
    public void Saturate(IReadOnlyList<CompiledStatement> rules, IReadOnlySet<CompiledStatement> alreadyApplied)
    {
        CheckFactCount();
        int? previousEnd = null;
        while (previousEnd != store.Count)
        {
            var end = store.Count;
            foreach (var rule in rules)
            {
                var firstNew = previousEnd;
                if (firstNew is null && alreadyApplied.Contains(rule))
                {
                    firstNew = store.SharedCount;
                }

                Apply(rule, firstNew, end);
            }

            if (store.Count > end)
            {
                CountIteration();
            }

            previousEnd = end;
        }
    }

    /// <summary>The head of a rule under the bindings of one match.</summary>
    public static Term[] Instantiate(Pattern head, Term?[] bindings)
    {
        var terms = new Term[head.Slots.Length];
        for (var i = 0; i < terms.Length; i++)
        {
            terms[i] = head.ValueAt(i, bindings)!;
        }

        return terms;
    }

    /// <param name="firstNew">The first fact that the rule has not met, or null when it has never run.</param>
    /// <param name="end">The first fact of this round, which waits for the next.</param>
    private void Apply(CompiledStatement rule, int? firstNew, int end)
    {
        var query = rule.Queries[0];
        var trusted = scopes.TrustedBy(query.Source, rule.Block);
        var join = new Join(store, query, query.Patterns.Length, trusted, budget);
        var originCost = (int)trusted.Bits.GetBitLength() / OriginBitsPerStep;
        var ruleOrigin = Origins.Of(rule.Block);
        var hasFired = false;
        Array.Fill(join.Windows, new Arrivals(0, end));
        if (firstNew is not { } start)
        {
            join.VisitAll(Derive);
            return;
        }

        // Each combination is met once: at the first pattern that matches a new fact.
        for (var i = 0; i < query.Patterns.Length; i++)
        {
            join.Windows[i] = new Arrivals(start, end);
            join.VisitAll(Derive);
            join.Windows[i] = new Arrivals(0, start);
        }

        bool Derive()
        {
            if (expressions.FindFalse(rule, query, join.Bindings) >= 0)
            {
                return true;
            }

            if (!hasFired)
            {
                hasFired = true;
                Fired.Add(rule);
            }

            budget.Spend(StepsPerDerivation + rule.Head!.Slots.Length + (join.Matched.Length * (1 + originCost)));
            var origins = ruleOrigin;
            foreach (var premise in join.Matched)
            {
                origins |= premise.Origins;
            }

            if (store.Add(rule.Head.Relation, Instantiate(rule.Head, join.Bindings), origins) is { } fact)
            {
                // Pays for the memory that the fact and its index entries keep.
                budget.Spend(StepsPerNewFact + ((long)StepsPerNewTerm * fact.Terms.Length) + originCost);
                fact.Rule = rule;
                fact.Premises = [.. join.Matched];
                CheckFactCount();
            }

            return true;
        }
    }

    private void CountIteration()
    {
        Iterations++;
        if (Iterations > settings.MaxIterations)
        {
            throw new LimitExceededException("MaxIterations", Display.Count(settings.MaxIterations, "round"));
        }
    }

    private void CheckFactCount()
    {
        if (store.Count > settings.MaxFacts)
        {
            throw new LimitExceededException("MaxFacts", Display.Count(settings.MaxFacts, "fact"));
        }
    }
}
