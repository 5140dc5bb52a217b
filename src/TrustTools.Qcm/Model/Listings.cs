namespace TrustTools.Qcm.Model;

/// <summary>
/// The three ways to combine what two sets list, whether those are members or exclusions. Each keeps the
/// <see cref="Leeway"/> of what it keeps, so that negative data is read the same way after any amount of combining.
/// </summary>
internal static class Listings
{
    /// <summary>What either lists.</summary>
    public static SetValue Join(SetValue one, SetValue other, bool isCofinite)
    {
        HashSet<Value> listed = [.. one.Listed, .. other.Listed.Where(item => item.IsComparable)];
        HashSet<Value> loose = [.. one.Leeway?.Loose ?? [], .. other.Leeway?.Loose ?? []];
        var shapes = Shape.FitBoth(one.Leeway?.Shapes, other.Leeway?.Shapes);
        return new SetValue(listed, isCofinite, Leeway.Of(loose, shapes));
    }

    /// <summary>What both list.</summary>
    public static SetValue Common(SetValue one, SetValue other, bool isCofinite)
    {
        HashSet<Value> listed = [.. one.Listed.Where(other.Lists)];
        if (one.Leeway is null)
        {
            return new SetValue(listed, isCofinite);
        }

        listed.UnionWith(other.Listed.Where(one.Lists));
        if (other.Leeway is null)
        {
            return new SetValue(listed, isCofinite);
        }

        HashSet<Value> loose = [.. one.Leeway.Loose.Where(other.Leeway.Covers)];
        loose.UnionWith(other.Leeway.Loose.Where(one.Leeway.Covers));
        var shapes = Shape.FitEither(one.Leeway.Shapes, other.Leeway.Shapes);
        return new SetValue(listed, isCofinite, Leeway.Of(loose, shapes));
    }

    /// <summary>
    /// What the first lists and the second does not. An entry that goes takes its other spellings with it.
    /// </summary>
    public static SetValue Without(SetValue kept, SetValue removed, bool isCofinite)
    {
        HashSet<Value> listed = [.. kept.Listed.Where(item => item.IsComparable && !removed.Lists(item))];
        var leeway = kept.Leeway is { } old ? Leeway.Of([.. old.Loose.Where(listed.Contains)], old.Shapes) : null;
        return new SetValue(listed, isCofinite, leeway);
    }
}
