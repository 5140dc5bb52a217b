using System.Globalization;
using System.Text;
using TrustTools.Text;

namespace TrustTools.Declarations;

/// <summary>Reads the inside of one comment.</summary>
internal sealed class DeclarationScanner : Scanner
{
    private readonly int _end;

    // A declaration does not nest.
    public DeclarationScanner(SourceText source, int start, int end)
        : base(source, Declaration.ErrorId, maxDepth: 1)
    {
        _end = end;
        MoveTo(start);
    }

    public override bool AtEnd => Position >= _end;

    public bool SeesValue => Current is '"' or '-' || char.IsAsciiDigit(Current);

    public static bool IsNameCharacter(char c) => char.IsLetterOrDigit(c) || c is '_' or ':' or '.';

    public string ReadName(string what, string hint)
    {
        if (Current == '"')
        {
            return ReadString();
        }

        var name = Word.Length > 0 ? Word.ToString() : throw Expected(what, hint);
        Advance(name.Length);
        return name;
    }

    /// <summary>A string or a long.</summary>
    public object ReadValue()
    {
        if (Current == '"')
        {
            return ReadString();
        }

        var signLength = Current == '-' ? 1 : 0;
        var length = AtEnd ? 0 : signLength + WordAt(Position + signLength).Length;
        if (
            !long.TryParse(
                Text.AsSpan(Position, length),
                NumberStyles.AllowLeadingSign,
                CultureInfo.InvariantCulture,
                out var number
            )
        )
        {
            throw Expected("a string in double quotes or an integer");
        }

        Advance(length);
        return number;
    }

    protected override bool IsWordCharacter(int offset) => IsNameCharacter(Text[offset]);

    // A remark may follow the declaration on its line.
    protected override int SkipComment(int offset) =>
        offset < _end && Text.AsSpan(offset) is ['#', ..] or ['/', '/', ..]
            ? Math.Min(EndOfLine(offset), _end)
            : offset;

    private string ReadString()
    {
        var value = new StringBuilder();
        for (var at = Position + 1; at < _end; at++)
        {
            if (Text[at] == '"')
            {
                Advance(at + 1 - Position);
                return value.ToString();
            }

            if (Text[at] == '\\')
            {
                at++;
                value.Append(Unescape(at));
            }
            else
            {
                value.Append(Text[at]);
            }
        }

        throw Error(SpanAt(Position, 1), "this string is never closed");
    }

    private char Unescape(int at) =>
        CharAt(at) switch
        {
            '"' => '"',
            '\\' => '\\',
            'n' => '\n',
            _ => throw Error(SpanAt(at - 1, 1), "unknown escape in a string", @"The only escapes are \"", \\ and \n."),
        };
}
