using System.Text;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Declarations;

/// <summary>Text that stands between empty lines, with its line end.</summary>
internal readonly record struct Stanza(string Text, Encoding Encoding);

/// <summary>
/// Writes assertions out together with the declarations that stood elsewhere in their texts. Those get stanzas of their
/// own, which no signature covers.
/// </summary>
internal static class DeclaredText
{
    /// <summary>Each comes once: before the first assertion of its text if it stood there, or else last.</summary>
    public static List<Stanza> Stanzas(IReadOnlyList<Assertion> assertions)
    {
        var written = assertions.SelectMany(Inside).Select(LineOf).ToHashSet();
        var firstOfEachText = assertions.DistinctBy(assertion => assertion.Source).ToArray();
        var firsts = firstOfEachText.ToHashSet(ReferenceEqualityComparer.Instance);
        List<Stanza> stanzas = [];
        foreach (var assertion in assertions)
        {
            if (firsts.Contains(assertion))
            {
                AddComments(assertion, Outside(assertion).Where(comment => comment.Start < assertion.Span.Start));
            }

            stanzas.Add(new Stanza(assertion.Text, assertion.Source.Encoding));
        }

        foreach (var assertion in firstOfEachText)
        {
            AddComments(assertion, Outside(assertion));
        }

        return stanzas;

        void AddComments(Assertion from, IEnumerable<SourceSpan> comments)
        {
            var lines = string.Concat(comments.Select(LineOf).Where(written.Add));
            if (lines.Length > 0)
            {
                stanzas.Add(new Stanza(lines, from.Source.Encoding));
            }
        }
    }

    public static string Join(IEnumerable<Stanza> stanzas) => string.Join('\n', stanzas.Select(stanza => stanza.Text));

    /// <summary>The declarations that go with the assertion but are no part of it, as comment lines.</summary>
    public static string LinesOutside(Assertion assertion) => string.Concat(Outside(assertion).Select(LineOf));

    private static IEnumerable<SourceSpan> Outside(Assertion assertion) =>
        assertion.Source.Declarations.Shared.Where(comment => !IsWithin(assertion, comment));

    private static IEnumerable<SourceSpan> Inside(Assertion assertion) =>
        assertion.Source.Declarations.All.Count == 0
            ? []
            : new AssertionSource(new SourceText(assertion.Text)).Declarations.Shared;

    private static bool IsWithin(Assertion assertion, SourceSpan comment) =>
        comment.Start >= assertion.Span.Start && comment.Start < assertion.Span.End;

    private static string LineOf(SourceSpan comment) => $"# {comment.Text.TrimStart()}\n";
}
