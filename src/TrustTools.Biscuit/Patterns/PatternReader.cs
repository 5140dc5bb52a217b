using System.Text;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Biscuit.Patterns;

/// <summary>A position in a pattern, by code point, with the flags in force there.</summary>
internal sealed class PatternReader(string pattern, WorkBudget budget)
{
    public const int End = -1;
    public const int MaxNesting = 250;

    public WorkBudget Budget => budget;

    public int Position { get; set; }

    public PatternOptions Options { get; set; } = PatternOptions.Unicode;

    /// <summary>Describes the first construct met that Rust accepts and this engine does not.</summary>
    public string? Unsupported { get; set; }

    public int Current => At(Position);

    public ReadOnlySpan<char> Rest => pattern.AsSpan(Position);

    public bool Has(PatternOptions option) => (Options & option) != 0;

    public int Take()
    {
        var taken = Current;
        if (taken == End)
        {
            throw Invalid("the pattern ends too early");
        }

        Position += Width(taken);
        return taken;
    }

    public int TakeAndSkipSpace()
    {
        var taken = Take();
        SkipSpace();
        return taken;
    }

    public bool TryTake(string expected)
    {
        var found = Rest.StartsWith(expected, StringComparison.Ordinal);
        Position += found ? expected.Length : 0;
        return found;
    }

    public bool TryTakeAndSkipSpace(char expected)
    {
        if (Current != expected)
        {
            return false;
        }

        TakeAndSkipSpace();
        return true;
    }

    /// <summary>Skips white space and comments in verbose mode.</summary>
    public void SkipSpace()
    {
        while (Has(PatternOptions.Verbose) && (IsSpace(Current) || Current == '#'))
        {
            if (Take() == '#')
            {
                var lineEnd = Rest.IndexOf('\n');
                Position = lineEnd < 0 ? pattern.Length : Position + lineEnd;
            }
        }
    }

    /// <summary>
    /// The code point after the current one. In verbose mode this looks past white space and one '#',
    /// but not past the comment's text, exactly as Rust does when it decides whether '-' makes a range.
    /// </summary>
    public int PeekPastSpace()
    {
        var next = Position + Width(Current);
        var inComment = false;
        while (Has(PatternOptions.Verbose) && (IsSpace(At(next)) || (At(next) == '#' && !inComment)))
        {
            inComment |= At(next) == '#';
            next++;
        }

        return At(next);
    }

    /// <summary>The depth of a construct whose deepest part has the given depth.</summary>
    public int Nest(int depth) =>
        depth < MaxNesting ? depth + 1 : throw Invalid($"the pattern nests more than {MaxNesting} levels deep");

    public InvalidPatternException Invalid(string problem) =>
        new($"{problem} (after {Display.Count(Position, "character")})");

    public static bool IsSpace(int codePoint) => codePoint != End && Rune.IsWhiteSpace(new Rune(codePoint));

    private static int Width(int codePoint) => codePoint > char.MaxValue ? 2 : 1;

    private int At(int position)
    {
        if (position == pattern.Length)
        {
            return End;
        }

        return Rune.TryGetRuneAt(pattern, position, out var rune) ? rune.Value : Rune.ReplacementChar.Value;
    }
}
