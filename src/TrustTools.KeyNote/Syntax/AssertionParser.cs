using System.Collections.ObjectModel;
using System.Text;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>One assertion of a source, or the reason it is void.</summary>
/// <param name="IsStrayClauses">
/// Whether it is nothing but clauses that an empty line cut off from the Conditions before it. libkeynote drops those,
/// and its own test suite has some; leaving them out can only lower an answer.
/// </param>
internal readonly record struct ParsedAssertion(
    Assertion? Assertion,
    TrustSyntaxException? Error,
    bool IsStrayClauses = false
)
{
    /// <summary>Whether it is void for want of an Authorizer, as fields are that an empty line cut off.</summary>
    public bool LacksAuthorizer { get; init; }

    public string StrayClausesWarning =>
        $"The clauses at {SourceText.Place(Error!.Path, Error.Line)} are left out, "
        + "because the empty line before them ends the assertion.";

    /// <summary>The assertion; throws the reason when it is void.</summary>
    public Assertion Require() => Assertion ?? throw Error!;
}

internal sealed class AssertionParser(AssertionSource source, SourceSpan span, Field[] fields)
{
    // Constants can be joined again and again, so the size of the text does not bound the size of a principal.
    private const int MaxExpansion = 64;
    private const int NameLengthShown = 40;

    private readonly Field[] _fields = fields;
    private IReadOnlyDictionary<string, string> _constants = ReadOnlyDictionary<string, string>.Empty;
    private long _expansionLeft = (long)MaxExpansion * span.Length;

    public static IEnumerable<ParsedAssertion> ParseAll(AssertionSource source)
    {
        var previous = default(ParsedAssertion);
        foreach (var span in source.Split())
        {
            try
            {
                previous = ParseOne(source, span);
            }
            catch (TrustSyntaxException error)
            {
                previous = new ParsedAssertion(
                    null,
                    error,
                    previous.Assertion?.Fields[^1].Name == FieldName.Conditions && IsOnlyClauses(source, span)
                );
            }

            yield return previous;
        }
    }

    /// <summary>
    /// Every assertion, or the first error: half of a policy that was split by accident can allow more than the whole.
    /// </summary>
    public static Assertion[] ParseStrictly(AssertionSource source) =>
        [.. ParseAll(source).Select(parsed => parsed.Require())];

    /// <summary>
    /// The name = "value" pairs of a Local-Constants field, or of an environment file, where the last duplicate wins.
    /// </summary>
    public static Dictionary<string, string> ParseAssignments(KeyNoteScanner scanner, bool isEnvironment)
    {
        var values = new Dictionary<string, string>();
        while (!scanner.AtEnd)
        {
            var start = scanner.Position;
            var name = scanner.ReadName("a name");
            var problem = name[0] switch
            {
                '_' => "names that start with '_' are reserved",
                _ when isEnvironment => null,
                >= '0' and <= '9' => "a name cannot start with a digit",
                _ when values.ContainsKey(name) =>
                    $"the constant {Display.Shorten(name, NameLengthShown)} is defined twice",
                _ => null,
            };
            if (problem is not null)
            {
                throw scanner.Error(scanner.SpanFrom(start), problem);
            }

            scanner.Expect("=");
            values[name] = scanner.ReadString();
        }

        return values;
    }

    private static ParsedAssertion ParseOne(AssertionSource source, SourceSpan span)
    {
        var fields = FieldSplitter.Split(source, span);
        if (Array.Exists(fields, field => field.Name == FieldName.Authorizer))
        {
            return new ParsedAssertion(new AssertionParser(source, span, fields).Parse(), null);
        }

        var error = new TrustSyntaxException(
            KeyNoteScanner.ErrorId,
            new SourceSpan(span.Source, fields[0].Start, 1),
            "this assertion has no Authorizer field",
            "An empty line ends an assertion, so remove any between its fields.",
            source.Masked
        );
        return new ParsedAssertion(null, error) { LacksAuthorizer = true };
    }

