using System.Text.RegularExpressions;
using TrustTools.Formatting;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Formatting;

/// <summary>The tokens of one field's content.</summary>
internal sealed partial class KeyNoteLexicon(FieldName field) : Lexicon
{
    private const string Common =
        $@"(?<Comment>\#[^\r\n]*) | {Punctuation} | (?<Operand>{QuotedString} | [0-9]+\.[0-9]+ | \w+)";

    protected override (int Length, TokenRole Role) Read(string text, int offset, List<Token> statement)
    {
        if (field == FieldName.Licensees && text[offset] == '-')
        {
            return (1, TokenRole.Joiner);
        }

        return Match(statement is [.., { EndsOperand: true }] ? AfterOperand() : BeforeOperand(), text, offset);
    }

    protected override bool StartsStatement(Token previous, Token next) =>
        field == FieldName.LocalConstants ? previous.Text[0] == '"' : base.StartsStatement(previous, next);

    [GeneratedRegex($@"\G({Common} | (?<Infix>-> | && | \|\| | [=!<>~]=))", Options)]
    private static partial Regex AfterOperand();

    [GeneratedRegex($@"\G({Common} | (?<Prefix>[-!@&$]))", Options)]
    private static partial Regex BeforeOperand();
}
