using System.Collections.Immutable;

namespace TrustTools.Tests.Policy;

internal sealed record Fact(bool Sign, string Relation, string A, string B, string C = null)
{
    public bool IsWellSorted =>
        Relation == "holds"
            ? A[0] is 's' or 'S'
            : char.ToUpperInvariant(A[0]) == B[0] && char.IsUpper(A[0]) == (Relation == "cont");

    public Fact Bind(string x, string g) => new(Sign, Relation, Bind(A, x, g), Bind(B, x, g), C);

    public override string ToString() => $"{(Sign ? "" : "!")}{Relation}({A}, {B}{(C is null ? "" : ", " + C)})";

    private static string Bind(string term, string x, string g) =>
        term == "vX" ? x
        : term == "vG" ? g
        : term;
}

/// <summary>Every transformation takes a subject vX and a subject group vG.</summary>
internal sealed record Trans(Fact[] Effects, Fact[] Precondition);

/// <summary>The language's meaning, done the obvious way on a set of facts. Values are -1, 0 and 1; a null state is an inconsistency.</summary>
internal sealed record PlainPolicy(Fact[] Initial, Trans[] Transformations)
{
    public ImmutableHashSet<Fact> Start => Assert([], Initial);

    public static int Value(ImmutableHashSet<Fact> state, Fact fact)
    {
        var above = state
            .Where(stated =>
                stated.Relation == "holds"
                && fact.Relation == "holds"
                && Up(state, fact.A).Contains(stated.A)
                && Up(state, fact.B).Contains(stated.B)
                && Up(state, fact.C).Contains(stated.C)
            )
            .ToArray();
        var value =
            fact.Relation == "holds"
                ? above.Any(stated => !stated.Sign)
                    ? -1
                    : above.Length > 0
                        ? 1
                        : 0
                : Up(state, fact.A).Contains(fact.B)
                    ? 1
                    : state.Contains(fact with { Sign = false })
                        ? -1
                        : 0;
        return fact.Sign ? value : -value;
    }

    public ImmutableHashSet<Fact> Step(ImmutableHashSet<Fact> state, int index, string x, string g) =>
        Transformations[index].Precondition.All(fact => Value(state, fact.Bind(x, g)) == 1)
            ? Assert(state, [.. Transformations[index].Effects.Select(fact => fact.Bind(x, g))])
            : state;

    public override string ToString() =>
        string.Concat(Initial.Select(fact => $"initially {fact}\n"))
        + string.Concat(
            Transformations.Select(
                (trans, i) => $"trans t{i}(vX, vG) causes {Join(trans.Effects)} if {Join(trans.Precondition)}\n"
            )
        );

    public static string Join(Fact[] facts) => facts.Length == 0 ? "true" : string.Join(" && ", facts.AsEnumerable());

    private static ImmutableHashSet<Fact> Assert(ImmutableHashSet<Fact> state, Fact[] facts)
    {
        state = state.Except(facts.Select(fact => fact with { Sign = !fact.Sign })).Union(facts);
        return facts.All(fact => Value(state, fact) == 1) ? state : null;
    }

    private static HashSet<string> Up(ImmutableHashSet<Fact> state, string entity)
    {
        HashSet<string> up = [entity];
        while (state.Any(fact => fact.Sign && fact.Relation != "holds" && up.Contains(fact.A) && up.Add(fact.B))) { }

        return up;
    }
}
