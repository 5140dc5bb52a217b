using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>The names and values that one block or authorizer looks for. Threads can share it.</summary>
internal sealed class Vocabulary
{
    private readonly Predicate[] _givenFacts;
    private readonly Lazy<ILookup<string, FactShape>> _namesRead;
    private readonly Lazy<Dictionary<Column, ColumnGroup>> _groups;
    private readonly Lazy<bool> _mayExpectText;
    private readonly Lazy<StoredFacts>? _stored;

    public Vocabulary(DatalogBlock datalog, int block)
    {
        Block = block;
        _givenFacts = datalog.GivenFacts;
        _namesRead = new(() => IndexNames(datalog));
        _groups = new(() => ColumnGrouper.Group(datalog, block));
        _mayExpectText = new(() => HasAmbiguousText(datalog.Facts) || datalog.Statements.Any(MayExpectTextIn));
        _stored = datalog.GivenFacts.Length == 0 ? null : new(() => new StoredFacts(datalog.GivenFacts, this));
    }

    /// <summary>The block's index, or the authorizer's stand-in for one.</summary>
    public int Block { get; }

    public IReadOnlyDictionary<Column, ColumnGroup> Groups => _groups.Value;

    /// <summary>Null when every fact was written in Datalog.</summary>
    public StoredFacts? Stored => _stored?.Value;

    /// <summary>False when no integer, Boolean, date or bytes can have been meant as text by this Datalog.</summary>
    public bool MayExpectText => _mayExpectText.Value;

    public bool Reads(FactShape shape) => _namesRead.Value[shape.Name].Contains(shape);

    /// <summary>The names that are read in place of this one and differ from it only in letter case.</summary>
    public IEnumerable<FactShape> FindOtherSpellings(FactShape shape) =>
        Reads(shape) ? [] : _namesRead.Value[shape.Name].Where(read => read.Arity == shape.Arity);

    /// <summary>A warning for each given fact name that the Datalog reads only in another letter case.</summary>
    public IEnumerable<BiscuitWarning> FindMisspeltFacts() =>
        from given in _givenFacts.Select(FactShape.Of).Distinct()
        from read in FindOtherSpellings(given)
        select new BiscuitWarning(
            $"misspelt {given.Name}",
            $"The Datalog reads '{read.Name}' and never the fact '{given.Name}': letter case counts in a fact's name."
        );

    private static bool HasAmbiguousText(IEnumerable<Predicate> predicates) =>
        predicates.Any(predicate => Array.Exists(predicate.Terms, TextReadings.HasAmbiguousText));

    private static bool MayExpectTextIn(Statement statement) =>
        (statement is Rule rule && HasAmbiguousText([rule.Head]))
        || statement.Queries.Any(query =>
            HasAmbiguousText(query.Predicates)
            || query.Expressions.Any(expression => expression.AllOps().Any(MayExpectTextAt))
        );

    // Joined text is not known before an evaluation, and try_or hides the error that a wrong type would give.
    private static bool MayExpectTextAt(Op op) =>
        op switch
        {
            ValueOp value => TextReadings.HasAmbiguousText(value.Term),
            BinaryOp binary => binary.Kind is BinaryKind.Add or BinaryKind.TryOr,
            _ => false,
        };

    private static ILookup<string, FactShape> IndexNames(DatalogBlock datalog) =>
        datalog
            .Statements.SelectMany(statement => statement.Queries)
            .SelectMany(query => query.Predicates)
            .Select(FactShape.Of)
            .Distinct()
            .ToLookup(shape => shape.Name, StringComparer.OrdinalIgnoreCase);
}
