using System.Buffers;
using System.Text;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>Reads one field's content, or a key or environment file.</summary>
internal sealed class KeyNoteScanner : Scanner
{
    public const string ErrorId = "KeyNoteSyntax";
    public const int MaxDepth = 200;

    private const int MaxOctalDigits = 3;

    private static readonly SearchValues<char> NameCharacters = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"
    );

    private readonly AssertionSource _source;
    private readonly int _end;

    public KeyNoteScanner(AssertionSource source, int start, int end)
        : base(source.Text, ErrorId, MaxDepth)
    {
        _source = source;
        _end = end;
        MoveTo(start);
    }

    public override bool AtEnd => Position >= _end;

    protected override string Quotable => _source.Masked;

    public static bool IsName(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExcept(NameCharacters);

    public void ExpectEnd(string? hint = null)
    {
        if (!AtEnd)
        {
            throw Expected("the end of the field", hint);
        }
    }

    public string ReadName(string what)
    {
        var name = Word.Length > 0 ? Word.ToString() : throw Expected(what);
        Advance(name.Length);
        return name;
    }

    /// <summary>A string literal, as bytes.</summary>
    public string ReadString()
    {
        if (Current != '"')
        {
            throw Expected("a string in double quotes");
        }

        var bytes = new StringBuilder();
        var at = Position + 1;
        while (true)
        {
            var length = Text.AsSpan(at, _end - at).IndexOfAny("\"\\\n\r\0");
            if (
                length < 0
                || Text[at + length] is not ('"' or '\\')
                || (Text[at + length] == '\\' && at + length + 1 == _end)
            )
            {
                throw Error(
                    SpanAt(Position, 1),
                    "this string is not closed on its line",
                    "To continue a string, end the line with a backslash and indent the next."
                );
            }

            var plain = Text.Substring(at, length);
            bytes.Append(_source.Encoding == Encoding.Latin1 ? plain : ByteText.From(plain));
            at += length + 1;
            if (Text[at - 1] == '"')
            {
                Advance(at - Position);
                return bytes.ToString();
            }

            at = ReadEscape(at, bytes);
        }
    }

    protected override int SkipComment(int offset) =>
        Text[offset] == '#' && offset < _end ? _source.NextLine(offset) : offset;

    /// <summary>Reads what follows a backslash, and returns where plain text resumes.</summary>
    private int ReadEscape(int at, StringBuilder bytes)
    {
        var rest = Text.AsSpan(at, _end - at);
        if (rest is ['\n', ..] or ['\r', '\n', ..])
        {
            return _end - rest.TrimStart(" \t\r\n").Length;
        }

        var head = rest[..Math.Min(MaxOctalDigits, rest.Length)];
        var firstOther = head.IndexOfAnyExceptInRange('0', '7');
        var digits = firstOther < 0 ? head : head[..firstOther];
        var isOctal = digits.Length == MaxOctalDigits || digits is ['0', _];
        var code = isOctal ? Convert.ToInt32(digits.ToString(), fromBase: 8) : 0;
        if (code > byte.MaxValue)
        {
            throw Error(SpanAt(at - 1, 1 + MaxOctalDigits), @"an octal escape cannot be above \377");
        }

        // A string cannot hold NUL, so an escape of zero stands for its digits.
        if (code > 0)
        {
            bytes.Append((char)code);
            return at + digits.Length;
        }

        char? escaped = rest[0] switch
        {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\f',
            '"' or '\\' => rest[0],
            _ => null,
        };
        bytes.Append(escaped);
        return escaped is null ? at : at + 1;
    }
}
