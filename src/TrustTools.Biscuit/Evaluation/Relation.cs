using System.Runtime.InteropServices;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// The facts of one name and arity in order of arrival, with a hash index on each column that a join asks for.
/// </summary>
internal sealed class Relation(int arity)
{
    private const int RowsWorthIndexing = 8;

    private readonly HashSet<Fact> _distinct = new(Fact.SameContentAndOrigins);
    private readonly Dictionary<Term, FactList>?[] _indexes = new Dictionary<Term, FactList>?[arity];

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

    /// <summary>Rows that include every one with this value in this column.</summary>
    public FactList Lookup(int column, Term value) =>
        Rows.Count <= RowsWorthIndexing
            ? new FactList(Rows)
            : (_indexes[column] ?? BuildIndex(column)).GetValueOrDefault(value);

    // A prepared authorizer's relations are shared between threads but no longer grow, so racing builders make equal
    // indexes.
    private Dictionary<Term, FactList> BuildIndex(int column)
    {
        var index = new Dictionary<Term, FactList>();
        foreach (var fact in Rows)
        {
            AddTo(index, fact, column);
        }

        Volatile.Write(ref _indexes[column], index);
        return index;
    }

    private static void AddTo(Dictionary<Term, FactList> index, Fact fact, int column) =>
        CollectionsMarshal.GetValueRefOrAddDefault(index, fact.Terms[column], out _).Add(fact);
}

/// <summary>Facts in order of arrival. Most entries of an index hold one, which takes no list.</summary>
internal struct FactList(List<Fact>? facts)
{
    private object? _content = facts;

    public readonly int Count => _content is Fact ? 1 : ((List<Fact>?)_content)?.Count ?? 0;

    public readonly Fact this[int index] => _content as Fact ?? ((List<Fact>)_content!)[index];

    public void Add(Fact fact)
    {
        if (_content is List<Fact> list)
        {
            list.Add(fact);
        }
        else
        {
            _content = _content is Fact first ? new List<Fact> { first, fact } : fact;
        }
    }
}
