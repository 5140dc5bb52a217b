using TrustTools.Declarations;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Declarations;

/// <summary>Reads what trusted policy declares.</summary>
internal static class KeyNoteDeclarations
{
    private static readonly DeclarationDialect Dialect = new(HasFacts: false, Enum.GetValues<DeclaredKind>());

    /// <summary>The declarations of all the inputs as one; null when they have none.</summary>
    public static Declaration? Read(IEnumerable<AssertionInput> policy)
    {
        HashSet<AssertionSource> seen = [];
        List<SourceSpan> comments = [];
        foreach (var (source, only) in policy)
        {
            var found = source.Declarations;
            if (found.All.Count == 0)
            {
                continue;
            }

            if (seen.Add(source))
            {
                comments.AddRange(found.Shared);
            }

            comments.AddRange(only is null ? found.All : found.OwnedBy(only));
        }

        return comments.Count == 0 ? null : Parse(comments.Distinct());
    }

    /// <summary>Null when there are no comments.</summary>
    public static Declaration? Parse(IEnumerable<SourceSpan> comments)
    {
        try
        {
            var declaration = DeclarationParser.Parse(comments, Dialect);
            if (declaration?.Request.FirstOrDefault(declared => IsReserved(declared.Name)) is { Span: { } reserved })
            {
                throw reserved.Error(
                    Declaration.ErrorId,
                    "a request cannot have a name that is empty or starts with '_'"
                );
            }

            return declaration;
        }
        catch (TrustSyntaxException error) when (Passphrases.AppearIn(error.Span.Source.Text))
        {
            // The error quotes its line, which can also hold a passphrase.
            var masked = Passphrases.MaskInPlace(error.Span.Source.Text);
            var problem = Passphrases.MaskValue(error.Problem);
            throw new TrustSyntaxException(Declaration.ErrorId, error.Span, problem, error.Hint, masked);
        }
    }

    /// <summary>Whether the name is KeyNote's own, so that no request supplies it.</summary>
    public static bool IsReserved(string name) => name is "" or ['_', ..];
}
