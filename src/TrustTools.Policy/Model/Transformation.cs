using TrustTools.Text;

namespace TrustTools.Policy.Model;

internal sealed record Transformation(
    string Name,
    string[] Parameters,
    Stated[] Effects,
    Stated[] Precondition,
    SourceSpan Span
)
{
    public IEnumerable<Literal> Literals => Effects.Concat(Precondition).Select(stated => stated.Literal);

    /// <summary>
    /// The sorts that a parameter can take in every position where it stands; none when they conflict.
    /// </summary>
    public Sort SortsOf(int parameter, EntityTable entities)
    {
        var sorts = Sort.Singles | Sort.Groups;
        foreach (var atom in Literals.Select(literal => literal.Atom))
        {
            foreach (var position in Enumerable.Range(0, atom.Arity).Where(position => atom[position] == ~parameter))
            {
                sorts &= atom.Admits(position);
                if (atom.IsMembership && atom[1 - position] >= 0)
                {
                    // A member and its group are of one family.
                    sorts &= entities.SortOf(atom[1 - position]).Family();
                }
            }
        }

        return sorts;
    }
}

/// <summary>A transformation with its arguments.</summary>
internal sealed class Call(Transformation transformation, int[] arguments) : IEquatable<Call>
{
    public Transformation Transformation { get; } = transformation;

    public int[] Arguments { get; } = arguments;

    public Stated[] Effects { get; } = Substitute(transformation.Effects, arguments);

    public Stated[] Precondition { get; } = Substitute(transformation.Precondition, arguments);

    /// <summary>A literal that the arguments make ill-sorted, whether or not the precondition would hold.</summary>
    public Stated? FindMisfit(EntityTable entities) =>
        Effects
            .Concat(Precondition)
            .Where(stated => stated.Atom.FindMisfit(entities) is not null)
            .Cast<Stated?>()
            .FirstOrDefault();

    public string Spell(EntityTable entities) =>
        $"{Transformation.Name}({string.Join(", ", Arguments.Select(entities.Spell))})";

    public bool Equals(Call? other) =>
        ReferenceEquals(Transformation, other?.Transformation) && Arguments.AsSpan().SequenceEqual(other!.Arguments);

    public override bool Equals(object? obj) => Equals(obj as Call);

    public override int GetHashCode() => Arguments.Aggregate(Transformation.Span.Start, HashCode.Combine);

    private static Stated[] Substitute(Stated[] literals, int[] arguments) =>
        Array.ConvertAll(literals, stated => stated with { Literal = stated.Literal.Substitute(arguments) });
}

/// <summary>
/// A call as written. It is checked only when its query runs, so that one bad query in a file does not void the policy.
/// </summary>
internal sealed record CallSyntax(string Name, int[] Arguments, SourceSpan Span);

internal sealed record Query(Stated[] Goal, CallSyntax[] After, SourceSpan Span)
{
    public string OnOneLine =>
        string.Join(
            ' ',
            Span.Text.Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        );
}
