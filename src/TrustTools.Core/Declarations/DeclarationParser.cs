using TrustTools.Text;

namespace TrustTools.Declarations;

/// <summary>Reads comments such as <c>trusttools: request operation("read" | "write"), port(integer)?</c>.</summary>
internal sealed class DeclarationParser
{
    private const string Marker = "trusttools";
    private const string Example = "A declaration looks like trusttools: request user(string), port(integer)?";
    private const string LongLineHint =
        "To go on in the next comment, leave out the comma and start that with trusttools: too.";

    private readonly DeclarationScanner _scanner;
    private readonly DeclarationDialect _dialect;

    private DeclarationParser(SourceSpan comment, DeclarationDialect dialect)
    {
        _scanner = new DeclarationScanner(comment.Source, DeclarationForms.FindMarker(comment), comment.End);
        _dialect = dialect;
    }

    /// <summary>Null when there are no comments.</summary>
    /// <param name="comments">
    /// What stands inside each comment that has the form of a declaration, without the marks that open and close it.
    /// </param>
    public static Declaration? Parse(IEnumerable<SourceSpan> comments, DeclarationDialect dialect)
    {
        List<Supplier> lines = [];
        List<DeclaredName> names = [];
        foreach (var comment in comments)
        {
            var parser = new DeclarationParser(comment, dialect);
            var supplier = parser.ParseOpening();
            lines.Add(supplier);
            names.AddRange(parser.ParseNames(supplier));
        }

        return lines.Count == 0 ? null : new Declaration(lines, names);
    }

    private Supplier ParseOpening()
    {
        if (!_scanner.Text.AsSpan(_scanner.Position).StartsWith(Marker, StringComparison.OrdinalIgnoreCase))
        {
            throw _scanner.Expected($"'{Marker}:'", Example);
        }

        _scanner.Advance(Marker.Length);
        _scanner.Expect(":", Example);
        if (_scanner.TakeWord("request", StringComparison.OrdinalIgnoreCase))
        {
            return Supplier.Request;
        }

        if (_dialect.HasFacts && _scanner.TakeWord("token", StringComparison.OrdinalIgnoreCase))
        {
            return Supplier.Token;
        }

        throw _scanner.Expected(_dialect.HasFacts ? "request or token" : "request", Example);
    }

    private List<DeclaredName> ParseNames(Supplier supplier)
    {
        var names = _scanner.AtEnd ? [] : _scanner.Separated(",", () => ParseName(supplier));
        return _scanner.AtEnd ? names : throw _scanner.Expected("',' or the end of the declaration", Example);
    }

    private DeclaredName ParseName(Supplier supplier)
    {
        var start = _scanner.Position;
        var name = _scanner.ReadName("a name", _scanner.AtEnd ? LongLineHint : Example);
        _scanner.Expect("(", Example);
        var terms = _dialect.HasFacts ? _scanner.Separated(",", ParseType) : [ParseType()];
        _scanner.Expect(")", Example);
        var occurrence = ParseOccurrence();
        return new DeclaredName(supplier, name, [.. terms], occurrence, _scanner.SpanFrom(start));
    }

    private Occurrence ParseOccurrence()
    {
        if (_scanner.Take("?"))
        {
            return Occurrence.AtMostOne;
        }

        if (!_dialect.HasFacts && _scanner.Sees("*"))
        {
            throw _scanner.Error(
                _scanner.SpanAt(_scanner.Position, 1),
                "an attribute cannot have several values",
                "Write ? if it may be left out."
            );
        }

        return _scanner.Take("*") ? Occurrence.AnyNumber : Occurrence.ExactlyOne;
    }

    private DeclaredType ParseType()
    {
        if (_scanner.SeesValue)
        {
            return ParseValues();
        }

        foreach (var kind in _dialect.Kinds)
        {
            if (_scanner.TakeWord(DeclaredType.NameOf(kind), StringComparison.OrdinalIgnoreCase))
            {
                return new DeclaredType(kind);
            }
        }

        var kinds = string.Join(", ", _dialect.Kinds.Select(DeclaredType.NameOf));
        throw _scanner.Expected("a type", $"The types are {kinds}, and a list of values such as \"read\" | \"write\".");
    }

    private DeclaredType ParseValues()
    {
        var start = _scanner.Position;
        var values = _scanner.Separated("|", _scanner.ReadValue);
        if (values.TrueForAll(value => value is string))
        {
            return new DeclaredType(DeclaredKind.String, values);
        }

        return values.TrueForAll(value => value is long)
            ? new DeclaredType(DeclaredKind.Integer, values)
            : throw _scanner.Error(
                _scanner.SpanFrom(start),
                "a list of values holds strings or integers, but not both"
            );
    }
}
