using System.Text.RegularExpressions;
using TrustTools.Formatting;

namespace TrustTools.Policy.Formatting;

internal sealed partial class PolicyLexicon : Lexicon
{
    protected override (int Length, TokenRole Role) Read(string text, int offset, List<Token> statement) =>
        Match(Tokens(), text, offset);

    // The semicolon is optional, so the keyword is what marks a statement.
    protected override bool StartsStatement(Token previous, Token next) => next.Text is "initially" or "trans" or "is";

    [GeneratedRegex(
        $@"\G((?<Comment>{BlockComment}) | {Punctuation} | (?<Prefix>!) | "
            + @"(?<Infix>&& | (initially|trans|causes|if|is|after)(?![\w-])) | "
            + """(?<Operand>[A-Za-z]("[^"\n]*")+ | [\w-]+))""",
        Options
    )]
    private static partial Regex Tokens();
}
