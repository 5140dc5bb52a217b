using TrustTools.Text;

namespace TrustTools.Policy.Syntax;

internal sealed class PolicyScanner : Scanner
{
    public const string ErrorId = "PolicySyntax";

    private const int MaxDepth = 200;

    public PolicyScanner(SourceText source)
        : base(source, ErrorId, MaxDepth) => Advance(0);

    public bool SeesKeyword =>
        Word
            is "initially"
                or "trans"
                or "causes"
                or "if"
                or "is"
                or "after"
                or "holds"
                or "elt"
                or "cont"
                or "true"
                or "false";

    /// <summary>
    /// The name in <c>s"CORP\Ann Lee"</c>, where a doubled quote stands for one and nothing else is special.
    /// </summary>
    public string ReadQuotedName()
    {
        var end = Position + 1;
        do
        {
            var length = Text.AsSpan(end + 1).IndexOfAny('"', '\n');
            if (length < 0 || Text[end + 1 + length] != '"')
            {
                throw Error(SpanAt(Position, 2), "this name is not closed on its line");
            }

            end += length + 2;
        } while (CharAt(end) == '"');

        var name = Text[(Position + 2)..(end - 1)].Replace("\"\"", "\"");
        Advance(end - Position);
        return name;
    }

    protected override bool IsWordCharacter(int offset) => Text[offset] == '-' || base.IsWordCharacter(offset);

    protected override int SkipComment(int offset) => CharAt(offset + 1) == '*' ? base.SkipComment(offset) : offset;
}
