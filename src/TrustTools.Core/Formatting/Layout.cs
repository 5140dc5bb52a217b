using System.Text;

namespace TrustTools.Formatting;

/// <summary>Chooses the white space between tokens, keeping the author's line breaks.</summary>
internal sealed class Layout(Lexicon lexicon, string newLine)
{
    private const int IndentWidth = 4;

    /// <summary>
    /// The text follows a label on its first line, and neither an empty line nor code in column one may interrupt it.
    /// </summary>
    public bool FollowsLabel { get; init; }

    /// <summary>
    /// The last line decides, because formatting writes that one: a file with mixed line ends then settles at once.
    /// </summary>
    public static string NewLineOf(string text)
    {
        var at = text.LastIndexOf('\n');
        return at > 0 && text[at - 1] == '\r' ? "\r\n" : "\n";
    }

    public string Arrange(List<Token> tokens)
    {
        var output = new StringBuilder();
        var depth = 0;
        var nextCode = -1;
        var hasCode = false;
        for (var i = 0; i < tokens.Count; i++)
        {
            var token = tokens[i];
            if (nextCode < i)
            {
                var found = tokens.FindIndex(i, later => later.Role != TokenRole.Comment);
                nextCode = found >= 0 ? found : tokens.Count;
            }

            depth -= token.Role == TokenRole.Close ? 1 : 0;
            var fewestBreaks = token.StartsStatement && (hasCode || !FollowsLabel) ? 1 : 0;
            var mostBreaks = FollowsLabel ? 1 : 2;
            var lineBreaks = i == 0 && !FollowsLabel ? 0 : Math.Clamp(token.LineBreaks, fewestBreaks, mostBreaks);
            if (lineBreaks > 0)
            {
                // A comment lines up with the code it introduces.
                var level = nextCode == tokens.Count ? 0 : IndentLevel(token, tokens[nextCode], depth);
                output.Append(newLine).Append(lineBreaks > 1 ? newLine : "").Append(' ', level * IndentWidth);
            }
            else if (i == 0 ? FollowsLabel : lexicon.HasSpaceBetween(tokens[i - 1], token))
            {
                output.Append(' ');
            }

            output.Append(token.Text);
            depth += token.Role == TokenRole.Open ? 1 : 0;
            hasCode |= token.Role != TokenRole.Comment;
        }

        return output.Append(tokens.Count > 0 || FollowsLabel ? newLine : "").ToString();
    }

    private int IndentLevel(Token token, Token nextCode, int depth)
    {
        if (FollowsLabel)
        {
            return depth + 1;
        }

        // A line that continues a statement is indented even outside any bracket.
        return nextCode.StartsStatement || token.Role == TokenRole.Close ? depth : Math.Max(1, depth);
    }
}
