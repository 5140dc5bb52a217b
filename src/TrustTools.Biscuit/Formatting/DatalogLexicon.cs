using System.Text.RegularExpressions;
using TrustTools.Formatting;

namespace TrustTools.Biscuit.Formatting;

internal sealed partial class DatalogLexicon : Lexicon
{
    private const string Name = @"(?>[\p{L}\p{Nd}\p{Cs}_:]+)";
    private const string Key = "(ed25519|secp256r1)/" + Name;
    private const string Date = "[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt][0-9:.]+([Zz]|[+-][0-9]{2}:[0-9]{2})";

    protected override bool PadsBraces => false;

    protected override (int Length, TokenRole Role) Read(string text, int offset, List<Token> statement) =>
        (statement, text[offset]) switch
        {
            // Only a rule's head is followed by an arrow; anywhere else, <-1 compares with a negative number.
            ([_, { Text: "(" }, ..], '<')
                when text.AsSpan(offset) is [_, '-', ..] && !statement.Exists(token => token.Text == "<-") => (
                2,
                TokenRole.Infix
            ),
            ([.., { Text: "." }], 'e') when text.AsSpan(offset).StartsWith(Syntax.Operators.ExternPrefix) => (
                Syntax.Operators.ExternPrefix.Length,
                TokenRole.Prefix
            ),
            ([.., { EndsOperand: true }], _) => Match(AfterOperand(), text, offset),
            _ => Match(BeforeOperand(), text, offset),
        };

    // No word is reserved, but one that follows an operand can only be a keyword.
    [GeneratedRegex(
        $@"\G((?<Comment>{SlashComment}) | {Punctuation} | (?<Separator>:) | (?<Joiner>\.) "
            + $@"| (?<Operand>{Key}) | (?<Infix>{Name} | -> | \|{{1,3}} | &{{1,3}} | [=!]==? | [<>]=))",
        Options
    )]
    private static partial Regex AfterOperand();

    // A predicate's name may start with a digit, while the 1 of a map's 1:true is a number.
    [GeneratedRegex(
        $@"\G((?<Comment>{SlashComment}) | {Punctuation} | (?<Prefix>!) | (?<Operand>(\$|hex:)?{QuotedString} "
            + $@"| {Key} | {Date} | {Name}(?=(?>\s|{SlashComment})*\() | -?[0-9]+ | \$?{Name}))",
        Options
    )]
    private static partial Regex BeforeOperand();
}
