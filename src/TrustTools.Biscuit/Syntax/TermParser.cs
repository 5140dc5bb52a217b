using System.Globalization;
using System.Runtime.InteropServices;
using TrustTools.Biscuit.Datalog;
using TrustTools.Text;

namespace TrustTools.Biscuit.Syntax;

/// <summary>Reads variables, literals and parameters.</summary>
internal sealed class TermParser(DatalogScanner scanner, IParameterSource? parameters)
{
    private const string HexPrefix = "hex:";

    private readonly Dictionary<string, StringTerm> _strings = [];

    /// <summary>How many <c>{name}</c> parameters have been read, each use counted.</summary>
    public int ParameterCount { get; private set; }

    public Term ParseTerm() => scanner.Current == '$' ? ParseVariable() : ParseValue();

    public void NoteSubstringTest(StringTerm receiver) => parameters?.NoteSubstringTest(receiver);

    public VariableTerm ParseVariable()
    {
        var nameStart = scanner.Position + 1;
        scanner.Expect("$", DatalogScanner.QuotingHint);
        return scanner.Position == nameStart
            ? new VariableTerm(scanner.ReadName("a variable name"))
            : throw scanner.Expected("a variable name right after '$'");
    }

    public TrustPublicKey ParseKey()
    {
        var start = scanner.Position;
        if (TakeParameterName() is { } name)
        {
            var key = parameters?.FindKey(name) ?? throw MissingParameter(name, start);
            if (key.Algorithm is not (TrustKeyAlgorithm.Ed25519 or TrustKeyAlgorithm.P256))
            {
                throw scanner.Error(
                    scanner.SpanFrom(start),
                    $"Biscuit can trust only Ed25519 and P-256 keys, not {key.Algorithm}"
                );
            }

            return key;
        }

        var algorithm = scanner.Word;
        if (algorithm is not ("ed25519" or "secp256r1") || scanner.CharAt(start + algorithm.Length) != '/')
        {
            throw scanner.Expected("authority, previous or a public key such as ed25519/<hex>");
        }

        scanner.Advance(algorithm.Length + 1 + scanner.WordAt(start + algorithm.Length + 1).Length);
        try
        {
            return TrustPublicKey.Parse(scanner.SpanFrom(start).Text);
        }
        catch (TrustException error)
        {
            throw scanner.Error(scanner.SpanFrom(start), "this is not a valid public key", error.Message);
        }
    }

    private Term ParseValue()
    {
        var start = scanner.Position;
        return scanner.Current switch
        {
            '"' => ParseString(),
            '[' => scanner.Nested(ParseArray),
            '{' => TryParseParameter() ?? scanner.Nested(ParseSetOrMap),
            '-' or (>= '0' and <= '9') => DateText.StartsAt(scanner.Text, start) ? ParseDate() : ParseInteger(),
            '$' => throw scanner.Error(scanner.SpanAt(start, 1), "a set, array or map cannot hold a variable"),
            _ when scanner.TakeWord("true") => BoolTerm.True,
            _ when scanner.TakeWord("false") => BoolTerm.False,
            _ when scanner.TakeWord("null") => NullTerm.Instance,
            _ when scanner.Sees(HexPrefix) => ParseBytes(),
            _ => throw scanner.Expected(
                "a term",
                scanner.Current == '\'' || scanner.Word.Length > 0
                    ? "Strings go in double quotes and variables start with $. " + DatalogScanner.QuotingHint
                    : DatalogScanner.QuotingHint
            ),
        };
    }

    private Term? TryParseParameter()
    {
        var start = scanner.Position;
        if (TakeParameterName() is not { } name)
        {
            return null;
        }

        return parameters?.FindTerm(name) ?? throw MissingParameter(name, start);
    }

    // One term for each distinct string, so that a large authorizer leaves the collector less to move.
    private StringTerm ParseString()
    {
        var text = scanner.ReadString();
        parameters?.NoteQuotedText(text);
        ref var term = ref CollectionsMarshal.GetValueRefOrAddDefault(_strings, text, out _);
        term ??= new StringTerm(text);
        return term;
    }

