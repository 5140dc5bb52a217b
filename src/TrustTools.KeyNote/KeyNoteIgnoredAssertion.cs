using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote;

/// <summary>An assertion that was left out of an evaluation, and why.</summary>
public sealed class KeyNoteIgnoredAssertion
{
    internal KeyNoteIgnoredAssertion(Assertion assertion, bool isTrusted, string reason)
    {
        Assertion = assertion;
        IsTrusted = isTrusted;
        Reason = Display.Printable(reason);
        Path = assertion.Span.Source.Path;
        Line = assertion.Line;
    }

    internal KeyNoteIgnoredAssertion(TrustSyntaxException error, bool isTrusted)
    {
        IsTrusted = isTrusted;
        Reason = Display.Printable($"it is malformed: {Secrets.Mask(error.Problem)}");
        Path = error.Path;
        Line = error.Line;
    }

    public string Reason { get; }

    /// <summary>Null when the assertion could not be read.</summary>
    public string? Authorizer => Assertion?.FixedAuthorizer?.Name;

    /// <summary>Whether it came as policy, as against as a credential.</summary>
    public bool IsTrusted { get; }

    public string? Path { get; }

    public int Line { get; }

    internal Assertion? Assertion { get; }

    internal string Place => SourceText.Place(Path, Line);

    public override string ToString() => $"{Place}: {Reason}";
}
