using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>
/// Parses the groups, alternatives and repetitions of Rust's dialect. Open groups wait on the heap, so nothing
/// recurses.
/// </summary>
internal sealed class PatternParser
{
    private const int StepsPerBranch = 16;

    private static readonly SetNode AnyCharacter = new(CodePointSet.All);
    private static readonly SetNode NotLineFeed = new(CodePointSet.OfPairs("\n\n").Complement(WorkBudget.Unlimited()));
    private static readonly SetNode NotLineBreak = new(
        CodePointSet.OfPairs("\n\n\r\r").Complement(WorkBudget.Unlimited())
    );

    private readonly PatternReader _reader;
    private readonly Stack<Group> _outerGroups = new();
    private readonly HashSet<string> _groupNames = new(StringComparer.Ordinal);
    private Group _group = new(PatternOptions.Unicode);

    private PatternParser(PatternReader reader) => _reader = reader;

    public static PatternNode Parse(string pattern, WorkBudget budget)
    {
        var reader = new PatternReader(pattern, budget);
        var root = new PatternParser(reader).ReadPattern();

        // Reported last, because a syntax error anywhere settles the answer.
        return reader.Unsupported is { } construct
            ? throw new TrustException(
                "UnsupportedPattern",
                FailureKind.InvalidData,
                $"a regular expression uses {construct}"
            )
            : root;
    }

    private PatternNode ReadPattern()
    {
        for (_reader.SkipSpace(); _reader.Current != PatternReader.End; _reader.SkipSpace())
        {
            switch (_reader.Current)
            {
                case '(':
                    OpenGroup();
                    break;
                case ')':
                    CloseGroup();
                    break;
                case '|':
                    _reader.Take();
                    EndBranch();
                    break;
                case '?' or '*' or '+' or '{':
                    RepeatLastItem();
                    break;
                case '[':
                    var (set, depth) = ClassParser.Read(_reader);
                    _group.Items.Add(new(new SetNode(set), depth));
                    break;
                default:
                    _group.Items.Add(new(ReadAtom(), 0));
                    break;
            }
        }

        return _outerGroups.Count == 0 ? EndGroup().Node : throw _reader.Invalid("a group is not closed");
    }

    private PatternNode ReadAtom() =>
        _reader.Take() switch
        {
            '.' when !_reader.Has(PatternOptions.Unicode) => throw _reader.Invalid("'.' needs the u flag"),
            '.' when _reader.Has(PatternOptions.DotMatchesNewline) => AnyCharacter,
            '.' => _reader.Has(PatternOptions.Crlf) ? NotLineBreak : NotLineFeed,
            '^' => LineAnchor(Anchor.TextStart, Anchor.LineStart, Anchor.CrlfLineStart),
            '$' => LineAnchor(Anchor.TextEnd, Anchor.LineEnd, Anchor.CrlfLineEnd),
            '\\' => ApplyCase(EscapeParser.Read(_reader)),
            var literal => ApplyCase(new LiteralNode(literal)),
        };

    private AnchorNode LineAnchor(Anchor ofText, Anchor ofLine, Anchor ofCrlfLine)
    {
        if (!_reader.Has(PatternOptions.MultiLine))
        {
            return new AnchorNode(ofText);
        }

        return new AnchorNode(_reader.Has(PatternOptions.Crlf) ? ofCrlfLine : ofLine);
    }

    private PatternNode ApplyCase(PatternNode node)
    {
        if (node is not LiteralNode literal || !_reader.Has(PatternOptions.IgnoreCase))
        {
            return node;
        }

        var alone = CodePointSet.Of([new(literal.CodePoint, literal.CodePoint)], _reader.Budget);
        return new SetNode(CaseFolding.Apply(alone, _reader.Options, _reader.Budget));
    }

    private void OpenGroup()
    {
        var outerOptions = _reader.Options;
        _reader.TakeAndSkipSpace();
        if (_reader.TryTake("?=") || _reader.TryTake("?!") || _reader.TryTake("?<=") || _reader.TryTake("?<!"))
        {
            throw _reader.Invalid("look-around is not supported");
        }

        if (_reader.TryTake("?P<") || _reader.TryTake("?<"))
        {
            ReadGroupName();
        }
        else if (_reader.TryTake("?"))
        {
            if (_reader.Current == ')')
            {
                throw _reader.Invalid("'(?)' names no flag");
            }

            ReadFlags();
            if (_reader.Take() == ')')
            {
                _group.Items.Add(new(SequenceNode.Empty, 0, CanRepeat: false));
                return;
            }
        }

        _reader.Nest(_outerGroups.Count);
        _outerGroups.Push(_group);
        _group = new(outerOptions);
    }

