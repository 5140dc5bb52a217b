using System.Runtime.CompilerServices;

namespace TrustTools.Text;

/// <summary>
/// A reading position in source text, with what every parser needs: skipping, matching, nesting and errors.
/// </summary>
internal abstract class Scanner(SourceText source, string errorId, int maxDepth)
{
    public const int QuotedWordLength = 30;

    private int _depth;

    public SourceText Source { get; } = source;

    public string Text { get; } = source.Text;

    /// <summary>The start of the next token; white space and comments have been skipped.</summary>
    public int Position { get; private set; }

    /// <summary>The end of the last token taken.</summary>
    public int LastEnd { get; private set; }

    public virtual bool AtEnd => Position >= Text.Length;

    public char Current => AtEnd ? '\0' : Text[Position];

    public char CharAt(int offset) => offset < Text.Length ? Text[offset] : '\0';

    public void Advance(int length)
    {
        LastEnd = Position + length;
        Position = SkipTrivia(LastEnd);
    }

    /// <summary>Starts reading at an offset, for a language whose parts are found before they are parsed.</summary>
    protected void MoveTo(int offset)
    {
        Position = SkipTrivia(offset);
        LastEnd = offset;
    }

    /// <summary>The text as errors may quote it, at the same offsets.</summary>
    protected virtual string Quotable => Text;

    public bool Sees(string symbol) => !AtEnd && Text.AsSpan(Position).StartsWith(symbol, StringComparison.Ordinal);

    public bool Take(string symbol)
    {
        var seen = Sees(symbol);
        if (seen)
        {
            Advance(symbol.Length);
        }

        return seen;
    }

    public void Expect(string symbol, string? hint = null)
    {
        if (!Take(symbol))
        {
            throw Expected($"'{symbol}'", hint);
        }
    }

    /// <summary>The word at the reading position, which may be empty.</summary>
    public ReadOnlySpan<char> Word => AtEnd ? [] : WordAt(Position);

    public ReadOnlySpan<char> WordAt(int offset)
    {
        var end = offset;
        while (end < Text.Length && IsWordCharacter(end))
        {
            end++;
        }

        return Text.AsSpan(offset, end - offset);
    }

    public bool TakeWord(string word, StringComparison comparison = StringComparison.Ordinal)
    {
        var seen = Word.Equals(word, comparison);
        if (seen)
        {
            Advance(word.Length);
        }

        return seen;
    }

    public List<T> Separated<T>(string separator, Func<T> parseItem)
    {
        List<T> items = [parseItem()];
        while (Take(separator))
        {
            items.Add(parseItem());
        }

        return items;
    }

    /// <summary>Every recursive step of a parser goes through here, so that no input can overflow the stack.</summary>
    public T Nested<T>(Func<T> parse)
    {
        _depth++;
        if (_depth > maxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw Error(SpanAt(Position, 1), $"nesting is deeper than the limit of {maxDepth} levels");
        }

        var result = parse();
        _depth--;
        return result;
    }

    public SourceSpan SpanAt(int start, int length) => new(Source, start, length);

    public SourceSpan SpanFrom(int start) => new(Source, start, Math.Max(0, LastEnd - start));

    public TrustSyntaxException Error(SourceSpan span, string problem, string? hint = null) =>
        new(errorId, span, problem, hint, Quotable);

    public TrustSyntaxException Expected(string what, string? hint = null)
    {
        if (AtEnd)
        {
            return Error(SpanAt(LastEnd, 0), $"expected {what}, but the text ends here", hint);
        }

        var length = Math.Max(Word.Length, char.IsHighSurrogate(Current) ? 2 : 1);
        var word = Quotable.Substring(Position, Math.Min(length, Text.Length - Position));
        var found = Display.Printable(Display.Shorten(Secrets.Mask(word), QuotedWordLength));
        return Error(SpanAt(Position, length), $"expected {what}, but found '{found}'", hint);
    }

    /// <summary>The first offset at or after this one that is neither white space nor comment.</summary>
    public int SkipTrivia(int offset)
    {
        while (offset < Text.Length)
        {
            // A byte-order mark turns up in the middle where files were joined.
            var next = char.IsWhiteSpace(Text[offset]) || Text[offset] == '\uFEFF' ? offset + 1 : SkipComment(offset);
            if (next == offset)
            {
                break;
            }

            offset = next;
        }

        return offset;
    }

    protected virtual bool IsWordCharacter(int offset) =>
        char.IsAsciiLetterOrDigit(Text[offset]) || Text[offset] == '_';

    /// <summary>The end of the comment that starts here, or the same offset when none does.</summary>
    protected virtual int SkipComment(int offset) =>
        (Text[offset], CharAt(offset + 1)) switch
        {
            ('/', '/') => EndOfLine(offset),
            ('/', '*') => EndOfBlockComment(offset),
            _ => offset,
        };

    protected int EndOfLine(int offset)
    {
        var length = Text.AsSpan(offset).IndexOfAny('\n', '\r');
        return length >= 0 ? offset + length : Text.Length;
    }

    private int EndOfBlockComment(int offset)
    {
        var end = Text.IndexOf("*/", offset + 2, StringComparison.Ordinal);
        return end >= 0 ? end + 2 : throw Error(SpanAt(offset, 2), "this comment is never closed", "End it with */.");
    }
}
