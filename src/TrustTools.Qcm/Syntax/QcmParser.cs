using System.Globalization;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Syntax;

/// <summary>What the words for keys mean in a text.</summary>
internal sealed record KeyNames(TrustPublicKey? Self, IReadOnlyDictionary<string, TrustPublicKey> Aliases)
{
    public static readonly KeyNames None = new(null, new Dictionary<string, TrustPublicKey>());

    /// <summary>Whether a word before <c>$</c> may be left unresolved, in text that is inspected and not run.</summary>
    public bool AllowsUnknownKeys { get; init; }
}

/// <summary>
/// Reads programs, statements and expressions. Variables, aliases and names are told apart afterwards, by
/// <see cref="Binder"/>.
/// </summary>
internal sealed class QcmParser(SourceText source, KeyNames keys)
{
    private const int MaxQualifiers = 64;

    private readonly QcmScanner _scanner = new(source);

    /// <summary>A value as the canonical printer writes it.</summary>
    public static Value ParseValue(string text) =>
        new QcmParser(new SourceText(text), KeyNames.None).ParseQuery().Body is Literal literal
            ? literal.Value
            : throw TrustException.InvalidArgument("it is not a value");

    public List<Definition> ParseProgram()
    {
        List<Definition> definitions = [];
        while (!_scanner.AtEnd)
        {
            definitions.Add(
                ParseNamed(_ =>
                    _scanner.Expect(
                        "=",
                        "A definition looks like ACL = { ... };, and a file is given by a path parameter."
                    )
                )
            );
            if (!_scanner.AtEnd)
            {
                _scanner.Expect(";");
            }
        }

        return definitions;
    }

    public Definition ParseStatement() =>
        AtEnd(
            ParseNamed(isNegative =>
            {
                var start = _scanner.Position;
                var isUpper = ReadIsUpperBound();
                if (isUpper != isNegative)
                {
                    throw Polarity.Error(
                        _scanner.SpanFrom(start),
                        $"a {(isNegative ? "negative name takes only an upper" : "positive name takes only a lower")} "
                            + "bound",
                        "Write ACL+ >= ... or CRL- <= ..."
                    );
                }
            })
        );

    public Closed ParseQuery() => AtEnd(Binder.Bind(ParseExpression(), keys));

    private bool ReadIsUpperBound()
    {
        if (_scanner.TakeAny(">=", "⊒", "⊇", "≥"))
        {
            return false;
        }

        if (_scanner.TakeAny("<=", "⊑", "⊆", "≤"))
        {
            return true;
        }

        throw _scanner.Expected("'>=' or '<='");
    }

    private T AtEnd<T>(T result)
    {
        _scanner.Take(";");
        return _scanner.AtEnd ? result : throw _scanner.Expected("the end of the text");
    }

    private Definition ParseNamed(Action<bool> readSign)
    {
        var start = _scanner.Position;
        var (text, isNegative) = _scanner.ReadName("a name");
        readSign(isNegative ?? false);
        return new Definition(
            new SetName(text, isNegative ?? false),
            Binder.Bind(ParseExpression(), keys),
            _scanner.SpanFrom(start)
        );
    }

    private Expression ParseExpression()
    {
        var start = _scanner.Position;
        var first = ParseOperand();
        List<(bool, Expression)>? parts = null;
        while (TakeSetOperator(out var subtracts))
        {
            parts ??= [(false, first)];
            parts.Add((subtracts, ParseOperand()));
        }

        return parts is null ? first : new SetChain([.. parts], _scanner.SpanFrom(start));
    }

    private bool TakeSetOperator(out bool subtracts)
    {
        subtracts = false;

        // This runs after every element of a large set, so the first character is looked at first.
        if (_scanner.Current is not ('u' or 'e' or '∪' or '−' or '∖'))
        {
            return false;
        }

        if (_scanner.TakeAny("union", "∪"))
        {
            return true;
        }

        subtracts = true;
        return _scanner.TakeAny("except", "−", "∖");
    }

    private Expression ParseOperand()
    {
        var start = _scanner.Position;
        if (_scanner.Current is 'f' or '⋃' && _scanner.TakeAny("flatten", "⋃"))
        {
            return new Compound(Form.Flatten, [_scanner.Nested(ParseOperand)], _scanner.SpanFrom(start));
        }

        var operand = ParsePrimary();
        if (_scanner.Take("$"))
        {
            var (text, isNegative) = _scanner.ReadName("a name after '$'");
            operand = new NameReference(operand, text, isNegative, _scanner.SpanFrom(start));
        }

        return _scanner.Take("@")
            ? new Compound(Form.At, [operand, _scanner.Nested(ParsePrimary)], _scanner.SpanFrom(start))
            : operand;
    }

