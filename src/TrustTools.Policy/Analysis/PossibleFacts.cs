using TrustTools.Limits;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Analysis;

/// <summary>
/// Everything that might ever be stated. Nothing is retracted and a parameter stands for any entity of its kind,
/// so it errs only toward calling a precondition possible.
/// </summary>
internal sealed class PossibleFacts(List<Stated> initial, EntityTable entities, WorkBudget budget)
{
    private readonly ILookup<int, int> _initialGroups = initial
        .Where(fact => fact is { IsPositive: true, Atom.IsMembership: true })
        .ToLookup(fact => fact.Atom.First, fact => fact.Atom.Second);

    private readonly List<Pattern> _effects = [];

    /// <summary>The transformations that can never apply, each with a literal that stops it.</summary>
    public List<(Transformation Transformation, Stated Unmet)> FindBlocked(List<Transformation> waiting)
    {
        List<(Transformation Transformation, Stated Unmet)> blocked = [];
        for (var known = -1; known != _effects.Count; waiting = blocked.ConvertAll(entry => entry.Transformation))
        {
            known = _effects.Count;
            blocked = [];
            foreach (var transformation in waiting)
            {
                var sorts = transformation
                    .Parameters.Select((_, parameter) => transformation.SortsOf(parameter, entities))
                    .ToArray();
                var unmet = Array.FindIndex(transformation.Precondition, stated =>
                    !MayBeTrue(new Pattern(stated.Literal, sorts))
                );
                if (unmet >= 0)
                {
                    blocked.Add((transformation, transformation.Precondition[unmet]));
                }
                else
                {
                    _effects.AddRange(transformation.Effects.Select(effect => new Pattern(effect.Literal, sorts)));
                }
            }
        }

        return blocked;
    }

    private bool MayBeTrue(Pattern wanted)
    {
        var (atom, isPositive) = wanted.Literal;
        if (atom.Relation == Relation.True)
        {
            return isPositive;
        }

        if (isPositive && atom.Relation == Relation.Contained && (atom.First < 0 || atom.Second < 0))
        {
            // Every group contains itself.
            return true;
        }

        if (isPositive && atom.IsMembership && atom.First >= 0)
        {
            return Above(atom.First) is not { } groups
                || (atom.Second < 0 ? groups.Count > 1 : groups.Contains(atom.Second));
        }

        if (isPositive && atom.IsMembership)
        {
            return Facts(isPositive)
                .Any(fact =>
                    fact.Atom.Relation == Relation.Element
                    && (
                        fact.Atom.Second < 0 || atom.Second < 0
                            ? Overlap(fact, wanted, 0)
                            : Above(fact.Atom.Second)?.Contains(atom.Second) != false
                    )
                );
        }

        // A grant or denial is inherited from the groups above; a negated membership counts only as stated.
        var positions = Enumerable.Range(0, atom.Arity).ToArray();
        var sources = Array.ConvertAll(positions, position => atom[position] switch
            {
                < 0 => null,
                _ when atom.IsMembership => [atom[position]],
                _ => Above(atom[position]),
            });
        return Facts(isPositive)
            .Any(fact =>
                fact.Atom.Relation == atom.Relation
                && Array.TrueForAll(positions, position =>
                    sources[position] is not { } known
                    || (
                        fact.Atom[position] < 0
                            ? known.Any(entity => Fits(fact, position, entity))
                            : known.Contains(fact.Atom[position])
                    )
                )
            );
    }

    private IEnumerable<Pattern> Facts(bool isPositive)
    {
        budget.Spend(initial.Count + _effects.Count);
        return _effects
            .Concat(initial.Select(fact => new Pattern(fact.Literal, [])))
            .Where(fact => fact.Literal.IsPositive == isPositive);
    }

    /// <summary>The entity and the groups it might come to be in; null when that could be any group.</summary>
    private HashSet<int>? Above(int entity)
    {
        HashSet<int> found = [entity];
        for (var pending = new Queue<int>(found); pending.TryDequeue(out var member); )
        {
            budget.Spend(1 + _effects.Count);
            var joined = _effects.Where(effect =>
                effect.Literal is { IsPositive: true, Atom.IsMembership: true } && Fits(effect, 0, member)
            );
            foreach (var group in _initialGroups[member].Concat(joined.Select(effect => effect.Atom.Second)))
            {
                if (group < 0)
                {
                    return null;
                }

                if (found.Add(group))
                {
                    pending.Enqueue(group);
                }
            }
        }

        return found;
    }

    private bool Fits(Pattern pattern, int position, int entity) =>
        pattern.Atom[position] == entity
        || (pattern.Atom[position] < 0 && (SortsAt(pattern, position) & entities.SortOf(entity)) != 0);

    private bool Overlap(Pattern one, Pattern other, int position) =>
        (SortsAt(one, position) & SortsAt(other, position)) != 0;

    private Sort SortsAt(Pattern pattern, int position)
    {
        var term = pattern.Atom[position];
        return term < 0 ? pattern.ParameterSorts[~term] : entities.SortOf(term);
    }

    private readonly record struct Pattern(Literal Literal, Sort[] ParameterSorts)
    {
        public Atom Atom => Literal.Atom;
    }
}
