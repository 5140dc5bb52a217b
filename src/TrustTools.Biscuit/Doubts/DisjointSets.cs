namespace TrustTools.Biscuit.Doubts;

/// <summary>Numbered items in sets that can be merged. One item, the root, stands for each set.</summary>
internal sealed class DisjointSets
{
    private readonly List<int> _parents = [];

    /// <summary>A new item, in a set of its own.</summary>
    public int Add()
    {
        _parents.Add(_parents.Count);
        return _parents.Count - 1;
    }

    public void Merge(int first, int second) => _parents[RootOf(first)] = RootOf(second);

    public int RootOf(int item)
    {
        while (_parents[item] != item)
        {
            // Halving the path keeps later searches short.
            _parents[item] = _parents[_parents[item]];
            item = _parents[item];
        }

        return item;
    }
}
