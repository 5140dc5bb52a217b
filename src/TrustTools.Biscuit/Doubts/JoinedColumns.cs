namespace TrustTools.Biscuit.Doubts;

/// <summary>
/// The column groups of an authorizer and a token's blocks, in families that share a column. Only the token's columns
/// are visited, so the size of the authorizer costs a request nothing.
/// </summary>
internal sealed class JoinedColumns
{
    private readonly DisjointSets _families = new();
    private readonly Dictionary<ColumnGroup, int> _nodes = [];
    private readonly Dictionary<Column, ColumnGroup> _firstInToken = [];
    private readonly Vocabulary _authorizer;
    private readonly ILookup<int, ColumnGroup> _members;

    public JoinedColumns(Vocabulary authorizer, IEnumerable<Vocabulary> blocks)
    {
        _authorizer = authorizer;
        foreach (var (column, group) in blocks.SelectMany(block => block.Groups))
        {
            _firstInToken.TryAdd(column, group);
            _families.Merge(NodeOf(group), NodeOf(FirstGroupOf(column)!));
        }

        _members = _nodes
            .OrderBy(node => node.Key.Block)
            .ToLookup(node => _families.RootOf(node.Value), node => node.Key);
    }

    /// <summary>The group that stands for the column's family, or null when no Datalog mentions the column.</summary>
    public ColumnGroup? FamilyOf(Column column) => FirstGroupOf(column) is { } group ? MembersOf(group).First() : null;

    /// <summary>The family of a group: the authorizer's groups, then those of each block.</summary>
    public IEnumerable<ColumnGroup> MembersOf(ColumnGroup group) =>
        _nodes.TryGetValue(group, out var node) ? _members[_families.RootOf(node)] : [group];

    private ColumnGroup? FirstGroupOf(Column column) =>
        _authorizer.Groups.GetValueOrDefault(column) ?? _firstInToken.GetValueOrDefault(column);

    private int NodeOf(ColumnGroup group)
    {
        if (!_nodes.TryGetValue(group, out var node))
        {
            node = _families.Add();
            _nodes.Add(group, node);
        }

        return node;
    }
}
