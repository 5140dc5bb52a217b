using TrustTools.Text;

namespace TrustTools.Policy.Model;

internal enum Relation : byte
{
    Holds,
    Element,
    Contained,
    True,
}

/// <summary>
/// A relation over terms. A term is an entity's number or, inside a transformation, the complement of a parameter's
/// index. Unused terms are zero.
/// </summary>
internal readonly record struct Atom(Relation Relation, int First, int Second, int Third = 0)
{
    public bool IsMembership => Relation is Relation.Element or Relation.Contained;

    public int Arity =>
        Relation switch
        {
            Relation.Holds => 3,
            Relation.Element or Relation.Contained => 2,
            _ => 0,
        };

    public int this[int position] =>
        position switch
        {
            0 => First,
            1 => Second,
            _ => Third,
        };

    public Atom With(int position, int term) =>
        position switch
        {
            0 => this with { First = term },
            1 => this with { Second = term },
            _ => this with { Third = term },
        };

    public Sort Admits(int position) =>
        Relation switch
        {
            Relation.Holds => Sorts.AtPosition(position),
            Relation.Element when position == 0 => Sort.Singles,
            _ => Sort.Groups,
        };

    /// <summary>
    /// The first entity that is of the wrong sort for its position, with the sorts that would fit. Parameters always
    /// fit.
    /// </summary>
    public (int Position, Sort Expected)? FindMisfit(EntityTable entities)
    {
        for (var position = 0; position < Arity; position++)
        {
            var expected = Admits(position);
            if (IsMembership && position == 1 && First >= 0)
            {
                // A group is of the same family as its member.
                expected &= entities.SortOf(First).Family();
            }

            if (this[position] >= 0 && (entities.SortOf(this[position]) & expected) == 0)
            {
                return (position, expected);
            }
        }

        return null;
    }

    public override int GetHashCode() => HashCode.Combine(Relation, First, Second, Third);
}

/// <summary>An atom or its negation. The constant false is the negation of true.</summary>
internal readonly record struct Literal(Atom Atom, bool IsPositive)
{
    public Literal Negated => new(Atom, !IsPositive);

    public Literal Substitute(int[] arguments) =>
        this with
        {
            Atom = new Atom(
                Atom.Relation,
                Resolve(Atom.First, arguments),
                Resolve(Atom.Second, arguments),
                Resolve(Atom.Third, arguments)
            ),
        };

    public string Spell(EntityTable entities, IReadOnlyList<string>? parameters = null)
    {
        var atom = Atom;
        var terms = string.Join(
            ", ",
            Enumerable.Range(0, atom.Arity).Select(i => atom[i] >= 0 ? entities.Spell(atom[i]) : parameters![~atom[i]])
        );
        var sign = IsPositive ? "" : "!";
        return atom.Relation switch
        {
            Relation.True => IsPositive ? "true" : "false",
            Relation.Holds => $"{sign}holds({terms})",
            Relation.Element => $"{sign}elt({terms})",
            _ => $"{sign}cont({terms})",
        };
    }

    private static int Resolve(int term, int[] arguments) => term >= 0 ? term : arguments[~term];
}

/// <summary>
/// A literal that a policy or a step states, with where it was written. A struct, since a policy can hold millions.
/// </summary>
/// <param name="Span">Null for one that came from an object.</param>
internal readonly record struct Stated(Literal Literal, SourceSpan? Span)
{
    public Atom Atom => Literal.Atom;

    public bool IsPositive => Literal.IsPositive;

    public string Describe(EntityTable entities) =>
        Literal.Spell(entities) + (Span is { } span ? $" ({SourceText.Place(span.Source.Path, span.Line)})" : "");
}
