using TrustTools.Limits;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>In the order that makes a conjunction the least of its parts.</summary>
internal enum Answer
{
    False,
    Unknown,
    True,
}

/// <summary>A literal's value in a state, with what decided it.</summary>
/// <param name="Source">The stated literal that decided it; null when a path alone did, or nothing.</param>
/// <param name="Above">For each position looked at, the groups above its entity.</param>
internal sealed record Finding(Literal Literal, Answer Answer, Literal? Source, Reach[] Above)
{
    /// <summary>The memberships that carry the source, or the group, down to the literal's entities.</summary>
    public IEnumerable<Atom> Memberships
    {
        get
        {
            var atom = Literal.Atom;
            if (atom.IsMembership)
            {
                return Above[0].Contains(atom.Second) ? Above[0].PathUpTo(atom.Second) : [];
            }

            return Source is { } source
                ? Above.SelectMany((groups, position) => groups.PathUpTo(source.Atom[position]))
                : [];
        }
    }
}

/// <summary>A literal that was asserted and does not then hold, with the finding that contradicts it.</summary>
internal sealed record Clash(Stated Asserted, Finding Finding, State State);

/// <summary>The meaning of literals in a state, and of asserting them.</summary>
internal sealed class Evaluator(WorkBudget budget)
{
    private const long StepsPerWrite = 20;

    // Looking one atom up costs about as much as reading this many in a row.
    private const int StepsPerProbe = 4;

    public Reach Above(State state, int entity) => new(state, entity, Direction.Up, budget);

    public Finding Evaluate(State state, Literal literal) =>
        literal.Atom.Relation switch
        {
            Relation.Holds => EvaluateHolds(state, literal),
            Relation.Element or Relation.Contained => EvaluateMembership(state, literal),
            _ => Conclude(literal, Answer.True, null, []),
        };

    /// <summary>Whether a grant, or a denial, is stated at or above these three entities, whatever else is.</summary>
    public bool Inherits(State state, Literal holds) =>
        FindInherited(state, AboveEach(state, holds.Atom), holds.IsPositive) is not null;

    /// <summary>The first literal that is not true; null when all are.</summary>
    public Finding? FindUnmet(State state, Stated[] literals)
    {
        foreach (var stated in literals)
        {
            if (Evaluate(state, stated.Literal) is { Answer: not Answer.True } finding)
            {
                return finding;
            }
        }

        return null;
    }

    /// <summary>Writes the literals all at once; each must then be true.</summary>
    public (State State, Clash? Clash) Assert(State state, Stated[] literals)
    {
        budget.Spend(StepsPerWrite * literals.Length);
        state = literals.Aggregate(state, (written, fact) => written.Write(fact));
        return (state, FindClash(state, literals, mayHaveDenials: true));
    }

    public Clash? FindClash(State written, IEnumerable<Stated> asserted, bool mayHaveDenials)
    {
        foreach (var fact in asserted)
        {
            // Once stated, a membership and a denial are true; only the other two forms can be overridden.
            var canBeOverridden = fact.Atom.IsMembership ? !fact.IsPositive : fact.IsPositive && mayHaveDenials;
            if (fact.Atom.Relation != Relation.True && !written.States(fact.Literal))
            {
                return new Clash(fact, new Finding(fact.Literal, Answer.False, fact.Literal.Negated, []), written);
            }

            if (
                (canBeOverridden || fact.Atom.Relation == Relation.True)
                && Evaluate(written, fact.Literal) is { Answer: not Answer.True } finding
            )
            {
                return new Clash(fact, finding, written);
            }
        }

        return null;
    }

    private Finding EvaluateMembership(State state, Literal literal)
    {
        var atom = literal.Atom;
        Reach[] above = [Above(state, atom.First)];
        if (above[0].Contains(atom.Second))
        {
            return Conclude(literal, Answer.True, null, above);
        }

        // Without a path, only a stated negation makes a membership false.
        var negation = new Literal(atom, IsPositive: false);
        return state.States(negation)
            ? Conclude(literal, Answer.False, negation, above)
            : Conclude(literal, Answer.Unknown, null, above);
    }

    // A denial at or above the three entities beats every grant.
    private Finding EvaluateHolds(State state, Literal literal)
    {
        var above = AboveEach(state, literal.Atom);
        if (FindInherited(state, above, isPositive: false) is { } denial)
        {
            return Conclude(literal, Answer.False, denial, above);
        }

        if (FindInherited(state, above, isPositive: true) is { } grant)
        {
            return Conclude(literal, Answer.True, grant, above);
        }

        return Conclude(literal, Answer.Unknown, null, above);
    }

    // Negation swaps True and False, and leaves Unknown as it is.
    private static Finding Conclude(Literal literal, Answer ofAtom, Literal? source, Reach[] above)
    {
        var answer = ofAtom switch
        {
            Answer.True when !literal.IsPositive => Answer.False,
            Answer.False when !literal.IsPositive => Answer.True,
            _ => ofAtom,
        };
        return new Finding(literal, answer, source, above);
    }

    private Reach[] AboveEach(State state, Atom holds) =>
        [Above(state, holds.First), Above(state, holds.Second), Above(state, holds.Third)];

    // For each group of the subject, takes the shorter way: through what it holds, or through the rights and objects
    // above.
    private Literal? FindInherited(State state, Reach[] above, bool isPositive)
    {
        var rights = above[1];
        var objects = above[2];
        var probingCost = StepsPerProbe * (long)rights.Entities.Count * objects.Entities.Count;
        var objectBits = 0UL;
        foreach (var target in objects.Entities)
        {
            objectBits |= FactIndex.BitOf(target);
        }

        foreach (var subject in above[0].Entities)
        {
            if (!state.MayHold(subject, objectBits))
            {
                continue;
            }

            var held = state.CountAt(subject, Direction.Held);
            budget.Spend(1 + Math.Min(held, probingCost));
            if (held <= probingCost)
            {
                foreach (var literal in state.At(subject, Direction.Held))
                {
                    if (
                        literal.IsPositive == isPositive
                        && objects.Contains(literal.Atom.Third)
                        && rights.Contains(literal.Atom.Second)
                    )
                    {
                        return literal;
                    }
                }
            }
            else if (Probe(state, subject, rights, objects, isPositive) is { } literal)
            {
                return literal;
            }
        }

        return null;
    }

    private static Literal? Probe(State state, int subject, Reach rights, Reach objects, bool isPositive)
    {
        foreach (var right in rights.Entities)
        {
            foreach (var target in objects.Entities)
            {
                var literal = new Literal(new Atom(Relation.Holds, subject, right, target), isPositive);
                if (state.States(literal))
                {
                    return literal;
                }
            }
        }

        return null;
    }
}
