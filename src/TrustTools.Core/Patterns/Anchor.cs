namespace TrustTools.Patterns;

/// <summary>A condition on a position in the text, which consumes nothing.</summary>
internal enum Anchor
{
    TextStart,
    TextEnd,
    LineStart,
    LineEnd,

    /// <summary>After CR, LF or CRLF, but never between the two characters of CRLF.</summary>
    CrlfLineStart,

    /// <summary>Before CR, LF or CRLF, but never between the two characters of CRLF.</summary>
    CrlfLineEnd,
    WordBoundary,
    NotWordBoundary,
    WordStart,
    WordEnd,
    NoWordBefore,
    NoWordAfter,
}