    private Expression ParsePrimary()
    {
        var start = _scanner.Position;
        if (_scanner.Current is '(' or '{')
        {
            return _scanner.Nested<Expression>(_scanner.Current == '(' ? ParseParentheses : ParseBraces);
        }

        if (_scanner.TakeWord("cmpl"))
        {
            return _scanner.Current == '{' && _scanner.Nested(ParseBraces) is Compound { Form: Form.Set } listed
                ? new Compound(Form.Complement, listed.Items, _scanner.SpanFrom(start))
                : throw _scanner.Error(_scanner.SpanFrom(start), "cmpl takes a list of values, as in cmpl{ 1, 2 }");
        }

        if (ParseConstant() is { } content)
        {
            return new Literal(new Constant(content), _scanner.SpanFrom(start));
        }

        var (text, isNegative) = _scanner.ReadName("a value, name or set");
        return new NameReference(null, text, isNegative, _scanner.SpanFrom(start));
    }

    private object? ParseConstant()
    {
        var start = _scanner.Position;
        var word = _scanner.Word.ToString();
        var next = _scanner.CharAt(start + word.Length);
        switch (_scanner.Current, word)
        {
            case ('"', _):
                return _scanner.ReadString();
            case ('-' or (>= '0' and <= '9'), _):
                _scanner.Advance(word.Length > 0 ? word.Length : 1 + _scanner.WordAt(start + 1).Length);
                return long.TryParse(
                    _scanner.SpanFrom(start).Text,
                    NumberStyles.AllowLeadingSign,
                    CultureInfo.InvariantCulture,
                    out var number
                )
                    ? number
                    : throw _scanner.Error(
                        _scanner.SpanFrom(start),
                        "this is not a 64-bit integer",
                        "Set difference is written 'except'."
                    );
            case (_, "true" or "false"):
                _scanner.Advance(word.Length);
                return word == "true";
            case (_, "self"):
                _scanner.Advance(word.Length);
                return keys.Self
                    ?? throw _scanner.Error(
                        _scanner.SpanFrom(start),
                        "'self' has no key here",
                        "Give the program its key with -Self."
                    );
            case (_, "ed25519" or "secp256r1") when next == '/':
                _scanner.Advance(word.Length + 1 + _scanner.WordAt(start + word.Length + 1).Length);
                return ParseKey(_scanner.SpanFrom(start).Text, start);
            case (_, "key") when next == '"':
                _scanner.Advance(word.Length);
                return ParseKey(_scanner.ReadString(), start);
            default:
                return null;
        }
    }

    private TrustPublicKey ParseKey(string text, int start)
    {
        try
        {
            return TrustPublicKey.Parse(text);
        }
        catch (TrustException error)
        {
            throw _scanner.Error(_scanner.SpanFrom(start), "this is not a valid public key", error.Message);
        }
    }

    private Expression ParseParentheses()
    {
        var start = _scanner.Position;
        _scanner.Expect("(");
        var items = _scanner.Separated(",", ParseExpression);
        _scanner.Expect(")");
        return items is [var only] ? only : new Compound(Form.Tuple, [.. items], _scanner.SpanFrom(start));
    }

    private Expression ParseBraces()
    {
        var start = _scanner.Position;
        _scanner.Expect("{");
        var items = _scanner.Sees("}") ? [] : _scanner.Separated(",", ParseExpression);
        if (items.Count != 1 || !_scanner.Take("|"))
        {
            _scanner.Expect("}");
            return new Compound(Form.Set, [.. items], _scanner.SpanFrom(start));
        }

        var qualifiers = _scanner.Sees("}") ? [] : _scanner.Separated(",", ParseQualifier);
        _scanner.Expect("}");
        if (qualifiers.Count > MaxQualifiers)
        {
            throw _scanner.Error(
                qualifiers[MaxQualifiers].Span,
                $"a comprehension has more than the limit of {MaxQualifiers} generators and guards"
            );
        }

        return new Comprehension(items[0], [.. qualifiers], _scanner.SpanFrom(start));
    }

    private GuardKind ReadGuardKind()
    {
        if (_scanner.Take("="))
        {
            return GuardKind.Equal;
        }

        if (_scanner.TakeAny("!=", "≠"))
        {
            return GuardKind.NotEqual;
        }

        if (_scanner.TakeAny("notin", "∉"))
        {
            return GuardKind.NotIn;
        }

        throw _scanner.Expected("'<-', '=', '!=' or 'notin'", "To test membership, bind and compare: y <- Set, y = x.");
    }

    private Variable ToPatternVariable(Expression part) =>
        part is NameReference { Owner: null } name
            ? new Variable(name.Name.Text, -1, name.Span)
            : throw _scanner.Error(
                part.Span,
                "a pattern is one variable or a flat tuple of variables",
                "Bind a variable, then compare it with '='."
            );

    private Qualifier ParseQualifier()
    {
        var start = _scanner.Position;
        var left = ParseExpression();
        if (!_scanner.TakeAny("<-", "∈"))
        {
            var kind = ReadGuardKind();
            return new Guard(left, kind, ParseExpression(), _scanner.SpanFrom(start));
        }

        var parts = left is Compound { Form: Form.Tuple } tuple ? tuple.Items : [left];
        var pattern = Array.ConvertAll(parts, ToPatternVariable);
        return pattern.DistinctBy(variable => variable.Name).Count() == pattern.Length
            ? new Generator(pattern, ParseExpression(), _scanner.SpanFrom(start))
            : throw _scanner.Error(
                left.Span,
                "a pattern cannot repeat a variable",
                "Use two variables and compare them with '='."
            );
    }
}
