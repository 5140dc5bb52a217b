using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>What one block, or the authorizer, compares with the values of some columns that it joins.</summary>
internal sealed class ColumnGroup
{
    private readonly Lazy<HashSet<Term>> _values;
    private readonly Lazy<ILookup<Term, Term>> _textsByReading;
    private readonly HashSet<Term> _literals;
    private readonly HashSet<TermKind> _neededKinds;

    /// <param name="block">The block's index, or the authorizer's stand-in for one.</param>
    /// <param name="values">Every term that can meet a value of these columns.</param>
    /// <param name="literals">Those that a body names one by one.</param>
    /// <param name="neededKinds">The types of values that are only known during an evaluation.</param>
    public ColumnGroup(
        int block,
        IEnumerable<Term> values,
        IEnumerable<Term> literals,
        IEnumerable<TermKind> neededKinds
    )
    {
        Block = block;
        _literals = [.. literals];
        _neededKinds = [.. neededKinds];

        // An authorizer's group can be large, so each index waits for the first request that needs it.
        _values = new(() => [.. values.SelectMany(Scalars.In)]);
        _textsByReading = new(() => IndexTexts(_values.Value));
    }

    public int Block { get; }

    public IReadOnlyCollection<Term> Values => _values.Value;

    public IEnumerable<Term> ValuesInBodies => _literals.SelectMany(Scalars.In).Distinct();

    public bool Holds(Term value) => _values.Value.Contains(value);

    /// <summary>Whether a body names this very value, and so tells it from its other readings on purpose.</summary>
    public bool Names(Term value) => _literals.Contains(value);

    /// <summary>What the value would have to be, for this group to treat it as one of its own.</summary>
    /// <param name="readings">The value's <see cref="TextReadings"/>.</param>
    public IEnumerable<Term> FindTwins(Term value, Term[] readings)
    {
        if (Names(value))
        {
            return [];
        }

        var twins = value is StringTerm ? readings.Where(Holds) : _textsByReading.Value[value];
        return _neededKinds.Contains(value.Kind)
            ? twins
            : twins.Concat(readings.Where(reading => _neededKinds.Contains(reading.Kind)));
    }

    private static ILookup<Term, Term> IndexTexts(IEnumerable<Term> values) =>
        values
            .Where(value => value is StringTerm)
            .SelectMany(TextReadings.Of, (text, reading) => (Text: text, Reading: reading))
            .ToLookup(pair => pair.Reading, pair => pair.Text);
}
