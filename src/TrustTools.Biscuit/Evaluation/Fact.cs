using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>A predicate's interned name with its number of terms; facts are stored and joined by it.</summary>
internal readonly record struct RelationKey(StringTerm Name, int Arity);

/// <summary>A fact in a world, with the blocks it depends on and how it came to be. Its terms are interned.</summary>
internal sealed class Fact(RelationKey relation, Term[] terms, Origins origins, int sequence)
{
    public static readonly IEqualityComparer<Fact> SameContentAndOrigins = new ContentComparer();

    public RelationKey Relation { get; } = relation;

    public Term[] Terms { get; } = terms;

    public Origins Origins { get; } = origins;

    /// <summary>Its place in the order of arrival, by which a round tells new facts from old.</summary>
    public int Sequence { get; } = sequence;

    /// <summary>The rule that first derived it; null for a stated fact.</summary>
    public CompiledStatement? Rule { get; set; }

    public Fact[] Premises { get; set; } = [];

    public Predicate ToPredicate() => new(Relation.Name.Value, Terms);

    private sealed class ContentComparer : IEqualityComparer<Fact>
    {
        public bool Equals(Fact? x, Fact? y) => x!.Origins == y!.Origins && x.Terms.AsSpan().SequenceEqual(y.Terms);

        public int GetHashCode(Fact fact)
        {
            var hash = new HashCode();
            hash.Add(fact.Origins);
            foreach (var term in fact.Terms)
            {
                hash.Add(term);
            }

            return hash.ToHashCode();
        }
    }
}
