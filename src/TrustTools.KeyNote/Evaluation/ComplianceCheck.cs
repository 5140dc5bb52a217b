using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Signatures;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>One query against some sets of assertions, and what was learnt while answering it.</summary>
internal sealed class ComplianceCheck
{
    private readonly Dictionary<Link, ConditionsResult> _conditions = [];
    private readonly AssertionSet _linkedHere;

    public ComplianceCheck(IReadOnlyList<AssertionSet> sets, ComplianceQuery query, Principal[] requesters)
    {
        (Query, Requesters, Attributes) = (query, requesters, new AttributeScope(query));
        _linkedHere = new AssertionSet(sets[0].SignaturePolicy);
        Sets = [.. sets, _linkedHere];
        var budget = new WorkBudget(query.MaxSteps, ComplianceQuery.Timeout, query.Cancellation);
        foreach (var (assertion, isTrusted, check) in sets.SelectMany(set => set.Unlinked))
        {
            LinkForThisQuery(assertion, isTrusted, check, budget);
        }

        Relevant = Graph(budget).FindRelevant(requesters);
        Result = Propagate(Relevant, link => Conditions(link, budget).Value);
    }

    public ComplianceQuery Query { get; }

    public Principal[] Requesters { get; }

    public AttributeScope Attributes { get; }

    public IReadOnlyList<AssertionSet> Sets { get; }

    public DelegationIndex Relevant { get; }

    public Propagation Result { get; }

    /// <summary>The index of the answer among the query's values.</summary>
    public int Value => ValueOf(Result);

    /// <summary>For each link, a conversion that read text which is not a number as 0.</summary>
    public Dictionary<Link, Expression> NotNumbers { get; } = [];

    public IEnumerable<KeyNoteIgnoredAssertion> Ignored => Sets.SelectMany(set => set.Ignored);

    public DelegationGraph Graph(WorkBudget budget, params DelegationIndex[] extra) => new([.. Sets.Select(set => set.Index), .. extra], budget);

    /// <summary>A value's cost is its distance below the highest, so the cheapest support is the best one.</summary>
    public Propagation Propagate(DelegationIndex edges, Func<Link, int> conditionsValue) =>
        new(edges, Requesters, (link, licenseesCost) => conditionsValue(link) is > 0 and var value ? Math.Max(licenseesCost, Query.Highest - value) : null);

    public int ValueOf(Propagation propagation) => propagation.Policy is { } support ? Query.Highest - (int)support.Cost : 0;

    public ConditionsResult Conditions(Link link, WorkBudget budget, bool mayLookUp = true)
    {
        if (!_conditions.TryGetValue(link, out var result))
        {
            var expressions = new ExpressionEvaluator(link.Assertion, Attributes, budget, mayLookUp) { OnNotANumber = conversion => NotNumbers.TryAdd(link, conversion) };
            result = _conditions[link] = new ConditionsEvaluator(expressions, Attributes).Evaluate(link.Assertion.Conditions);
        }

        return result;
    }

    private void LinkForThisQuery(Assertion assertion, bool isTrusted, SignatureCheck? check, WorkBudget budget)
    {
        try
        {
            // Until its signature is checked, a credential may name its key through an attribute but cannot run the caller's lookup.
            var authorizer = Resolve(assertion, assertion.FixedAuthorizer, assertion.Authorizer, mayLookUp: isTrusted, budget);
            check ??= isTrusted ? null : _linkedHere.Verify(assertion, authorizer, budget);
            if ((isTrusted ? assertion : check!.Signed) is { } believed)
            {
                var licensees = Array.ConvertAll(believed.Licensees?.Mentions ?? [], mention => Resolve(believed, believed.FixedLicensees[mention.Index], mention.Name, mayLookUp: true, budget));
                _linkedHere.Index.Add(new Link(believed, authorizer, licensees, isTrusted) { Weakness = check?.Weakness });
            }
        }
        catch (TrustException error) when (error.ErrorId is "InvalidKey" or "UnsupportedKey")
        {
            _linkedHere.Ignored.Add(new KeyNoteIgnoredAssertion(assertion, isTrusted, $"a principal taken from the attributes is not a usable key: {error.Message}"));
        }
    }

    private Principal Resolve(Assertion assertion, Principal? known, Expression name, bool mayLookUp, WorkBudget budget)
    {
        if (known is not null)
        {
            return known;
        }

        var text = new ExpressionEvaluator(assertion, Attributes, budget, mayLookUp).Text(name);
        budget.Spend(10 + text.Length);
        return Principal.Parse(text);
    }
}