    private IntegerTerm ParseInteger()
    {
        var start = scanner.Position;
        var digits = scanner.Current == '-' ? start + 1 : start;
        var end = digits;
        while (char.IsAsciiDigit(scanner.CharAt(end)))
        {
            end++;
        }

        var span = scanner.SpanAt(start, end - start);
        if (end == digits)
        {
            throw scanner.Expected("a term", DatalogScanner.QuotingHint);
        }

        if (scanner.CharAt(end) == '.' && char.IsAsciiDigit(scanner.CharAt(end + 1)))
        {
            throw scanner.Error(span, "Datalog has no fractions", "Use a whole number, or a string.");
        }

        scanner.Advance(span.Length);
        return long.TryParse(span.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value)
            ? new IntegerTerm(value)
            : throw scanner.Error(span, "this integer does not fit in 64 bits");
    }

    private DateTerm ParseDate()
    {
        var date = DateText.TryParse(scanner.Text, scanner.Position, out var length)
            ?? throw scanner.Error(
                scanner.SpanAt(scanner.Position, Math.Max(length, "yyyy-MM-dd".Length)),
                "this is not a valid date",
                "Dates start in 1970 and need seconds and a zone: 2030-01-31T08:00:00Z."
            );
        scanner.Advance(length);
        return date;
    }

    private BytesTerm ParseBytes()
    {
        // The specification has no text for empty bytes, but a token can hold them.
        if (scanner.Take(DatalogPrinter.EmptyBytes))
        {
            return new BytesTerm([]);
        }

        var span = scanner.SpanAt(scanner.Position, scanner.Word.Length);
        scanner.Advance(span.Length);
        return HexText.TryDecode(span.Text[HexPrefix.Length..]) is { Length: > 0 } bytes
            ? new BytesTerm(bytes)
            : throw scanner.Error(span, "hex: needs an even, non-zero number of hexadecimal digits");
    }

    private Term ParseArray()
    {
        scanner.Expect("[");
        var items = scanner.Sees("]") ? [] : scanner.Separated(",", ParseValue);
        scanner.Expect("]");
        return new ArrayTerm([.. items]);
    }

    private Term ParseSetOrMap()
    {
        var start = scanner.Position;
        scanner.Expect("{");
        if (scanner.Take("}"))
        {
            return new MapTerm([]);
        }

        // {,} is the empty set.
        var entries = scanner.Take(",") ? [] : scanner.Separated(",", ParseEntry);
        scanner.Expect("}");
        if (entries.TrueForAll(entry => entry.Value is null))
        {
            var items = entries.ConvertAll(entry => entry.Key);
            var known = parameters is null ? items : items.FindAll(item => !parameters.IsStandIn(item));
            return SetTerm.FindProblem(known) is { } problem
                ? throw scanner.Error(scanner.SpanFrom(start), problem, "An array, [...], can hold anything.")
                : new SetTerm(items);
        }

        return entries.TrueForAll(entry => entry.Value is not null && MapTerm.IsKey(entry.Key))
            ? new MapTerm(entries.Select(entry => (entry.Key, entry.Value!)))
            : throw scanner.Error(
                scanner.SpanFrom(start),
                "each entry of a map is a string or integer key, a colon and a value"
            );
    }

    /// <summary>An entry of a map, or an item of a set, which has no value.</summary>
    private (Term Key, Term? Value) ParseEntry()
    {
        var key = ParseValue();
        var value = scanner.Take(":") ? ParseValue() : null;
        return (key, value);
    }

    private string? TakeParameterName()
    {
        if (scanner.Current != '{')
        {
            return null;
        }

        var nameStart = scanner.SkipTrivia(scanner.Position + 1);
        var name = scanner.WordAt(nameStart);
        var close = scanner.SkipTrivia(nameStart + name.Length);
        var isLiteral = name is "true" or "false" or "null" || name.StartsWith(HexPrefix, StringComparison.Ordinal);
        if (name.IsEmpty || !char.IsLetter(name[0]) || isLiteral || scanner.CharAt(close) != '}')
        {
            return null;
        }

        scanner.Advance(close + 1 - scanner.Position);
        ParameterCount++;
        return name.ToString();
    }

    private TrustSyntaxException MissingParameter(string name, int start) =>
        scanner
            .SpanFrom(start)
            .Error(
                "MissingParameter",
                $"no value was given for the parameter {{{name}}}",
                $"Pass -Parameter @{{ {name} = ... }}."
            );
}
