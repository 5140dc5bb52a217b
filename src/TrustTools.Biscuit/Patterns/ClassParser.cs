using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>
/// Parses one bracketed class. Its set operators share one precedence, below union, and group from the left.
/// Each member is case-folded as it is read; set operations keep a folded set folded.
/// </summary>
internal sealed class ClassParser
{
    private const int StepsPerBracket = 8;

    private readonly PatternReader _reader;
    private readonly List<CodePointRange> _ranges = [];
    private readonly bool _negated;

    // The union being read: its named and nested classes, how many members it has, and how deep they nest.
    private CodePointSet _classes = CodePointSet.Empty;
    private int _memberCount;
    private int _memberDepth;
    private (CodePointSet Set, int Depth, int Operator)? _left;

    private ClassParser(PatternReader reader)
    {
        _reader = reader;
        reader.Budget.Spend(StepsPerBracket);
        reader.TakeAndSkipSpace();
        _negated = reader.TryTakeAndSkipSpace('^');
        while (reader.TryTakeAndSkipSpace('-'))
        {
            AddRange('-', '-');
        }

        if (_memberCount == 0 && reader.TryTakeAndSkipSpace(']'))
        {
            AddRange(']', ']');
        }
    }

    /// <summary>Reads from an opening bracket to its partner. The depth is the nesting as Rust counts it.</summary>
    public static (CodePointSet Set, int Depth) Read(PatternReader reader)
    {
        var outer = new Stack<ClassParser>();
        var current = new ClassParser(reader);
        while (true)
        {
            if (current.ReadToBracket() == '[')
            {
                reader.Nest(outer.Count);
                outer.Push(current);
                current = new ClassParser(reader);
                continue;
            }

            var (set, depth) = current.Close();
            if (!outer.TryPop(out current))
            {
                return (set, depth);
            }

            current.AddClass(set, depth);
        }
    }

    public static CodePointSet Negate(CodePointSet set, PatternReader reader) =>
        reader.Has(PatternOptions.Unicode)
            ? set.Complement(reader.Budget)
            : throw reader.Invalid("a negated class needs the u flag");

    private int ReadToBracket()
    {
        while (true)
        {
            _reader.SkipSpace();
            var next = _reader.Current;
            switch (next)
            {
                case PatternReader.End:
                    throw _reader.Invalid("a character class is not closed");
                case '[' when TryReadAsciiClass():
                    break;
                case '[' or ']':
                    return next;
                case '&' or '-' or '~' when _reader.TryTake("&&") || _reader.TryTake("--") || _reader.TryTake("~~"):
                    var (set, depth) = EndOperand();
                    _left = (set, depth, next);
                    break;
                default:
                    ReadMember();
                    break;
            }
        }
    }

    private bool TryReadAsciiClass()
    {
        var start = _reader.Position;
        if (_reader.TryTake("[:"))
        {
            var negated = _reader.TryTake("^");
            foreach (var (name, set) in AsciiClasses.All)
            {
                if (_reader.Rest.StartsWith(name, StringComparison.Ordinal) && _reader.TryTake(name + ":]"))
                {
                    var folded = CaseFolding.Apply(set, _reader.Options, _reader.Budget);
                    AddClass(negated ? Negate(folded, _reader) : folded, 0);
                    return true;
                }
            }
        }

        _reader.Position = start;
        return false;
    }

    private void ReadMember()
    {
        var first = ReadAtom();
        _reader.SkipSpace();
        var last = first;
        if (_reader.Current == '-' && _reader.PeekPastSpace() is not (']' or '-'))
        {
            _reader.TakeAndSkipSpace();
            last = ReadAtom();
        }
        else if (first is SetNode named)
        {
            AddClass(named.Set, 0);
            return;
        }

        if (first is not LiteralNode from || last is not LiteralNode to)
        {
            throw _reader.Invalid("a class cannot hold an anchor, nor a range that starts or ends with a class");
        }

        AddRange(from.CodePoint, to.CodePoint);
    }

    private PatternNode ReadAtom() =>
        _reader.TryTake("\\") ? EscapeParser.Read(_reader) : new LiteralNode(_reader.Take());

    private void AddRange(int first, int last)
    {
        if (first > last)
        {
            throw _reader.Invalid("the range runs backwards");
        }

        if (last > AsciiClasses.MaxCodePoint && !_reader.Has(PatternOptions.Unicode))
        {
            throw _reader.Invalid("a class with characters outside ASCII needs the u flag");
        }

        _ranges.Add(new(first, last));
        _memberCount++;
    }

    private void AddClass(CodePointSet set, int depth)
    {
        _classes = _classes.Union(set, _reader.Budget);
        _memberDepth = Math.Max(_memberDepth, depth);
        _memberCount++;
    }

    /// <summary>Finishes the union being read and applies the operator before it, if any.</summary>
    private (CodePointSet Set, int Depth) EndOperand()
    {
        var budget = _reader.Budget;
        var set = CaseFolding.Apply(CodePointSet.Of(_ranges, budget), _reader.Options, budget).Union(_classes, budget);
        var depth = _memberCount > 1 ? _reader.Nest(_memberDepth) : _memberDepth;
        _ranges.Clear();
        _classes = CodePointSet.Empty;
        _memberCount = 0;
        _memberDepth = 0;
        if (_left is not { } left)
        {
            return (set, depth);
        }

        var combined = left.Operator switch
        {
            '&' => left.Set.Intersect(set, budget),
            '-' => left.Set.Except(set, budget),
            _ => left.Set.SymmetricExcept(set, budget),
        };
        return (combined, _reader.Nest(Math.Max(left.Depth, depth)));
    }

    private (CodePointSet Set, int Depth) Close()
    {
        _reader.Take();
        var (set, depth) = EndOperand();
        return (_negated ? Negate(set, _reader) : set, _reader.Nest(depth));
    }
}
