using System.Text.Json;

namespace TrustTools.Text;

/// <summary>Parses JSON that people edit or paste: keys, key sets and data files.</summary>
internal static class JsonText
{
    /// <param name="fail">Makes the error from a phrase that gives a position and never an excerpt, which could be a secret.</param>
    public static JsonDocument Parse(string text, Func<string, TrustException> fail, int maxDepth = 64)
    {
        try
        {
            return JsonDocument.Parse(
                WithPlainSpacing(text),
                new JsonDocumentOptions
                {
                    MaxDepth = maxDepth,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }
            );
        }
        catch (JsonException error)
        {
            var number = (int)(error.LineNumber ?? 0);
            var line = text.Split('\n', number + 2).ElementAtOrDefault(number);
            throw fail(
                error.Message.Contains("depth of")
                    ? $"nested deeper than the limit of {maxDepth} levels."
                    : $"not valid JSON at line {number + 1}, column {error.BytePositionInLine + 1}.{PastedText.Remark(line)}"
            );
        }
        catch (ArgumentException)
        {
            throw fail("not valid Unicode.");
        }
    }

    // Text copied from a web page is indented with non-breaking spaces. Inside a string they are content.
    private static string WithPlainSpacing(string text) =>
        System.Text.Ascii.IsValid(text) ? text : string.Create(text.Length, text, static (plain, text) =>
            {
                var (inString, isEscaped) = (false, false);
                for (var i = 0; i < text.Length; i++)
                {
                    var c = text[i];
                    plain[i] =
                        !inString && !char.IsAscii(c) && (char.IsWhiteSpace(c) || PastedText.IsInvisible(c)) ? ' ' : c;
                    (inString, isEscaped) = (
                        c != '\n' && inString != (c == '"' && !isEscaped),
                        c == '\\' && !isEscaped
                    );
                }
            });
}
