using System.Collections.Concurrent;

namespace TrustTools.Qcm.Model;

/// <summary>
/// What a list of negative data keeps out beyond its entries as written: their other spellings, and every value that
/// it cannot speak for. It only ever arises from a negative set, so by polarity it can only turn an allow into a
/// denial.
/// </summary>
/// <param name="loose">The entries that stand for all their spellings.</param>
/// <param name="shapes">The shapes of the values that the list can clear; null for any.</param>
internal sealed class Leeway(HashSet<Value> loose, HashSet<Value>? shapes)
{
    public const string OtherShape = "its data has another number of columns than the value that is tested against it";

    private const string MixedShapes =
        "its data has rows with different numbers of columns, and a pattern would skip some";
    private const string Damaged =
        "the value that is tested against it holds U+FFFD, so it could be any of its entries";

    private Dictionary<string, Value>? _entriesByKey;
    private ConcurrentDictionary<(int Arity, int Position), ILookup<string, Value>>? _rowsByKey;

    public HashSet<Value> Loose => loose;

    public HashSet<Value>? Shapes => shapes;

    /// <summary>
    /// The entries that the data may not have meant, each with why it counts. Only the set that was read has these.
    /// </summary>
    public IReadOnlyDictionary<Value, string>? Guesses { get; init; }

    /// <summary>Null when there would be none.</summary>
    public static Leeway? Of(HashSet<Value>? loose, HashSet<Value>? shapes) =>
        loose is null or { Count: 0 } && shapes is null ? null : new Leeway(loose ?? [], shapes);

    public static bool AreEqual(Leeway? one, Leeway? other)
    {
        if (one is null || other is null)
        {
            return one == other;
        }

        var haveSameShapes = one.Shapes is null ? other.Shapes is null : other.Shapes?.SetEquals(one.Shapes) == true;
        return haveSameShapes && one.Loose.SetEquals(other.Loose);
    }

    public bool Covers(Value value) =>
        value.IsComparable && (FindMisfit(value) is not null || FindEntry(value) is not null);

    /// <summary>Why the list cannot speak for this value; null when it can.</summary>
    public string? FindMisfit(Value value)
    {
        if (shapes?.Contains(Shape.Of(value)) == false)
        {
            return OtherShape;
        }

        return IsDamaged(value) ? Damaged : null;
    }

    public string? FindMisfit(Filter filter) =>
        filter.Whole is { } whole ? FindMisfit(whole) : FindMisfit(filter.Parts);

    /// <param name="parts">Of a tuple, with null where any value will do.</param>
    public string? FindMisfit(Value?[] parts)
    {
        if (shapes?.Any(shape => Shape.Fits(shape, parts)) == false)
        {
            return OtherShape;
        }

        // A pattern would skip the rows of any other width.
        if (loose.Count > 0 && shapes?.Any(shape => Shape.WidthOf(shape) != parts.Length) == true)
        {
            return MixedShapes;
        }

        return parts.OfType<Value>().Any(IsDamaged) ? Damaged : null;
    }

    /// <summary>The entry of which this value is a spelling, or null.</summary>
    public Value? FindEntry(Value value)
    {
        if (loose.Contains(value))
        {
            return value;
        }

        if (loose.Count == 0 || !value.IsComparable)
        {
            return null;
        }

        var entries = LazyInitializer.EnsureInitialized(ref _entriesByKey, IndexEntries);
        return Spelling.KeysOf(value).Select(entries.GetValueOrDefault).FirstOrDefault(entry => entry is not null);
    }

    /// <summary>The entries that match a filter of parts in some spelling, as they are written.</summary>
    public IEnumerable<Value> EntriesLike(Filter filter)
    {
        var indexes = LazyInitializer.EnsureInitialized(ref _rowsByKey);
        var candidates = Enumerable
            .Range(0, filter.Parts.Length)
            .Where(position => filter.Parts[position] is not null)
            .Select(position => RowsWith(position, filter.Parts[position]!))
            .MinBy(rows => rows.Count())!;
        return candidates.Where(row => filter.Respell(row) is not null);

        IEnumerable<Value> RowsWith(int position, Value part) =>
            indexes.GetOrAdd((filter.Parts.Length, position), IndexColumn)[Spelling.KeyOf(part)];
    }

    /// <summary>The same entries as the filter spells them.</summary>
    public IEnumerable<Value> RowsLike(Filter filter) => EntriesLike(filter).Select(row => filter.Respell(row)!);

    private bool IsDamaged(Value value) => loose.Count > 0 && value.Strings.Any(text => text.Contains('\uFFFD'));

    private Dictionary<string, Value> IndexEntries()
    {
        var entries = new Dictionary<string, Value>(loose.Count);
        foreach (var entry in loose)
        {
            foreach (var key in Spelling.KeysOf(entry))
            {
                entries.TryAdd(key, entry);
            }
        }

        return entries;
    }

    private ILookup<string, Value> IndexColumn((int Arity, int Position) column) =>
        loose
            .Where(entry => entry is TupleValue row && row.Items.Length == column.Arity)
            .ToLookup(row => Spelling.KeyOf(((TupleValue)row).Items[column.Position]));
}
