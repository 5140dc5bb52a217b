using System.Text;
using TrustTools.Formatting;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Formatting;

/// <summary>
/// Lays out unsigned assertions field by field. A signature covers white space too, so signed ones are copied.
/// </summary>
internal sealed class KeyNoteFormatter : SourceFormatter
{
    protected override string[] ReadContent(SourceText source) =>
        [
            string.Concat(source.Text.Where(c => !char.IsWhiteSpace(c) && c != '\uFEFF')),
            .. AssertionParser
                .ParseStrictly(new AssertionSource(source))
                .SelectMany(assertion =>
                    assertion.Signature is not null
                        ? [Original(source, assertion)]
                        : assertion
                            .Fields.Where(field => field.Name != FieldName.Comment)
                            .SelectMany(field => Tokens(source, field))
                            .Where(token => token.Role != TokenRole.Comment)
                            .Select(token => token.Text)
                            .Prepend(string.Join(' ', assertion.Fields.Select(field => field.Name)))
                ),
        ];

    protected override string Arrange(SourceText source)
    {
        var assertions = new AssertionSource(source);
        var text = assertions.Text.Text;

        // The two texts differ only where lines end in a lone CR, which must then be the line end throughout.
        var newLine = text == source.Text ? Layout.NewLineOf(text) : "\r";
        var output = new StringBuilder();
        var end = 0;
        foreach (var assertion in AssertionParser.ParseStrictly(assertions))
        {
            AppendGap(output, text[end..assertion.Span.Start], newLine, isLast: false);
            output.Append(
                assertion.Signature is null ? ArrangeUnsigned(source, assertion, newLine) : Original(source, assertion)
            );
            end = assertion.Span.End;
        }

        AppendGap(output, text[end..], newLine, isLast: true);
        return output.ToString();
    }

    private static string Original(SourceText source, Assertion assertion) =>
        source.Text[assertion.Span.Start..assertion.Span.End];

    private static List<Token> Tokens(SourceText source, Field field) =>
        new KeyNoteLexicon(field.Name).Tokenize(source.Text[field.ContentStart..field.End]);

    private static string ArrangeUnsigned(SourceText source, Assertion assertion, string newLine)
    {
        return KeepLines(assertion.Span.Start, assertion.Fields[0].Start)
            + string.Concat(
                assertion.Fields.Select(field =>
                    field.Name == FieldName.Comment
                        ? KeepLines(field.Start, field.End)
                        : source.Text[field.Start..field.ContentStart]
                            + new Layout(new KeyNoteLexicon(field.Name), newLine) { FollowsLabel = true }.Arrange(
                                Tokens(source, field)
                            )
                )
            );

        string KeepLines(int start, int end) =>
            string.Concat(
                assertion
                    .Source.Text.Text[start..end]
                    .TrimEnd('\uFEFF')
                    .Split('\n')
                    .Select(line => line.TrimEnd())
                    .Where(line => line.Length > 0)
                    .Select(line => line + newLine)
            );
    }

    /// <summary>
    /// The comments between assertions. The empty line after them stays, or they would become part of a signed text.
    /// </summary>
    private static void AppendGap(StringBuilder output, string gap, string newLine, bool isLast)
    {
        var owesEmptyLine = output.Length > 0;
        foreach (var line in gap.Split('\n').Select(line => line.TrimEnd()))
        {
            if (line.Length > 0)
            {
                output.Append(owesEmptyLine ? newLine : "").Append(line).Append(newLine);
            }

            owesEmptyLine = line.Length == 0 && output.Length > 0;
        }

        output.Append(owesEmptyLine && !isLast ? newLine : "");
    }
}
