namespace TrustTools.Qcm.Model;

/// <summary>
/// The elements that an evaluation needs: one value, or the tuples with certain parts. It travels with a query.
/// </summary>
internal sealed class Filter : IEquatable<Filter>
{
    private Filter(Value? whole, Value?[] parts)
    {
        Whole = whole;
        Parts = parts;
    }

    public Value? Whole { get; }

    /// <summary>Null where any value will do; empty when <see cref="Whole"/> is set.</summary>
    public Value?[] Parts { get; }

    /// <summary>The value that published certificates are filed under, when the filter fixes it.</summary>
    public Value? Lead => Whole is null ? Parts[0] : LeadOf(Whole);

    public static Value LeadOf(Value element) => element is TupleValue tuple ? tuple.Items[0] : element;

    public static Filter Exactly(Value value) => new(value, []);

    /// <summary>Null when nothing is fixed.</summary>
    public static Filter? OfParts(Value?[] parts)
    {
        if (Array.TrueForAll(parts, part => part is null))
        {
            return null;
        }

        return Array.IndexOf(parts, null) < 0 ? Exactly(new TupleValue(parts!)) : new Filter(null, parts);
    }

    public bool Matches(Value value) =>
        Whole?.Equals(value)
        ?? (
            value is TupleValue tuple
            && tuple.Items.Length == Parts.Length
            && Parts.Select((part, i) => part?.Equals(tuple.Items[i]) ?? true).All(fits => fits)
        );

    /// <summary>The value in this filter's spelling; null unless it matches in some spelling.</summary>
    public Value? Respell(Value value)
    {
        if (Whole is not null)
        {
            return Spelling.AreAlike(Whole, value) ? Whole : null;
        }

        if (value is not TupleValue tuple || tuple.Items.Length != Parts.Length)
        {
            return null;
        }

        var respelt = new TupleValue([.. Parts.Zip(tuple.Items, (part, item) => part ?? item)]);
        return Spelling.AreAlike(respelt, value) ? respelt : null;
    }

    public bool Equals(Filter? other) =>
        other is not null && Equals(Whole, other.Whole) && Enumerable.SequenceEqual(Parts, other.Parts);

    public override bool Equals(object? obj) => Equals(obj as Filter);

    public override int GetHashCode() => Parts.Aggregate(Whole?.GetHashCode() ?? 0, HashCode.Combine);
}
