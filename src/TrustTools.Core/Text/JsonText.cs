using System.Text.Json;

namespace TrustTools.Text;

/// <summary>Parses JSON that people edit or paste: keys, key sets and data files.</summary>
internal static class JsonText
{
    /// <param name="fail">
    /// Makes the error from a phrase that gives a position and never an excerpt, which could be a secret.
    /// </param>
    public static JsonDocument Parse(string text, Func<string, TrustException> fail, int maxDepth = 64)
    {
        var plain = WithPlainSpacing(text);
        var options = new JsonDocumentOptions
        {
            MaxDepth = maxDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            return JsonDocument.Parse(plain, options);
        }
        catch (JsonException error)
        {
            if (IsTooDeep(plain, options))
            {
                throw fail($"nested deeper than the limit of {maxDepth} levels.");
            }

            var number = (int)(error.LineNumber ?? 0);
            var line = text.Split('\n', number + 2).ElementAtOrDefault(number);
            throw fail(
                $"not valid JSON at line {number + 1}, column {error.BytePositionInLine + 1}.{PastedText.Remark(line)}"
            );
        }
        catch (ArgumentException)
        {
            throw fail("not valid Unicode.");
        }
    }

    /// <summary>
    /// Whether depth is the text's first fault. The parser throws the same exception for every fault.
    /// </summary>
    private static bool IsTooDeep(string text, JsonDocumentOptions options)
    {
        var oneDeeper = new JsonReaderOptions
        {
            MaxDepth = options.MaxDepth + 1,
            AllowTrailingCommas = options.AllowTrailingCommas,
            CommentHandling = options.CommentHandling,
        };
        var reader = new Utf8JsonReader(System.Text.Encoding.UTF8.GetBytes(text), oneDeeper);
        try
        {
            while (reader.Read())
            {
                var opens = reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;
                if (opens && reader.CurrentDepth == options.MaxDepth)
                {
                    return true;
                }
            }
        }
        catch (JsonException)
        {
            // Another fault comes first.
        }

        return false;
    }

    // Text copied from a web page is indented with non-breaking spaces. Inside a string they are content.
    private static string WithPlainSpacing(string text) =>
        System.Text.Ascii.IsValid(text) ? text : string.Create(text.Length, text, static (plain, text) =>
            {
                var inString = false;
                var isEscaped = false;
                for (var i = 0; i < text.Length; i++)
                {
                    var c = text[i];
                    plain[i] =
                        !inString && !char.IsAscii(c) && (char.IsWhiteSpace(c) || PastedText.IsInvisible(c)) ? ' ' : c;
                    var isQuote = c == '"' && !isEscaped;
                    inString = c != '\n' && inString != isQuote;
                    isEscaped = c == '\\' && !isEscaped;
                }
            });
}
