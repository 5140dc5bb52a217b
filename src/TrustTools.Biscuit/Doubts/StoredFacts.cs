using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>
/// The facts that a prepared authorizer was given as values, such as a list of banned ids read from a file. They are
/// indexed once, so that a request looks up only what its token holds.
/// </summary>
internal sealed class StoredFacts
{
    // Each array holds the places of one value in one group.
    private readonly ILookup<(ColumnGroup Group, Term Reading), Place[]> _places;

    public StoredFacts(IReadOnlyList<Predicate> facts, Vocabulary authorizer)
    {
        ByShape = facts.ToLookup(FactShape.Of);
        _places = facts
            .SelectMany(Place.AllIn)
            .GroupBy(
                place => (Group: authorizer.Groups[place.Column], place.Value),
                (key, places) => (key.Group, Places: places.ToArray())
            )
            .SelectMany(same => same.Places[0].Readings, (same, reading) => (Key: (same.Group, reading), same.Places))
            .ToLookup(entry => entry.Key, entry => entry.Places);
        var groups = _places.Select(places => places.Key.Group).Distinct();
        OwnSlips = [.. groups.SelectMany(group => FindSlips(group, group, group.ValuesInBodies))];
    }

    public ILookup<FactShape, Predicate> ByShape { get; }

    public bool HasAmbiguousValues => _places.Count > 0;

    /// <summary>The values that the authorizer's own rules, checks and policies name under another type.</summary>
    public StoredValueSlip[] OwnSlips { get; }

    /// <summary>The stored values of one of the authorizer's groups that a reader knows under another type.</summary>
    public IEnumerable<StoredValueSlip> FindSlips(ColumnGroup stored, ColumnGroup reader, IEnumerable<Term> values)
    {
        foreach (var meant in values)
        {
            foreach (var places in _places[(stored, meant)].Where(places => !reader.Names(places[0].Value)))
            {
                var facts = Array.ConvertAll(places, place => Correct(place, meant));
                yield return new StoredValueSlip(reader.Block, places[0], meant, facts);
            }
        }
    }

    private static Predicate Correct(Place place, Term meant)
    {
        Term[] terms = [.. place.Fact.Terms];
        var position = place.Column.Position;
        terms[position] = Scalars.Replace(terms[position], value => value.Equals(place.Value) ? meant : value);
        return place.Fact with { Terms = terms };
    }
}
