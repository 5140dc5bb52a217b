using System.Collections.Concurrent;

namespace TrustTools.Qcm.Model;

/// <summary>The listed values or, when co-finite, everything except them.</summary>
internal sealed class SetValue : Value
{
    public static readonly SetValue Empty = new([], false);
    public static readonly SetValue Everything = new([], true);

    private ConcurrentDictionary<(int Arity, int Position), ILookup<Value, Value>>? _indexes;
    private SetValue? _inAnySpelling;
    private int _hash;

    public SetValue(HashSet<Value> listed, bool isCofinite = false, Leeway? leeway = null)
    {
        Listed = listed;
        IsCofinite = isCofinite;
        Leeway = leeway;
        IsFlat = true;
        Weight = 1;
        foreach (var item in listed)
        {
            IsFlat &= item.IsComparable;
            Weight += item.Weight;
        }
    }

    /// <summary>Never changed once the set is made.</summary>
    public HashSet<Value> Listed { get; }

    public bool IsCofinite { get; }

    /// <summary>
    /// What counts as listed beyond <see cref="Listed"/>; null for a set that owes nothing to negative data.
    /// </summary>
    public Leeway? Leeway { get; }

    public bool IsFlat { get; }

    public override bool IsComparable => false;

    public override long Weight { get; }

    /// <summary>The same set read as if it were negative data.</summary>
    public SetValue InAnySpelling =>
        _inAnySpelling ??= IsCofinite ? this : new SetValue(Listed, leeway: LeewayOfData());

    /// <summary>
    /// All that is known without information: nobody is in a positive set, and anybody may be in a negative one.
    /// </summary>
    public static SetValue Unknown(bool isNegative) => isNegative ? Everything : Empty;

    public bool Lists(Value value) => Listed.Contains(value) || Leeway?.Covers(value) == true;

    public bool Contains(Value value) => Lists(value) != IsCofinite;

    public bool IsLoose(Value element) => Leeway?.Loose.Contains(element) == true;

    public SetValue Intersect(SetValue other) =>
        (IsCofinite, other.IsCofinite) switch
        {
            (false, false) => Listings.Common(this, other, isCofinite: false),
            (false, true) => Listings.Without(this, other, isCofinite: false),
            (true, false) => Listings.Without(other, this, isCofinite: false),
            (true, true) => Listings.Join(this, other, isCofinite: true),
        };

    /// <summary>The other set's elements that are not comparable match nothing.</summary>
    public SetValue Except(SetValue other) =>
        (IsCofinite, other.IsCofinite) switch
        {
            (false, false) => Listings.Without(this, other, isCofinite: false),
            (false, true) => Listings.Common(this, other, isCofinite: false),
            (true, false) => Listings.Join(this, other, isCofinite: true),
            (true, true) => Listings.Without(other, this, isCofinite: false),
        };

    /// <summary>
    /// The part that matches, as the filter spells it. Only a whole value can narrow a co-finite set.
    /// </summary>
    public SetValue Restrict(Filter? filter)
    {
        if (filter?.Whole is { } value)
        {
            return RestrictTo(value);
        }

        if (filter is null || IsCofinite)
        {
            return this;
        }

        if (Leeway is null)
        {
            return new SetValue([.. RowsMatching(filter)]);
        }

        if (Leeway.FindMisfit(filter) is not null)
        {
            return Everything;
        }

        HashSet<Value> loose = [.. Leeway.RowsLike(filter)];
        return new SetValue([.. RowsMatching(filter), .. loose], leeway: new Leeway(loose, Leeway.Shapes));
    }

    public override bool Equals(Value? other) =>
        ReferenceEquals(this, other)
        || (
            other is SetValue set
            && GetHashCode() == set.GetHashCode()
            && IsCofinite == set.IsCofinite
            && Listed.SetEquals(set.Listed)
            && Leeway.AreEqual(Leeway, set.Leeway)
        );

    public override int GetHashCode()
    {
        if (_hash == 0)
        {
            var sumOfElements = Listed.Aggregate(0, (sum, item) => unchecked(sum + item.GetHashCode()));

            // Never zero, which stands for "not yet worked out".
            _hash = HashCode.Combine(IsCofinite, sumOfElements) | 1;
        }

        return _hash;
    }

    private Leeway? LeewayOfData()
    {
        HashSet<Value> loose = [.. Listed.Where(item => item.IsComparable)];
        return Leeway.Of(loose, Leeway is null ? Shape.OfAll(loose) : Leeway.Shapes);
    }

    private SetValue RestrictTo(Value value)
    {
        if (!Contains(value))
        {
            return Empty;
        }

        if (IsCofinite || Leeway is null)
        {
            return new SetValue([value]);
        }

        HashSet<Value> loose = Leeway.FindEntry(value) is null ? [] : [value];
        return new SetValue([value], leeway: Leeway.Of(loose, Leeway.Shapes));
    }

    // Through the hash index of the column that narrows most. Each index is built on first use.
    private IEnumerable<Value> RowsMatching(Filter filter)
    {
        var indexes = LazyInitializer.EnsureInitialized(ref _indexes);
        var candidates = Enumerable
            .Range(0, filter.Parts.Length)
            .Where(position => filter.Parts[position] is not null)
            .Select(position => indexes.GetOrAdd((filter.Parts.Length, position), BuildIndex)[filter.Parts[position]!])
            .MinBy(rows => rows.Count())!;
        return candidates.Where(filter.Matches);
    }

    private ILookup<Value, Value> BuildIndex((int Arity, int Position) column) =>
        Listed
            .Where(item => item is TupleValue tuple && tuple.Items.Length == column.Arity)
            .ToLookup(item => ((TupleValue)item).Items[column.Position]);
}
