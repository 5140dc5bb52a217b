using System.Text.RegularExpressions;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Signatures;

/// <summary>
/// Keeps a pasted space, such as a no-break one, from being signed between tokens. TrustTools reads it as a space, but
/// libkeynote refuses the assertion, and once it is signed nobody can correct it.
/// </summary>
internal static partial class OddSpaces
{
    public static void Refuse(Assertion assertion)
    {
        var source = assertion.Span.Source;
        var code = assertion.Fields.Where(field => field.Name is not (FieldName.Comment or FieldName.Signature));
        foreach (var field in code)
        {
            var pieces = Piece().Matches(source.Text[field.ContentStart..field.End]);
            if (pieces.FirstOrDefault(piece => piece.Groups["space"].Success) is { } odd)
            {
                throw new TrustSyntaxException(
                    KeyNoteScanner.ErrorId,
                    new SourceSpan(source, field.ContentStart + odd.Index, 1),
                    "this is not signed, because libkeynote would refuse it",
                    PastedText.Remedy(odd.Value[0]),
                    assertion.Source.Masked
                );
            }
        }
    }

    // Strings and comments are matched only to be skipped.
    [GeneratedRegex(
        """
            "(?>[^"\\]+|\\.)*"|#[^\n]*|(?<space>[\p{Z}-[ ]])
            """,
        RegexOptions.Singleline
    )]
    private static partial Regex Piece();
}
