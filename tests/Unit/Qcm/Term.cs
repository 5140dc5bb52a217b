#nullable enable

using Scope = System.Collections.Immutable.ImmutableDictionary<string, object>;

namespace TrustTools.Tests.Qcm;

/// <summary>A finite or co-finite set of the model. Its elements are integers, pairs and, under flatten, sets.</summary>
internal sealed record ModelSet(HashSet<object> Listed, bool IsCofinite = false)
{
    public static readonly ModelSet Empty = new([]);

    public ModelSet Complement => this with { IsCofinite = !IsCofinite };

    public bool Contains(object value) => Listed.Contains(value) != IsCofinite;

    public ModelSet Union(ModelSet other)
    {
        var isCofinite = IsCofinite || other.IsCofinite;
        return new(
            [.. Listed.Union(other.Listed).Where(item => (Contains(item) || other.Contains(item)) != isCofinite)],
            isCofinite
        );
    }

    public ModelSet Except(ModelSet other) => Complement.Union(other).Complement;

    public override string ToString() => $"{(IsCofinite ? "cmpl" : "")}{{{string.Join(", ", Listed)}}}";
}

/// <summary>Table 2 of "Generalized Certificate Revocation", clause by clause: each term has its text and its meaning, which is null when undefined.</summary>
internal sealed record Term(string Text, Func<Scope, object?> Meaning)
{
    public static Term Constant(object value) => new($"{value}", _ => value);

    public static Term Name(string name) => new(name, scope => scope[name]);

    public static Term Pair(Term a, Term b) => new($"({a}, {b})", scope => (a.Meaning(scope), b.Meaning(scope)));

    public static Term Set(Term[] items, bool isCofinite = false) =>
        new($"{(isCofinite ? "cmpl" : "")}{{{string.Join<Term>(", ", items)}}}", scope =>
            items.Select(item => item.Meaning(scope)).ToHashSet() is var values && values.Contains(null)
                ? null
                : new ModelSet(values!, isCofinite)
        );

    public static Term Union(Term a, Term b) =>
        new($"({a} union {b})", scope => UnionOf([a.Meaning(scope), b.Meaning(scope)]));

    public static Term Except(Term a, Term b) =>
        new($"({a} except {b})", scope =>
            a.Meaning(scope) is ModelSet left && b.Meaning(scope) is ModelSet right ? left.Except(right) : null
        );

    public static Term Flatten(Term sets) =>
        new($"(flatten {sets})", scope => sets.Meaning(scope) is ModelSet set ? UnionOf(set.Listed) : null);

    public static Term Comprehension(Term head, Clause[] clauses) =>
        new($"{{ {head} | {string.Join(", ", clauses.Select(clause => clause.Text))} }}", scope =>
            Comprehend(head, clauses, scope)
        );

    public override string ToString() => Text;

    private static object? Comprehend(Term head, Clause[] clauses, Scope scope) =>
        clauses is [var first, .. var rest]
            ? first.Scopes(scope) is { } scopes
                ? UnionOf(scopes.Select(inner => Comprehend(head, rest, inner)))
                : null
            : Set([head]).Meaning(scope);

    private static ModelSet? UnionOf(IEnumerable<object?> sets) =>
        sets.Aggregate<object?, ModelSet?>(ModelSet.Empty, (all, next) =>
            next is ModelSet set ? all?.Union(set) : null
        );
}

/// <summary>A generator or a guard, as the scopes in which the rest of its comprehension goes on.</summary>
internal sealed record Clause(string Text, Func<Scope, IEnumerable<Scope>?> Scopes)
{
    public static Clause Bind(string x, Term source) =>
        new($"{x} <- {source}", scope => Elements(source, scope)?.Select(item => scope.SetItem(x, item)));

    public static Clause Match(string x, string y, Term source) =>
        new($"({x}, {y}) <- {source}", scope =>
            Elements(source, scope)
                ?.OfType<(object, object)>()
                .Select(pair => scope.SetItem(x, pair.Item1).SetItem(y, pair.Item2))
        );

    public static Clause Compare(Term a, Term b, bool isEqual) =>
        new($"{a} {(isEqual ? "=" : "!=")} {b}", scope =>
            Equals(a.Meaning(scope), b.Meaning(scope)) == isEqual ? [scope] : []
        );

    public static Clause NotIn(Term a, Term b) => new($"{a} notin {b}", scope => b.Meaning(scope) is not ModelSet set
                ? null
            : set.Contains(a.Meaning(scope)!) ? []
            : [scope]);

    private static HashSet<object>? Elements(Term source, Scope scope) =>
        source.Meaning(scope) is ModelSet { IsCofinite: false } set ? set.Listed : null;
}
