using System.Text;
using TrustTools.Biscuit.Datalog;
using TrustTools.Declarations;
using TrustTools.Text;

namespace TrustTools.Biscuit.Syntax;

/// <summary>Datalog's words and strings.</summary>
internal sealed class DatalogScanner : Scanner
{
    public const string QuotingHint =
        "In PowerShell, double quotes expand $name before Datalog sees it; "
        + "use single quotes, and {name} with -Parameter for values.";

    private const int RecentNameCount = 16;
    private const int CommentMarkLength = 2;

    private readonly string?[] _recentNames = new string?[RecentNameCount];

    // By position, since looking ahead passes over a comment more than once.
    private SortedList<int, ClassifiedComment>? _declarations;

    public DatalogScanner(SourceText source)
        : base(source, "DatalogSyntax", CollectionTerm.MaxDepth) => Advance(0);

    /// <summary>The inside of each comment so far that is a declaration, or looks like one.</summary>
    public IEnumerable<ClassifiedComment> Declarations => _declarations?.Values ?? [];

    /// <summary>Whether a name and an opening parenthesis come next.</summary>
    public bool SeesPredicate
    {
        get
        {
            var end = Current == '"' ? EndOfString() : Position + Word.Length;
            return end > Position && CharAt(SkipTrivia(end)) == '(';
        }
    }

    public static bool IsName(string text) =>
        text.Length > 0 && Enumerable.Range(0, text.Length).All(offset => IsNameCharacter(text, offset));

    public bool TakeKeyword(string keyword) => TakeWord(keyword, StringComparison.OrdinalIgnoreCase);

    public bool TakeKeywords(string first, string second) =>
        Word.Equals(first, StringComparison.OrdinalIgnoreCase)
        && WordAt(SkipTrivia(Position + first.Length)).Equals(second, StringComparison.OrdinalIgnoreCase)
        && TakeKeyword(first)
        && TakeKeyword(second);

    /// <summary>A token can carry any text as a name; such names are written in quotes.</summary>
    public string ReadName(string what, string? hint = null)
    {
        if (Current == '"')
        {
            return ReadString();
        }

        var word = Word;
        if (word.IsEmpty)
        {
            throw Expected(what, hint);
        }

        Advance(word.Length);

        // Thousands of facts share a few names.
        ref var recent = ref _recentNames[(word[0] + word.Length) % _recentNames.Length];
        if (recent is null || !word.SequenceEqual(recent))
        {
            recent = word.ToString();
        }

        return recent;
    }

    public string ReadString()
    {
        var end = EndOfString();
        var written = Text.AsSpan((Position + 1)..(end - 1));
        var text = written.ContainsAny('\\', '\r') ? Unescape(end) : written.ToString();
        if (!StringTerm.IsWellFormed(text))
        {
            throw Error(SpanAt(Position, end - Position), "this string is not valid Unicode");
        }

        Advance(end - Position);
        return text;
    }

    protected override int SkipComment(int offset)
    {
        var end = base.SkipComment(offset);
        if (end == offset)
        {
            return end;
        }

        var start = offset + CommentMarkLength;
        var isBlock = Text[offset + 1] == '*';
        var inside = SpanAt(start, end - start - (isBlock ? CommentMarkLength : 0));
        var form = DeclarationForms.Classify(inside);
        if (form != CommentForm.Remark)
        {
            _declarations ??= [];
            _declarations.TryAdd(offset, new ClassifiedComment(inside, form));
        }

        return end;
    }

    protected override bool IsWordCharacter(int offset) => IsNameCharacter(Text, offset);

    private string Unescape(int end)
    {
        var value = new StringBuilder();
        for (var i = Position + 1; i < end - 1; i++)
        {
            if (Text[i] == '\\')
            {
                i++;
                var escaped = Text[i] switch
                {
                    '"' or '\\' => Text[i],
                    'n' => '\n',
                    _ => throw Error(
                        SpanAt(i - 1, 2),
                        "unknown escape in a string",
                        @"The only escapes are \"", \\ and \n; write a backslash as \\, as in ""\\d""."
                    ),
                };
                value.Append(escaped);
            }
            else if (Text[i] != '\r' || Text[i + 1] != '\n')
            {
                // Dropping the CR of a line end makes a file mean the same however it was saved.
                value.Append(Text[i]);
            }
        }

        return value.ToString();
    }

    private static bool IsNameCharacter(string text, int offset)
    {
        var character = text[offset];
        if (char.IsAscii(character))
        {
            return char.IsAsciiLetterOrDigit(character) || character is '_' or ':';
        }

        var endsPair = offset > 0 && char.IsSurrogatePair(text[offset - 1], character);
        return char.IsLetterOrDigit(text, endsPair ? offset - 1 : offset);
    }

    private int EndOfString()
    {
        for (var i = Position + 1; i < Text.Length; i += Text[i] == '\\' ? 2 : 1)
        {
            if (Text[i] == '"')
            {
                return i + 1;
            }
        }

        throw Error(
            SpanAt(Position, 1),
            "this string is never closed",
            @"End it with "", and write a backslash inside it as \\."
        );
    }
}
