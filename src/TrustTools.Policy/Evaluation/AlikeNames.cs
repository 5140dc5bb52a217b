using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>
/// The entities of a policy that are probably one under two spellings. Only a name from a directory row raises that
/// doubt: among themselves, the names of a policy's text mean exactly what they say.
/// </summary>
internal sealed class AlikeNames
{
    private readonly EntityTable _entities;
    private readonly IReadOnlySet<int> _fromRows;
    private readonly Lazy<ILookup<string, int>> _byLikeness;
    private readonly Dictionary<int, int> _representatives = [];

    public AlikeNames(EntityTable entities, IReadOnlySet<int> fromRows, FactIndex facts)
    {
        _entities = entities;
        _fromRows = fromRows;
        _byLikeness = new(GroupByLikeness);
        if (fromRows.Count == 0)
        {
            return;
        }

        // Few queries bring names of their own, so this grouping is not kept for them.
        foreach (var alike in GroupByLikeness().Where(alike => alike.Skip(1).Any() && alike.Any(fromRows.Contains)))
        {
            Join([.. alike], facts);
        }
    }

    /// <summary>For each entity that has a look-alike, the one that stands for both.</summary>
    public IReadOnlyDictionary<int, int> Representatives => _representatives;

    /// <summary>The policy's entity that a name first seen in a query resembles, if any.</summary>
    public int? Find(string likeness, Sort sort) =>
        _byLikeness
            .Value[likeness]
            .Where(entity => _entities.SortOf(entity) == sort || _fromRows.Contains(entity))
            .OrderBy(entity => _entities.SortOf(entity) != sort)
            .Select(entity => (int?)_representatives.GetValueOrDefault(entity, entity))
            .FirstOrDefault();

    private ILookup<string, int> GroupByLikeness() => Enumerable.Range(0, _entities.Count).ToLookup(_entities.Likeness);

    // A row's name that no group has is taken for a single, so a misspelt group turns up as one. A single that is
    // a member of its namesake, as the user admin is of the group Admin, is no such slip.
    private void Join(int[] alike, FactIndex facts)
    {
        var groups = Array.FindAll(alike, entity => _entities.SortOf(entity).IsGroup());
        var singles = alike.Except(groups).ToArray();
        var memberships = singles.SelectMany(single => facts.At(single, Direction.Up));
        if (memberships.Any(membership => membership.IsPositive && groups.Contains(membership.Atom.Second)))
        {
            Join(groups);
            Join(singles);
        }
        else
        {
            Join([.. groups, .. singles]);
        }
    }

    private void Join(int[] alike)
    {
        if (!alike.Any(_fromRows.Contains))
        {
            return;
        }

        foreach (var entity in alike.Skip(1))
        {
            _representatives[entity] = alike[0];
        }
    }
}
