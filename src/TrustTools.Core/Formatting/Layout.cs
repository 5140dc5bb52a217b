using System.Text;

namespace TrustTools.Formatting;

/// <summary>Chooses the white space between tokens, keeping the author's line breaks.</summary>
internal sealed class Layout(Lexicon lexicon, string newLine)
{
    private const int IndentWidth = 4;

    /// <summary>The text follows a label on its first line, and neither an empty line nor code in column one may interrupt it.</summary>
    public bool FollowsLabel { get; init; }

    /// <summary>The last line decides, because formatting writes that one: a file with mixed line ends then settles at once.</summary>
    public static string NewLineOf(string text) =>
        text.LastIndexOf('\n') is > 0 and var at && text[at - 1] == '\r' ? "\r\n" : "\n";

    public string Arrange(List<Token> tokens)
    {
        var output = new StringBuilder();
        var (depth, nextCode, hasCode) = (0, -1, false);
        for (var i = 0; i < tokens.Count; i++)
        {
            var token = tokens[i];
            if (nextCode < i)
            {
                nextCode = tokens.FindIndex(i, later => later.Role != TokenRole.Comment) is >= 0 and var found
                    ? found
                    : tokens.Count;
            }

            depth -= token.Role == TokenRole.Close ? 1 : 0;
            var lineBreaks =
                i == 0 && !FollowsLabel
                    ? 0
                    : Math.Clamp(
                        token.LineBreaks,
                        token.StartsStatement && (hasCode || !FollowsLabel) ? 1 : 0,
                        FollowsLabel ? 1 : 2
                    );
            if (lineBreaks > 0)
            {
                // A comment lines up with the code it introduces.
                var level =
                    nextCode == tokens.Count ? 0
                    : FollowsLabel ? depth + 1
                    : tokens[nextCode].StartsStatement || token.Role == TokenRole.Close ? depth
                    : Math.Max(1, depth);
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
}
