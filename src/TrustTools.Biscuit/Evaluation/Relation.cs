using System.Runtime.InteropServices;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>The facts of one name and arity in order of arrival, with a hash index on each column that a join asks for.</summary>
internal sealed class Relation(int arity)
{
    private const int RowsWorthIndexing = 8;

    private readonly HashSet<Fact> _distinct = new(Fact.SameContentAndOrigins);
    private readonly Dictionary<Term, List<Fact>>?[] _indexes = new Dictionary<Term, List<Fact>>?[arity];

    public List<Fact> Rows { get; } = [];

    public bool Contains(Fact fact) => _distinct.Contains(fact);

    public bool Add(Fact fact)
    {
        if (!_distinct.Add(fact))
        {
            return false;
        }

        Rows.Add(fact);
        for (var column = 0; column < arity; column++)
        {
            if (_indexes[column] is { } index)
            {
                AddTo(index, fact, column);
            }
        }

        return true;
    }

    /// <summary>Rows that include every one with this value in this column; null when there is none.</summary>
    public List<Fact>? Lookup(int column, Term value) => Rows.Count <= RowsWorthIndexing ? Rows : (_indexes[column] ?? BuildIndex(column)).GetValueOrDefault(value);

    // A prepared authorizer's relations are shared between threads but no longer grow, so racing builders make equal indexes.
    private Dictionary<Term, List<Fact>> BuildIndex(int column)
    {
        var index = new Dictionary<Term, List<Fact>>();
        Rows.ForEach(fact => AddTo(index, fact, column));
        Volatile.Write(ref _indexes[column], index);
        return index;
    }

    private static void AddTo(Dictionary<Term, List<Fact>> index, Fact fact, int column) =>
        (CollectionsMarshal.GetValueRefOrAddDefault(index, fact.Terms[column], out _) ??= new List<Fact>(1)).Add(fact);
}
