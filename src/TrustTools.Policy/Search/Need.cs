using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>What could ever come about, never less than what really can.</summary>
internal interface IOutlook
{
    /// <summary>The entity and every group that it could come to be in.</summary>
    IReadOnlySet<int> Above(int entity);

    /// <summary>Whether this grant or denial could come to be stated at or above its entities.</summary>
    bool MayInherit(Literal holds);
}

/// <summary>A family of effects that could help some literal to become true.</summary>
/// <param name="Terms">The entities that each position may have; null for any.</param>
/// <param name="Leads">For a new membership, whether its group leads anywhere useful.</param>
internal sealed record Need(
    bool IsMembership,
    bool IsPositive,
    IReadOnlySet<int>?[] Terms,
    Func<int, bool>? Leads = null
)
{
    /// <summary>
    /// Every effect on which the literal's truth can depend for the better. Leaving out the calls that have no such
    /// effect therefore keeps a sequence valid, which is why searching only the rest loses nothing.
    /// </summary>
    /// <param name="isAsserted">
    /// Whether the literal is a call's own effect, which needs only that nothing overrides it.
    /// </param>
    public static IEnumerable<Need> For(Literal literal, bool isAsserted, IOutlook outlook)
    {
        var atom = literal.Atom;
        if (atom.IsMembership)
        {
            var above = outlook.Above(atom.First);
            if (!literal.IsPositive)
            {
                return [new Need(true, false, [above, null])];
            }

            return isAsserted
                ? []
                : [new Need(true, true, [above, null], group => outlook.Above(group).Contains(atom.Second))];
        }

        var mayBeOverridden =
            atom.Relation == Relation.Holds && literal.IsPositive && outlook.MayInherit(literal.Negated);
        if (atom.Relation == Relation.True || (isAsserted && !mayBeOverridden))
        {
            return [];
        }

        IReadOnlySet<int>[] groups = [outlook.Above(atom.First), outlook.Above(atom.Second), outlook.Above(atom.Third)];
        return
        [
            new Need(false, literal.IsPositive, groups),
            .. isAsserted
                ? []
                : groups.Select(
                    (above, position) =>
                        new Need(true, true, [above, null], group =>
                            outlook.MayInherit(literal with { Atom = atom.With(position, group) })
                        )
                ),
            .. mayBeOverridden ? groups.Select(above => new Need(true, false, [above, null])) : [],
        ];
    }

    public bool HasFormOf(Literal effect) =>
        effect.IsPositive == IsPositive
        && effect.Atom.IsMembership == IsMembership
        && effect.Atom.Relation != Relation.True;

    public bool Admits(int position, int entity) => Terms[position]?.Contains(entity) ?? Leads?.Invoke(entity) ?? true;

    public bool IsMetBy(Literal effect) =>
        HasFormOf(effect) && Enumerable.Range(0, Terms.Length).All(position => Admits(position, effect.Atom[position]));
}