    private Assertion Parse()
    {
        if (Open(FieldName.KeyNoteVersion) is { } version && !IsVersionTwo(version))
        {
            throw version.Error(
                version.SpanAt(_fields[0].Start, _fields[0].ContentStart - _fields[0].Start),
                "only KeyNote-Version 2 is supported"
            );
        }

        if (Open(FieldName.LocalConstants) is { } constants)
        {
            _constants = ParseAssignments(constants, isEnvironment: false);
        }

        var authorizer = ParseStringField(Open(FieldName.Authorizer)!);
        var licensees = Open(FieldName.Licensees) is { } field ? new LicenseesParser(field).Parse() : null;
        return new Assertion(source, span, _fields, _constants, authorizer)
        {
            Licensees = licensees,
            Conditions = Open(FieldName.Conditions) is { } conditions ? ParseConditions(conditions) : null,
            Signature = Open(FieldName.Signature) is { AtEnd: false } signature ? ParseSignature(signature) : null,
            FixedAuthorizer = FixedPrincipal(authorizer),
            FixedLicensees = Array.ConvertAll(licensees?.Mentions ?? [], mention => FixedPrincipal(mention.Name)),
        };
    }

    private KeyNoteScanner? Open(FieldName name)
    {
        var at = Array.FindIndex(_fields, field => field.Name == name);
        return at < 0 ? null : new KeyNoteScanner(source, _fields[at].ContentStart, _fields[at].End);
    }

    private static bool IsVersionTwo(KeyNoteScanner field)
    {
        var isTwo = field.Take("2") || field.Take("\"2\"");
        return isTwo && field.AtEnd;
    }

    private static bool IsOnlyClauses(AssertionSource source, SourceSpan span)
    {
        try
        {
            return span.Text[0] is ' ' or '\t'
                && ParseConditions(new KeyNoteScanner(source, span.Start, span.End)).Length > 0;
        }
        catch (TrustSyntaxException)
        {
            return false;
        }
    }

    private static Expression ParseStringField(KeyNoteScanner scanner)
    {
        var value = new ExpressionParser(scanner).ParseString();
        scanner.ExpectEnd();
        return value;
    }

    private static Clause[] ParseConditions(KeyNoteScanner scanner)
    {
        var clauses = new ExpressionParser(scanner) { InConditions = true }.ParseClauses();
        scanner.ExpectEnd();
        return clauses;
    }

    private string ParseSignature(KeyNoteScanner scanner)
    {
        var expression = ParseStringField(scanner);
        return FixedValue(expression) ?? throw Error(expression, "a signature cannot depend on attributes");
    }

    private Principal? FixedPrincipal(Expression name)
    {
        try
        {
            return FixedValue(name) is { } value ? Principal.Parse(value) : null;
        }
        catch (TrustException error) when (error is not TrustSyntaxException)
        {
            throw Error(name, $"this principal is not a usable key: {error.Message}");
        }
    }

    /// <summary>The value of a string expression that needs only literals and constants; otherwise null.</summary>
    private string? FixedValue(Expression expression)
    {
        var value = expression switch
        {
            StringLiteral literal => literal.Bytes,
            AttributeReference attribute => _constants.GetValueOrDefault(attribute.Name),
            Prefixed dereference => FixedValue(dereference.Operand) is { } name
                ? _constants.GetValueOrDefault(name)
                : null,
            _ => FixedJoin((Chain)expression),
        };
        _expansionLeft -= value?.Length ?? 0;
        return _expansionLeft >= 0
            ? value
            : throw Error(
                expression,
                $"constants expand to more than the limit of {MaxExpansion} times the assertion's size"
            );
    }

    // Every part is read, even after one that is not fixed, so that each counts against the limit.
    private string? FixedJoin(Chain chain)
    {
        var joined = new StringBuilder();
        var isFixed = true;
        foreach (var operand in chain.Operands)
        {
            var part = FixedValue(operand);
            isFixed &= part is not null;
            joined.Append(part);
        }

        return isFixed ? joined.ToString() : null;
    }

    private TrustSyntaxException Error(Expression at, string problem) =>
        new(KeyNoteScanner.ErrorId, at.Span, problem, null, source.Masked);
}
