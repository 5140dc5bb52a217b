using System.Text.RegularExpressions;

namespace TrustTools.Formatting;

/// <summary>A language's tokens and spacing. Whatever must not gain or lose white space inside is one token.</summary>
internal abstract class Lexicon
{
    protected const RegexOptions Options =
        RegexOptions.CultureInvariant
        | RegexOptions.Singleline
        | RegexOptions.ExplicitCapture
        | RegexOptions.IgnorePatternWhitespace;
    protected const string QuotedString = """ "(?>[^"\\]+|\\.)*" """;
    protected const string BlockComment = @"(?>/\*.*?\*/)";
    protected const string SlashComment = @"(?>//[^\r\n]*|" + BlockComment + ")";
    protected const string Punctuation = @"(?<Open>[(\[{]) | (?<Close>[)\]}]) | (?<Separator>[,;])";

    private static readonly (TokenRole Role, string Group)[] Groups =
    [
        .. Enum.GetValues<TokenRole>().Select(role => (role, role.ToString())),
    ];

    protected virtual bool PadsBraces => true;

    /// <summary>Never fails: finding mistakes is left to the language's parser.</summary>
    public List<Token> Tokenize(string text)
    {
        List<Token> tokens = [],
            statement = [];
        var lineBreaks = 0;
        var depth = 0;
        for (var at = 0; at < text.Length; )
        {
            if (char.IsWhiteSpace(text[at]) || text[at] == '\uFEFF')
            {
                lineBreaks += text[at] == '\n' || (text[at] == '\r' && text.AsSpan(at) is not [_, '\n', ..]) ? 1 : 0;
                at++;
                continue;
            }

            var (length, role) = Read(text, at, statement);
            var token = new Token(
                text.AsSpan(at, length).TrimEnd().ToString(),
                role,
                lineBreaks,
                StartsStatement: false
            );
            if (role != TokenRole.Comment)
            {
                if (statement.Count == 0 || (depth == 0 && StartsStatement(statement[^1], token)))
                {
                    token = token with { StartsStatement = true };
                    statement.Clear();
                }

                depth += role switch
                {
                    TokenRole.Open => 1,
                    TokenRole.Close => -1,
                    _ => 0,
                };
                statement.Add(token);
            }

            tokens.Add(token);
            at = at + length;
            lineBreaks = 0;
        }

        return tokens;
    }

    public virtual bool HasSpaceBetween(Token left, Token right) =>
        (left, right) switch
        {
            (_, { Role: TokenRole.Comment }) => true,
            ({ Text: "{" }, { Text: "}" }) => false,
            ({ Text: "{" }, _) or (_, { Text: "}" }) => PadsBraces,
            (_, { Role: TokenRole.Close or TokenRole.Separator or TokenRole.Joiner }) => false,
            ({ Role: TokenRole.Open or TokenRole.Prefix or TokenRole.Joiner }, _) => false,
            ({ Role: TokenRole.Operand }, { Text: "(" }) => false,
            _ => true,
        };

    /// <summary>
    /// The token that a pattern finds at an offset, in a group named after its role; failing that, one character.
    /// </summary>
    protected static (int Length, TokenRole Role) Match(Regex pattern, string text, int offset) =>
        pattern.Match(text, offset) is { Success: true } match
            ? (match.Length, Array.Find(Groups, entry => match.Groups[entry.Group].Success).Role)
            : (1, TokenRole.Infix);

    /// <param name="statement">The tokens of the latest statement so far, without comments.</param>
    protected abstract (int Length, TokenRole Role) Read(string text, int offset, List<Token> statement);

    /// <summary>Asked only outside brackets.</summary>
    protected virtual bool StartsStatement(Token previous, Token next) => previous.Text == ";";
}
