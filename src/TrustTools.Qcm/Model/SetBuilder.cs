using TrustTools.Limits;

namespace TrustTools.Qcm.Model;

/// <summary>A union in the making, of finite and co-finite sets.</summary>
internal sealed class SetBuilder(WorkBudget budget)
{
    private const long StepsToKeepElement = 6;

    private readonly HashSet<Value> _members = [];
    private HashSet<Value>? _loose;
    private HashSet<Value>? _shapes;
    private bool _clearsOnlyShapesOfData;

    // The union of the co-finite sets.
    private SetValue? _cofinite;

    /// <summary>Whether the value is in it so far, as written.</summary>
    public bool Contains(Value value) => _members.Contains(value) || _cofinite?.Contains(value) == true;

    /// <param name="isLoose">Whether it stands for all its spellings.</param>
    public void Add(Value value, bool isLoose = false)
    {
        budget.Spend(StepsToKeepElement + value.Weight);
        _members.Add(value);
        if (isLoose && value.IsComparable)
        {
            _loose ??= [];
            _loose.Add(value);
        }
    }

    public void AddAll(SetValue set)
    {
        budget.Spend(set.Weight + (StepsToKeepElement * set.Listed.Count));
        if (set.IsCofinite)
        {
            budget.Spend(_cofinite?.Listed.Count ?? 0);
            _cofinite = _cofinite is null ? set : Listings.Common(_cofinite, set, isCofinite: true);
            return;
        }

        _members.UnionWith(set.Listed);
        if (set.Leeway is { } leeway)
        {
            _loose ??= [];
            _loose.UnionWith(leeway.Loose);
            ClearOnly(leeway.Shapes);
        }
    }

    /// <summary>Adds every value that has none of these shapes.</summary>
    public void ClearOnly(HashSet<Value>? shapes) => _shapes = Shape.FitBoth(_shapes, shapes);

    /// <summary>The same, for the shapes that its loose elements turn out to have.</summary>
    public void ClearOnlyShapesOfData() => _clearsOnlyShapesOfData = true;

    public SetValue Build()
    {
        if (_clearsOnlyShapesOfData)
        {
            ClearOnly(Shape.OfAll(_loose ?? []));
        }

        var finite = new SetValue(_members, leeway: Leeway.Of(_loose, _shapes));
        return _cofinite is null ? finite : Listings.Without(_cofinite, finite, isCofinite: true);
    }
}
