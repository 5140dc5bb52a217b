using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote;

/// <summary>
/// A policy or credential. Its properties mask passphrases; only <see cref="ToString"/> gives the exact text.
/// </summary>
public sealed class KeyNoteAssertion
{
    internal KeyNoteAssertion(Assertion model) => Model = model;

    /// <summary>
    /// The principal, with a key in its canonical form; the field's text when it depends on attributes.
    /// </summary>
    public string Authorizer => Model.FixedAuthorizer?.Name ?? FieldText(FieldName.Authorizer)!;

    /// <summary>The field's text; null when it is absent, which licenses anyone.</summary>
    public string? Licensees => FieldText(FieldName.Licensees);

    public string? Conditions => FieldText(FieldName.Conditions);

    public string? Comment => FieldText(FieldName.Comment);

    /// <summary>The algorithm name and encoded signature, unchecked; null when it is unsigned.</summary>
    public string? Signature => Model.Signature;

    public string? Path => Model.Span.Source.Path;

    public int Line => Model.Line;

    internal Assertion Model { get; }

    /// <summary>Its text, and the declarations that stood elsewhere in the text that it was taken from.</summary>
    public override string ToString() => DeclaredText.Join(DeclaredText.Stanzas([Model]));

    private string? FieldText(FieldName name) =>
        Model.Content(name) is { } span ? Passphrases.MaskSource(span.Text).Trim() : null;
}
