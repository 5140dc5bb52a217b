using System.Text.RegularExpressions;
using TrustTools.Formatting;

namespace TrustTools.Qcm.Formatting;

internal sealed partial class QcmLexicon : Lexicon
{
    protected override (int Length, TokenRole Role) Read(string text, int offset, List<Token> statement) =>
        Match(Tokens(), text, offset);

    // A polarity mark belongs to the name it touches; keywords have none, so union-1 is two tokens.
    [GeneratedRegex(
        $@"\G((?<Comment>{SlashComment}) | {Punctuation} | (?<Joiner>\$) | (?<Prefix>cmpl\b)"
            + @" | (?<Infix><- | != | (union|except|flatten|notin)\b)"
            + $@" | (?<Operand>(key)?{QuotedString} | (ed25519|secp256r1)/\w* | -?[0-9]+ | \w+[-+⁺⁻]?))",
        Options
    )]
    private static partial Regex Tokens();
}
