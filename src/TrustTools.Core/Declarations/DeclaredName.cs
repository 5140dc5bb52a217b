using TrustTools.Text;

namespace TrustTools.Declarations;

/// <summary>Who supplies a declared name.</summary>
internal enum Supplier
{
    Request,
    Token,
}

internal enum Occurrence
{
    ExactlyOne,
    AtMostOne,
    AnyNumber,
}

/// <summary>One entry of a declaration, such as <c>port(integer)?</c>.</summary>
/// <param name="Span">Where it is declared; null when it is implied or inferred.</param>
internal sealed record DeclaredName(
    Supplier Supplier,
    string Name,
    DeclaredType[] Terms,
    Occurrence Occurrence,
    SourceSpan? Span = null
)
{
    /// <summary>What is wrong with having this many, worded to follow "has"; null when nothing is.</summary>
    public string? FindMiscount(int count) =>
        (Occurrence, count) switch
        {
            (Occurrence.ExactlyOne, 0) => $"no {Name}, but must have one",
            (Occurrence.ExactlyOne, > 1) => $"{Display.Number(count)} values of {Name}, but must have one",
            (Occurrence.AtMostOne, > 1) => $"{Display.Number(count)} values of {Name}, but may have one at most",
            _ => null,
        };

    /// <summary>
    /// Whether the text is a blank cell or field that stands for no value, since it can be none of this type.
    /// </summary>
    public bool IsLeftBlank(string text) =>
        Occurrence != Occurrence.ExactlyOne
        && Terms is [var only]
        && string.IsNullOrWhiteSpace(text)
        && only.Read(text) is null;

    public override string ToString()
    {
        var name = Name.All(DeclarationScanner.IsNameCharacter) ? Name : DeclaredType.Quote(Name);
        var mark = Occurrence switch
        {
            Occurrence.AtMostOne => "?",
            Occurrence.AnyNumber => "*",
            _ => "",
        };
        return $"{name}({string.Join(", ", Terms.Select(term => term.ToString()))}){mark}";
    }
}
