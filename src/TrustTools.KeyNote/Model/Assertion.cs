using TrustTools.Decisions;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Model;

internal enum FieldName
{
    KeyNoteVersion,
    LocalConstants,
    Authorizer,
    Licensees,
    Conditions,
    Comment,
    Signature,
}

/// <summary>
/// A field's offsets in its source: the label, the content after the colon, and the start of whatever follows.
/// </summary>
internal readonly record struct Field(FieldName Name, int Start, int ContentStart, int End);

/// <summary>A parsed assertion, which keeps its place in the text that was signed.</summary>
internal sealed record Assertion(
    AssertionSource Source,
    SourceSpan Span,
    Field[] Fields,
    IReadOnlyDictionary<string, string> Constants,
    Expression Authorizer
)
{
    /// <summary>Null when the field is absent, which licenses anyone.</summary>
    public Licensees? Licensees { get; init; }

    /// <summary>Null when the field is absent, which gives the highest value.</summary>
    public Clause[]? Conditions { get; init; }

    /// <summary>The algorithm name and encoded signature; null when the field is absent or empty.</summary>
    public string? Signature { get; init; }

    /// <summary>The authorizer, unless it depends on the query's attributes.</summary>
    public Principal? FixedAuthorizer { get; init; }

    /// <summary>The principal of each mention, or null for one that depends on the query's attributes.</summary>
    public Principal?[] FixedLicensees { get; init; } = [];

    public bool DependsOnAttributes => FixedAuthorizer is null || Array.IndexOf(FixedLicensees, null) >= 0;

    /// <summary>Where the signed text ends.</summary>
    public int BodyEnd => Fields[^1].Name == FieldName.Signature ? Fields[^1].Start : Span.End;

    public int Line => Span.Source.Locate(Fields[0].Start).Line;

    public string Place => SourceText.Place(Span.Source.Path, Line);

    /// <summary>Its exact text, with a line end.</summary>
    public string Text => Span.Source.Text[Span.End - 1] == '\n' ? Span.Text : Span.Text + "\n";

    public SourceSpan? Content(FieldName name)
    {
        var at = Array.FindIndex(Fields, field => field.Name == name);
        return at < 0
            ? null
            : new SourceSpan(Span.Source, Fields[at].ContentStart, Fields[at].End - Fields[at].ContentStart);
    }

    public static TrustLocation Locate(SourceSpan span, string note) => new(span, note, Quote(span));

    /// <summary>The Licensees field or, without one, the Authorizer field.</summary>
    public TrustLocation LocateLicensees(string note) =>
        Locate(Content(FieldName.Licensees) ?? Content(FieldName.Authorizer)!.Value, note);

    /// <summary>A stretch of the assertion on one line, with secrets masked.</summary>
    public static string Quote(SourceSpan span) =>
        string.Join(
            ' ',
            Passphrases
                .MaskSource(span.Text)
                .Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        );
}
