using System.Globalization;
using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Qcm.Syntax;

internal sealed partial class QcmScanner : Scanner
{
    public const string ErrorId = "QcmSyntax";
    public const int MaxDepth = 64;

    // Each letter that may follow a backslash, and at the same place the character that it stands for.
    private const string EscapeLetters = "\"\\/bfnrt";
    private const string EscapedCharacters = "\"\\/\b\f\n\r\t";

    public QcmScanner(SourceText source)
        : base(source, ErrorId, MaxDepth) => Advance(0);

    public static bool IsName(ReadOnlySpan<char> text) =>
        text
            is [not (>= '0' and <= '9'), ..]
                and not ("union" or "except" or "flatten" or "cmpl" or "notin" or "self" or "true" or "false")
        && text.ToArray().All(c => char.IsAsciiLetterOrDigit(c) || c == '_');

    public bool TakeAny(params string[] spellings) =>
        Array.Exists(spellings, spelling => char.IsAsciiLetter(spelling[0]) ? TakeWord(spelling) : Take(spelling));

    /// <summary>A name and the polarity mark that touches it, if any.</summary>
    public (string Text, bool? IsNegative) ReadName(string what)
    {
        var text = IsName(Word) ? Word.ToString() : throw Expected(what);
        bool? isNegative = CharAt(Position + text.Length) switch
        {
            '+' or '⁺' => false,
            '-' or '⁻' => true,
            _ => null,
        };
        Advance(text.Length + (isNegative is null ? 0 : 1));
        return (text, isNegative);
    }

    /// <summary>A string with JSON's escapes.</summary>
    public string ReadString()
    {
        var end = Position + 1;
        while (CharAt(end) != '"')
        {
            if (end >= Text.Length || Text[end] == '\n')
            {
                throw Error(SpanAt(Position, 1), "this string is not closed on its line");
            }

            end += Text[end] == '\\' ? 2 : 1;
        }

        var span = SpanAt(Position, end + 1 - Position);
        Advance(span.Length);
        var content = Text.Substring(span.Start + 1, span.Length - 2);
        return content.Contains('\\') ? Unescape(content, span) : content;
    }

    // A JSON library would refuse half of a surrogate pair, which a string from a script can hold and the printer
    // escapes.
    private string Unescape(string content, SourceSpan span) =>
        Escape()
            .Replace(content, escape => escape.ValueSpan[1..] switch
                {
                    ['u', .. { Length: 4 } digits] =>
                        $"{(char)ushort.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)}",
                    [var letter] when EscapeLetters.Contains(letter) =>
                        $"{EscapedCharacters[EscapeLetters.IndexOf(letter)]}",
                    _ => throw Error(
                        span,
                        "this string has an unknown escape",
                        @"Strings are written as in JSON: a backslash is \\."
                    ),
                });

    [GeneratedRegex(@"\\(?:u[0-9a-fA-F]{4}|.)", RegexOptions.Singleline)]
    private static partial Regex Escape();
}
