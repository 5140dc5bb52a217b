using System.Runtime.InteropServices;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// Interned terms and indexed facts. A request's store lies over its authorizer's, which is only read,
/// so a request costs nothing for the authorizer facts that it does not touch.
/// </summary>
internal sealed class FactStore(FactStore? shared = null)
{
    private readonly HashSet<Term> _terms = [];
    private readonly Dictionary<RelationKey, Relation> _relations = [];
    private readonly List<Fact> _facts = [];
    private StringTerm? _lastName;

    public int SharedCount { get; } = shared?.Count ?? 0;

    public int Count => SharedCount + _facts.Count;

    public IEnumerable<Fact> All => shared is null ? _facts : shared.All.Concat(_facts);

    /// <summary>Without the shared facts.</summary>
    public IEnumerable<Fact> Own => _facts;

    /// <summary>The one instance that stands for this value here, so that joins compare references.</summary>
    public Term Intern(Term term)
    {
        if (
            (shared is not null && shared._terms.TryGetValue(term, out var known))
            || _terms.TryGetValue(term, out known)
        )
        {
            return known;
        }

        _terms.Add(term);
        return term;
    }

    public RelationKey KeyOf(Predicate predicate)
    {
        // Facts of one name usually come together, and then share one look-up.
        if (_lastName is null || _lastName.Value != predicate.Name)
        {
            _lastName = (StringTerm)Intern(new StringTerm(predicate.Name));
        }

        return new RelationKey(_lastName, predicate.Terms.Length);
    }

    public (Relation? Shared, Relation? Own) Find(RelationKey key) =>
        (shared?._relations.GetValueOrDefault(key), _relations.GetValueOrDefault(key));

    public IEnumerable<Fact> RowsOf(RelationKey key)
    {
        var (first, second) = Find(key);
        return (first?.Rows ?? []).Concat(second?.Rows ?? []);
    }

    public void State(Predicate fact, int block)
    {
        // The fact's own array serves unless a term has a twin here already.
        var terms = fact.Terms;
        for (var i = 0; i < terms.Length; i++)
        {
            var interned = Intern(terms[i]);
            if (ReferenceEquals(interned, terms[i]))
            {
                continue;
            }

            if (terms == fact.Terms)
            {
                terms = [.. terms];
            }

            terms[i] = interned;
        }

        Add(KeyOf(fact), terms, Origins.Of(block));
    }

    /// <summary>The new fact, or null when it was already known with these origins.</summary>
    public Fact? Add(RelationKey key, Term[] internedTerms, Origins origins)
    {
        var fact = new Fact(key, internedTerms, origins, Count);
        if (shared?._relations.GetValueOrDefault(key)?.Contains(fact) == true)
        {
            return null;
        }

        ref var relation = ref CollectionsMarshal.GetValueRefOrAddDefault(_relations, key, out _);
        relation ??= new Relation(key.Arity);
        if (!relation.Add(fact))
        {
            return null;
        }

        _facts.Add(fact);
        return fact;
    }
}
