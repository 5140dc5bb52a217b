using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Declarations;

internal enum CommentForm
{
    Remark,

    /// <summary>It is meant as a declaration, though it may not parse.</summary>
    Declaration,

    /// <summary>A declaration stands on a later line of it.</summary>
    Buried,

    /// <summary>It reads as a further line of a declaration, but lacks the marker.</summary>
    Unmarked,
}

/// <summary>The inside of a comment, and what it was found to be.</summary>
internal readonly record struct ClassifiedComment(SourceSpan Span, CommentForm Form);

/// <summary>
/// Tells declarations from remarks. A misspelt declaration must not pass for a remark and leave the policy unguarded,
/// so anything of that form counts. A remark such as "TrustTools: see the wiki" stays one.
/// </summary>
internal static partial class DeclarationForms
{
    /// <summary>How every spelling of the marker begins, for a quick search.</summary>
    public const string MarkerStart = "trust";

    private const string Space = @"(?>\s*)";
    private const string Lead = @"\A(?>[\s\p{Cf}/#*]*)";
    private const string AnyMarker = @"(?i:trust[\s_-]?t?ools?)";
    private const string AnyKeyword = "(?i:requests?|tokens?)";
    private const string Name = """(?>[\w:.-]+|"[^"]*")""";
    private const string TypeStart = """(?:"|-?\d+\s*\||(?i:string|int|float|date|bool|bytes|any))""";
    private const string TypedEntry = $@"{Name}{Space}\({Space}{TypeStart}";

    private const string ExactOpening = $@"trusttools:{Space}(?:request\b|token\b|\z)";
    private const string MarkerThenEntry = $@"(?i:trusttools){Space}:?{Space}(?:\w+:?\s+)?{Name}\({Space}{TypeStart}";
    private const string MisspeltEmptyLine = $@"{AnyMarker}{Space}:{Space}{AnyKeyword}{Space}\z";
    private const string MisspeltLine = $@"{AnyMarker}{Space}[:;=-]?{Space}{AnyKeyword}:?\s+(?:{Name}\(|{TypedEntry})";

    public static bool IsDeclaration(SourceSpan comment) => Opening().IsMatch(Inside(comment));

    public static CommentForm Classify(SourceSpan comment)
    {
        if (IsDeclaration(comment))
        {
            return CommentForm.Declaration;
        }

        var form = CommentForm.Remark;
        foreach (var line in Inside(comment).EnumerateLines())
        {
            if (Opening().IsMatch(line))
            {
                return CommentForm.Buried;
            }

            form = UnmarkedLine().IsMatch(line) ? CommentForm.Unmarked : form;
        }

        return form;
    }

    /// <summary>The offset of the marker, however it is spelt, in a comment that is a declaration.</summary>
    public static int FindMarker(SourceSpan comment) =>
        comment.Start + Inside(comment).IndexOf(MarkerStart, StringComparison.OrdinalIgnoreCase);

    private static ReadOnlySpan<char> Inside(SourceSpan comment) =>
        comment.Source.Text.AsSpan(comment.Start, comment.Length);

    [GeneratedRegex(
        $"{Lead}(?:{ExactOpening}|{MarkerThenEntry}|{MisspeltEmptyLine}|{MisspeltLine})",
        RegexOptions.CultureInvariant
    )]
    private static partial Regex Opening();

    [GeneratedRegex($@"{Lead}(?:{AnyKeyword}:?\s+|,{Space}){TypedEntry}", RegexOptions.CultureInvariant)]
    private static partial Regex UnmarkedLine();
}
