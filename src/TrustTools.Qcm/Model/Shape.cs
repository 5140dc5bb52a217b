namespace TrustTools.Qcm.Model;

/// <summary>
/// How a value is built: the value with a zero for each constant, so that ("bob", "left") has the shape (0, 0).
/// Null in place of a set of shapes means that any shape will do.
/// </summary>
internal static class Shape
{
    private static readonly Constant Single = new(0L);

    public static Value Of(Value value) =>
        value is TupleValue tuple ? new TupleValue(Array.ConvertAll(tuple.Items, Of)) : Single;

    public static int WidthOf(Value value) => value is TupleValue tuple ? tuple.Items.Length : 1;

    /// <summary>Null for no values, since an empty list clears everything.</summary>
    public static HashSet<Value>? OfAll(IEnumerable<Value> values)
    {
        HashSet<Value> shapes = [.. values.Select(Of)];
        return shapes.Count == 0 ? null : shapes;
    }

    /// <param name="parts">Of a tuple, with null where any value will do.</param>
    public static bool Fits(Value shape, Value?[] parts) =>
        shape is TupleValue tuple
        && tuple.Items.Length == parts.Length
        && parts.Zip(tuple.Items).All(pair => pair.First is null || Of(pair.First).Equals(pair.Second));

    public static HashSet<Value>? FitBoth(HashSet<Value>? one, HashSet<Value>? other) =>
        one is null || other is null ? one ?? other : [.. one.Where(other.Contains)];

    public static HashSet<Value>? FitEither(HashSet<Value>? one, HashSet<Value>? other) =>
        one is null || other is null ? null : [.. one, .. other];
}