    private void ReadGroupName()
    {
        var rest = _reader.Rest;
        var start = _reader.Position;
        do
        {
            var isFirst = _reader.Position == start;
            if (!IsNameCharacter(_reader.Take(), isFirst))
            {
                throw _reader.Invalid("the group name is not valid");
            }
        } while (_reader.Current != '>');

        if (!_groupNames.Add(rest[..(_reader.Position - start)].ToString()))
        {
            throw _reader.Invalid("the group name is used twice");
        }

        _reader.Take();
    }

    private static bool IsNameCharacter(int c, bool isFirst) =>
        c == '_'
        || UnicodeProperties.Alphabetic.Contains(c)
        || (!isFirst && (c is '.' or '[' or ']' || UnicodeProperties.Number.Contains(c)));

    private void ReadFlags()
    {
        var seen = PatternOptions.None;
        var clearing = false;
        while (_reader.Current is not (':' or ')'))
        {
            clearing = clearing || _reader.TryTake("-");
            var option = _reader.Take() switch
            {
                'i' => PatternOptions.IgnoreCase,
                'm' => PatternOptions.MultiLine,
                's' => PatternOptions.DotMatchesNewline,
                'x' => PatternOptions.Verbose,
                'u' => PatternOptions.Unicode,
                'U' => PatternOptions.SwapGreed,
                'R' => PatternOptions.Crlf,
                _ => throw _reader.Invalid("expected one of the flags i, m, s, x, u, U and R"),
            };
            if ((seen & option) != 0)
            {
                throw _reader.Invalid("the flag is given twice");
            }

            seen |= option;
            _reader.Options = clearing ? _reader.Options & ~option : _reader.Options | option;
        }
    }

    private void CloseGroup()
    {
        _reader.Take();
        if (!_outerGroups.TryPop(out var outer))
        {
            throw _reader.Invalid("')' closes no group");
        }

        var content = EndGroup();
        _reader.Options = _group.OuterOptions;
        _group = outer;
        _group.Items.Add(new(content.Node, _reader.Nest(content.Depth)));
    }

    private void EndBranch()
    {
        _reader.Budget.Spend(StepsPerBranch);
        _group.Branches.Add(new(SequenceNode.Of(_group.Items.Select(item => item.Node)), DepthOf(_group.Items)));
        _group.Items.Clear();
    }

    private Item EndGroup()
    {
        EndBranch();
        return new(ChoiceNode.Of(_group.Branches.ConvertAll(branch => branch.Node)), DepthOf(_group.Branches));
    }

    // Rust counts a sequence or a choice as a level only when it has several parts.
    private int DepthOf(List<Item> parts) =>
        parts switch
        {
            [] => 0,
            [var only] => only.Depth,
            _ => _reader.Nest(parts.Max(part => part.Depth)),
        };

    private void RepeatLastItem()
    {
        var symbol = _reader.Take();
        if (_group.Items is not [.., { CanRepeat: true } last])
        {
            throw _reader.Invalid("there is nothing to repeat");
        }

        (uint Min, uint? Max) count = symbol switch
        {
            '?' => (0, 1),
            '*' => (0, null),
            '+' => (1, null),
            _ => ReadCounts(),
        };

        // Laziness changes which text a match covers, never whether there is one.
        _reader.TryTake("?");
        _group.Items[^1] = new(RepeatNode.Of(last.Node, count.Min, count.Max), _reader.Nest(last.Depth));
    }

    private (uint Min, uint? Max) ReadCounts()
    {
        _reader.SkipSpace();
        var min = ReadCount();
        uint? max = min;
        if (_reader.TryTakeAndSkipSpace(','))
        {
            max = _reader.Current == '}' ? null : ReadCount();
        }

        if (!_reader.TryTakeAndSkipSpace('}'))
        {
            throw _reader.Invalid("a counted repetition is not closed");
        }

        return max < min ? throw _reader.Invalid("the repetition's minimum exceeds its maximum") : (min, max);
    }

    private uint ReadCount()
    {
        SkipSpaceAroundCount();
        if (_reader.Current is < '0' or > '9')
        {
            throw _reader.Invalid("expected a repetition count; a literal brace is written \\{");
        }

        long count = 0;
        while (_reader.Current is >= '0' and <= '9')
        {
            count = (count * 10) + (_reader.TakeAndSkipSpace() - '0');
            if (count > uint.MaxValue)
            {
                throw _reader.Invalid("the repetition count is too large");
            }
        }

        SkipSpaceAroundCount();
        return (uint)count;
    }

    // Allowed even outside verbose mode.
    private void SkipSpaceAroundCount()
    {
        while (PatternReader.IsSpace(_reader.Current))
        {
            _reader.Take();
        }
    }

    /// <summary>A parsed part, with its nesting as Rust counts it.</summary>
    private readonly record struct Item(PatternNode Node, int Depth, bool CanRepeat = true);

    private sealed record Group(PatternOptions OuterOptions)
    {
        public List<Item> Branches { get; } = [];

        public List<Item> Items { get; } = [];
    }
}
