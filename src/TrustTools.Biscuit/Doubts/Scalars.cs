using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>The plain values in a term, at any depth of sets, arrays and maps.</summary>
internal static class Scalars
{
    public static IEnumerable<Term> In(Term term) =>
        term is CollectionTerm collection ? collection.Items.SelectMany(In) : [term];

    public static Term Replace(Term term, Func<Term, Term> replace) =>
        term switch
        {
            SetTerm set => new SetTerm(set.Items.Select(item => Replace(item, replace))),
            ArrayTerm array => new ArrayTerm(Array.ConvertAll(array.Items, item => Replace(item, replace))),
            MapTerm map => new MapTerm(
                map.Entries.Select(entry => (ReplaceKey(entry.Key, replace), Replace(entry.Value, replace)))
            ),
            _ => replace(term),
        };

    private static Term ReplaceKey(Term key, Func<Term, Term> replace)
    {
        var replaced = replace(key);
        return MapTerm.IsKey(replaced) ? replaced : key;
    }
}
