using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.KeyNote.Patterns;

/// <summary>
/// Reads an extended regular expression, without recursion. Where POSIX leaves the syntax open, it follows glibc.
/// </summary>
internal sealed class PosixParser(string pattern, WorkBudget budget)
{
    private const int MaxRepeatCount = 32767;
    private const int StepsPerGroup = 32;

    private readonly Stack<OpenGroup> _enclosing = new();
    private OpenGroup _current = new(-1);
    private int _groupCount;
    private int _position;

    /// <exception cref="FormatException">The pattern is not valid.</exception>
    public static (Term Root, int GroupCount) Parse(string pattern, WorkBudget budget) =>
        new PosixParser(pattern, budget).ReadAll();

    private (Term Root, int GroupCount) ReadAll()
    {
        while (_position < pattern.Length)
        {
            Read(Next());
        }

        return _enclosing.Count == 0 ? (_current.Close(), _groupCount) : throw new FormatException("'(' is not closed");
    }

    private void Read(char symbol)
    {
        switch (symbol)
        {
            case '(':
                budget.Spend(StepsPerGroup);
                _enclosing.Push(_current);
                _current = new(_groupCount);
                _groupCount++;
                break;
            case ')' when _enclosing.Count > 0:
                var group = new GroupTerm(_current.Index, _current.Close());
                _current = _enclosing.Pop();
                _current.Items.Add(group);
                break;
            case '|':
                _current.EndBranch();
                break;
            case '*' or '+' or '?' or '{':
                RepeatLastItem(symbol);
                break;
            default:
                _current.Items.Add(new Term(ReadAtom(symbol)));
                break;
        }
    }

    private PatternNode ReadAtom(char symbol) =>
        symbol switch
        {
            '.' => new SetNode(CodePointSet.All),
            '^' => new AnchorNode(Anchor.TextStart),
            '$' => new AnchorNode(Anchor.TextEnd),
            '[' => new SetNode(BracketExpression.Read(pattern, ref _position, budget)),
            '\\' => _position < pattern.Length ? Unescape(Next()) : throw new FormatException("it ends in a backslash"),
            _ => new LiteralNode(symbol),
        };

    private PatternNode Unescape(char symbol) =>
        symbol switch
        {
            >= '1' and <= '9' => throw new FormatException($"the back-reference \\{symbol} is not supported"),
            'w' => new SetNode(CharacterClasses.Word),
            'W' => new SetNode(CharacterClasses.Word.Complement(budget)),
            's' => new SetNode(CharacterClasses.Space),
            'S' => new SetNode(CharacterClasses.Space.Complement(budget)),
            'b' => new AnchorNode(Anchor.WordBoundary, CharacterClasses.Word),
            'B' => new AnchorNode(Anchor.NotWordBoundary, CharacterClasses.Word),
            '<' => new AnchorNode(Anchor.WordStart, CharacterClasses.Word),
            '>' => new AnchorNode(Anchor.WordEnd, CharacterClasses.Word),
            '`' => new AnchorNode(Anchor.TextStart),
            '\'' => new AnchorNode(Anchor.TextEnd),
            _ => new LiteralNode(symbol),
        };

    private void RepeatLastItem(char symbol)
    {
        var items = _current.Items;
        if (items is [] or [.., { Pattern: AnchorNode, HasGroups: false }])
        {
            throw new FormatException($"'{symbol}' has nothing to repeat");
        }

        var (min, max) = symbol switch
        {
            '*' => (0, null),
            '+' => (1, null),
            '?' => (0, 1),
            _ => ReadInterval(),
        };
        items[^1] = new RepeatTerm(items[^1], min, max);
    }

    private (int Min, int? Max) ReadInterval()
    {
        var min = ReadCount();
        var hasComma = Take(',');
        var max = hasComma ? ReadCount() : min;
        if ((min is null && !hasComma) || !Take('}'))
        {
            throw new FormatException("'{' does not start an interval such as {2,5}");
        }

        if (min > max)
        {
            throw new FormatException("an interval's minimum is above its maximum");
        }

        return (min ?? 0, max);
    }

    private int? ReadCount()
    {
        int? count = null;
        while (_position < pattern.Length && char.IsAsciiDigit(pattern[_position]))
        {
            count = (10 * (count ?? 0)) + (Next() - '0');
            if (count > MaxRepeatCount)
            {
                throw new FormatException($"a repeat count is above {MaxRepeatCount}");
            }
        }

        return count;
    }

    private char Next()
    {
        var symbol = pattern[_position];
        _position++;
        return symbol;
    }

    private bool Take(char symbol)
    {
        var found = _position < pattern.Length && pattern[_position] == symbol;
        _position += found ? 1 : 0;
        return found;
    }

    private sealed class OpenGroup(int index)
    {
        private readonly List<Term> _branches = [];

        public int Index => index;

        public List<Term> Items { get; } = [];

        public void EndBranch()
        {
            _branches.Add(Items is [var only] ? only : new SequenceTerm([.. Items]));
            Items.Clear();
        }

        public Term Close()
        {
            EndBranch();
            return _branches is [var only] ? only : new ChoiceTerm([.. _branches]);
        }
    }
}
