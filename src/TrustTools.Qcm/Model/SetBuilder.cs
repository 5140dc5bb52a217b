using TrustTools.Limits;

namespace TrustTools.Qcm.Model;

/// <summary>A union in the making, of finite and co-finite sets.</summary>
internal sealed class SetBuilder(WorkBudget budget)
{
    private readonly HashSet<Value> _members = [];
    private HashSet<Value>? _excluded;

    public bool Contains(Value value) => _members.Contains(value) || _excluded?.Contains(value) == false;

    public void Add(Value value)
    {
        budget.Spend(6 + value.Weight);
        _members.Add(value);
    }

    public void AddAll(SetValue set)
    {
        budget.Spend(set.Weight + (6L * set.Listed.Count) + (set.IsCofinite ? _excluded?.Count ?? 0 : 0));
        if (set.IsCofinite)
        {
            (_excluded ??= [.. set.Listed]).IntersectWith(set.Listed);
        }
        else
        {
            _members.UnionWith(set.Listed);
        }
    }

    public SetValue Build() => _excluded is null ? new SetValue(_members) : new SetValue([.. _excluded.Except(_members)], isCofinite: true);
}
