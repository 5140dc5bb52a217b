namespace TrustTools.Biscuit.Datalog;

/// <summary>A set, array or map: a sequence of items in a canonical order.</summary>
internal abstract class CollectionTerm : Term
{
    /// <summary>Above what the wire format can carry, and far below what the stack can.</summary>
    public const int MaxDepth = 64;

    protected CollectionTerm(Term[] items)
    {
        Items = items;
        long weight = 1;
        foreach (var item in items)
        {
            weight += item.Weight;
        }

        Weight = weight;
    }

    public Term[] Items { get; }

    public sealed override long Weight { get; }

    protected sealed override int CompareWithSameKind(Term other) =>
        Items.AsSpan().SequenceCompareTo(((CollectionTerm)other).Items);

    protected sealed override int ComputeHash()
    {
        var hash = new HashCode();
        foreach (var item in Items)
        {
            hash.Add(item.Kind);
            hash.Add(item);
        }

        return hash.ToHashCode();
    }
}

internal sealed class ArrayTerm(Term[] items) : CollectionTerm(items)
{
    public override TermKind Kind => TermKind.Array;
}

internal sealed class SetTerm(IEnumerable<Term> items) : CollectionTerm([.. items.Distinct().Order()])
{
    public override TermKind Kind => TermKind.Set;

    public bool Contains(Term item) => Items.AsSpan().BinarySearch(item) >= 0;

    /// <summary>
    /// Why these items cannot be written as a set, or null. Only <c>.union()</c> may make a mixed one.
    /// </summary>
    public static string? FindProblem(IReadOnlyList<Term> items)
    {
        if (items.Any(item => item is SetTerm))
        {
            return "a set cannot hold another set";
        }

        var odd = items.FirstOrDefault(item => item.Kind != items[0].Kind);
        return odd is null ? null : $"a set holds one type, but this one mixes {items[0].TypeName} and {odd.TypeName}";
    }
}

/// <summary>Its items are <c>[key, value]</c> arrays sorted by key, which is how closures receive them.</summary>
internal sealed class MapTerm(IEnumerable<(Term Key, Term Value)> entries) : CollectionTerm(Arrange(entries))
{
    public override TermKind Kind => TermKind.Map;

    public IEnumerable<(Term Key, Term Value)> Entries =>
        Items.Cast<ArrayTerm>().Select(entry => (entry.Items[0], entry.Items[1]));

    public static bool IsKey(Term term) => term is IntegerTerm or StringTerm;

    public Term? Find(Term key)
    {
        var at = Items.AsSpan().BinarySearch(new KeySeeker(key));
        return at >= 0 ? ((ArrayTerm)Items[at]).Items[1] : null;
    }

    // With a repeated key the last value wins.
    private static Term[] Arrange(IEnumerable<(Term Key, Term Value)> entries) =>
        [
            .. entries
                .Reverse()
                .DistinctBy(entry => entry.Key)
                .OrderBy(entry => entry.Key)
                .Select(entry => new ArrayTerm([entry.Key, entry.Value])),
        ];

    private readonly struct KeySeeker(Term key) : IComparable<Term>
    {
        public int CompareTo(Term? entry) => key.CompareTo(((ArrayTerm)entry!).Items[0]);
    }
}
